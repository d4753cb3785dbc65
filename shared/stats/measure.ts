import type { Ends } from './intervals.js';
import type { Group } from './layout.js';
import type { Terms } from './sample.js';
import type { Skew } from './skew.js';

/** An estimate inside the engine: NaN for an undefined value, infinite open ends, and what comparisons need. */
export interface Measure extends Ends, Skew {
  value: number;
  variance: number;
  degrees: number;
  method: string;
  bound?: 'upper' | 'lower';
  /** Present for metrics made of events. */
  events?: number;
  note?: string;
  /** True when an end stays open however many trials are run: a bound, or an approximation of unknown error. */
  censored?: boolean;
  /** The first-order dependence on the tally's columns. */
  linear?: { group: Group; terms: Terms };
}

/** What a test finds. */
export interface Difference extends Ends {
  variance: number;
  pValue: number;
  /** Of the two estimates, as far as the test relies on it. */
  correlation: number;
  /** The part of each arm of the interval that allows for few differing trials, and that the schemes' own intervals know nothing of. */
  allowance?: Ends;
}
