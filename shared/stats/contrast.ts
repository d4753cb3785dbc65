/** One scheme against another: difference, ratio and p-value. */
import type { ClosedForm } from '../model.js';
import { square } from '../numerics/power.js';
import type { Ends } from './intervals.js';
import type { Difference, Measure } from './measure.js';
import { pValueOf } from './p-value.js';
import { pairedDifference } from './paired-difference.js';
import { ratioEnds } from './ratio-interval.js';
import type { Sample } from './sample.js';

export interface Contender {
  name: string;
  /** Its measure, with an interval that misses with probability `alpha`. */
  at(alpha: number): Measure;
  /** Absent for a closed form. Contenders measured on the same sample are compared trial by trial. */
  sample?: Sample;
  /** Samples of different seeds are independent. Those of one seed draw from the same streams. */
  seed?: string;
  /** The value itself, or what stands beside a sampled one. */
  closedForm?: ClosedForm;
  /** True when it holds for one draw of the workload. `seed` made that draw, unless the workload has its own. */
  drawn?: boolean;
  ownSeedOnly?: boolean;
  /** The closed form that the sample contradicts, if there is one. */
  contradiction?(): ClosedForm | undefined;
}

export type Test =
  | 'paired'
  | 'unpaired'
  /** Holds for any correlation: the two share random numbers, but no tally has their cross products. */
  | 'dependent'
  /** A sample against a closed form. */
  | 'one-sample'
  | 'exact'
  /** Exact for one seed's draw of the workload. */
  | 'one-draw'
  | 'approximate'
  | 'bound';

const WEAKEST_FIRST = ['bound', 'approximate', 'one-draw'] as const;

export interface Contrast {
  test: Test;
  difference: Measure;
  /** Absent when the baseline is 0 or undefined. */
  ratio?: Measure;
  /** Before any correction for multiple comparisons. */
  pValue: number;
}

export function contrast(scheme: Contender, baseline: Contender, alpha: number): Contrast {
  const [first, second] = [scheme.at(alpha), baseline.at(alpha)];
  const test = testFor(scheme, baseline, first, second);
  const found =
    test === 'paired' && scheme.sample
      ? pairedDifference(first, second, scheme.sample, alpha)
      : separateDifference(scheme, baseline, test, alpha);
  const { low, high, variance, correlation, pValue } = found;
  const common = { degrees: Infinity, method: test, bound: boundOf(first, second) };
  const difference = { ...common, value: first.value - second.value, variance, low, high };
  if (second.value === 0 || !Number.isFinite(second.value)) return { test, difference, pValue };

  const value = first.value / second.value;
  const [top, bottom] = [Math.sqrt(first.variance), value * Math.sqrt(second.variance)];
  const residual = Math.max(0, top * top + bottom * bottom - 2 * correlation * top * bottom);
  const [above, below] = [first, second].map((side) => (test === 'paired' ? { ...side, ...side.untailed } : side));
  const ratio = { ...common, value, variance: residual / square(second.value), ...ratioEnds(above, below, found) };
  return { test, difference, ratio, pValue };
}

function testFor(scheme: Contender, baseline: Contender, first: Measure, second: Measure): Test {
  const [a, b] = [isSampled(scheme, first), isSampled(baseline, second)];
  if (!a && !b) return WEAKEST_FIRST.find((kind) => [first.method, second.method].includes(kind)) ?? 'exact';
  if (scheme.sample && scheme.sample === baseline.sample) {
    if (!scheme.sample.layout.plan.paired) return 'unpaired';
    return first.linear && second.linear && isClosed(first) && isClosed(second) ? 'paired' : 'dependent';
  }
  if (!a || !b) return 'one-sample';
  return scheme.seed === baseline.seed ? 'dependent' : 'unpaired';
}

/** An event that cannot happen is known exactly, although trials were run. */
function isSampled({ sample }: Contender, { events, high }: Measure): boolean {
  return sample !== undefined && !(events === 0 && high === 0);
}

function isClosed({ censored, value, variance, low, high }: Measure): boolean {
  return !censored && Number.isFinite(value + variance) && !Number.isNaN(low + high);
}

function boundOf(first: Measure, second: Measure): Measure['bound'] {
  const flipped = second.bound && (second.bound === 'upper' ? 'lower' : 'upper');
  return first.bound && flipped && first.bound !== flipped ? undefined : (first.bound ?? flipped);
}

/**
 * Built from the two intervals themselves, so that their skew, bounds and stated errors carry over. Independent arms
 * add in quadrature (Newcombe's method). All others add in full, which is right even for a correlation of -1.
 */
function separateDifference(scheme: Contender, baseline: Contender, test: Test, alpha: number): Difference {
  const [first, second] = [scheme.at(alpha), baseline.at(alpha)];
  const independent = test === 'unpaired' && isClosed(first) && isClosed(second);
  const endsOf = (a: Measure, b: Measure): Ends =>
    independent
      ? {
          low: a.value - b.value - Math.hypot(a.value - a.low, b.high - b.value),
          high: a.value - b.value + Math.hypot(a.high - a.value, b.value - b.low),
        }
      : { low: a.low - b.high, high: a.high - b.low };
  const ends = endsOf(first, second);
  const pValue =
    scheme.sample || baseline.sample
      ? pValueOf((level) => endsOf(scheme.at(level), baseline.at(level)), alpha)
      : Number(!(ends.low > 0 || ends.high < 0));
  const variance = independent
    ? first.variance + second.variance
    : square(Math.sqrt(first.variance) + Math.sqrt(second.variance));
  return { ...ends, variance, pValue, correlation: independent ? 0 : -1 };
}
