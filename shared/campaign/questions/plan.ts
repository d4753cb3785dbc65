/** What a job holds of its questions, so that they can be answered without the model. */
import type { Json } from '../../json.js';
import type { NumberLine } from '../numeric-key.js';

/** Oldest first; each adds to the one before. */
export type ScheduleRule = 'cheapestFirst' | 'closeCallsFirst';

export interface QuestionPlan {
  readonly choose?: {
    /** The rule that picks each stage's designs and trials. A job stored without one keeps the rule that it was run under. */
    readonly schedule?: ScheduleRule;
    /** The combinations that the model takes at no sweep point, with its reason. */
    readonly refused: Record<string, string>;
    /** For each sweep point and scheme, the prices of its settings plus its own cost. Absent when nothing has a price. */
    readonly fixedCosts?: readonly (readonly number[])[];
  };
  readonly solve?: { readonly line: NumberLine; readonly low: number; readonly high: number };
  readonly uncertain?: readonly DrawnInput[];
  /** A pilot of the draws in which no trial fails asks for the most trials. In a job stored without this, for the fewest. */
  readonly pilot?: 'seeksFailures';
}

export interface DrawnInput {
  readonly key: string;
  /** One for each draw. */
  readonly values: readonly Json[];
  /** The independent variables behind it: one, or one for each count of a table. */
  readonly variables: readonly Variable[];
  /** The campaign's own value, often a default, where it lies outside the draws. */
  readonly outlying?: number | string;
  /** Of a table of counts: the faults seen, and the half faults that the prior adds to them. */
  readonly counted?: { readonly seen: number; readonly added: number };
}

export interface Variable {
  /** Bell-shaped, flat, or this many equally likely values. */
  readonly shape: 'normal' | 'uniform' | number;
  /** Where each draw lies in its distribution, from 0 to 1. */
  readonly quantiles: readonly number[];
}
