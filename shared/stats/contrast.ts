/** One scheme against another: difference, ratio and p-value. */
import { largest, unseenReach } from './event-interval.js';
import { criticalValue, twoSidedP, type Ends } from './intervals.js';
import type { Measure } from './measure.js';
import type { Moments, Sample } from './sample.js';

export interface Contrast {
  paired: boolean;
  difference: Measure;
  /** Absent when the baseline is 0 or undefined. */
  ratio?: Measure;
  /** Before any correction for multiple comparisons. */
  pValue: number;
}

/** The variance of a x first + b x second, and its degrees of freedom. */
type Spread = (a: number, b: number) => Pick<Moments, 'variance' | 'degrees'>;

/** `shared` is the sample that both were measured on; leave it out when they are independent. */
export function contrast(first: Measure, second: Measure, alpha: number, shared?: Sample): Contrast {
  const [a, b] = [first.linear, second.linear];
  const pairing =
    shared?.layout.plan.paired && a && b
      ? (x: number, y: number): Moments =>
          shared.combine(a.group, [
            ...a.terms.map(([column, coefficient]) => [column, x * coefficient] as const),
            ...b.terms.map(([column, coefficient]) => [column, y * coefficient] as const),
          ])
      : undefined;
  const spread = pairing ?? independentSpread(first, second);
  const sampled = first.linear !== undefined || second.linear !== undefined || first.variance + second.variance !== 0;
  const method = pairing ? 'paired' : sampled ? 'unpaired' : 'exact';
  const open =
    first.censored ||
    second.censored ||
    !Number.isFinite(first.variance + second.variance + first.value + second.value);
  const { pValue, ...difference } =
    pairing && !open
      ? pairedDifference(first, second, pairing(1, -1), alpha)
      : separateDifference(first, second, spread, alpha, open);
  const identical = pairing && !open && difference.value === 0 && difference.variance === 0;
  const ratio =
    second.value === 0 || !Number.isFinite(second.value)
      ? undefined
      : identical
        ? aroundOne(difference, second)
        : ratioOf(first, second, spread, alpha, open);
  return {
    paired: pairing !== undefined,
    difference: { ...difference, method },
    ratio: ratio && { ...ratio, method },
    pValue,
  };
}

/** Holm's step-down correction, in the order given. */
export function holm(pValues: readonly number[]): number[] {
  const corrected = [...pValues];
  let running = 0;
  [...pValues.keys()]
    .sort((a, b) => pValues[a] - pValues[b])
    .forEach((index, rank) => {
      running = Math.max(running, Math.min(1, (pValues.length - rank) * pValues[index]));
      corrected[index] = running;
    });
  return corrected;
}

type Tested = Omit<Measure, 'method'> & { pValue: number };

function pairedDifference(first: Measure, second: Measure, moments: Moments, alpha: number): Tested {
  const value = first.value - second.value;
  const { variance, degrees, parts } = moments;
  // What one event adds to a trial's value; 0 for measurements.
  const step =
    first.events === undefined
      ? 0
      : Math.max(...[first, second].map((side) => Math.abs(side.linear?.terms[0][1] ?? 0)));
  if (variance === 0) {
    const reach = step * unseenReach(parts, alpha, largest);
    // Every trial differed by the same amount, or none did: the sign test.
    const differing = parts.filter((part) => part.mean !== 0).reduce((count, part) => count + part.trials, 0);
    const pValue = value === 0 ? 1 : Math.min(1, 2 * 0.5 ** differing);
    return { value, variance, degrees, low: value - reach, high: value + reach, pValue };
  }
  // McNemar's continuity correction of one event keeps a handful of differing trials from deciding.
  const oneEvent = Math.max(
    ...parts.map((part) => (part.variance > 0 ? (step * part.stratum.weight) / part.trials : 0)),
  );
  const stderr = Math.sqrt(variance);
  const correction = Math.min(oneEvent, stderr);
  const reach = criticalValue(alpha, degrees) * stderr + correction;
  const pValue = twoSidedP(Math.max(0, Math.abs(value) - correction) / stderr, degrees);
  return { value, variance, degrees, low: value - reach, high: value + reach, pValue };
}

/** Built from the two intervals themselves (Newcombe's method), so their skew, bounds and stated errors carry over. */
function separateDifference(first: Measure, second: Measure, spread: Spread, alpha: number, open: boolean): Tested {
  const value = first.value - second.value;
  const { variance, degrees } = spread(1, -1);
  if (open || variance === 0) {
    const ends: Ends = { low: first.low - second.high, high: first.high - second.low };
    const apart = ends.low > 0 || ends.high < 0;
    const certain = first.variance + second.variance === 0 && !first.linear && !second.linear;
    // Two intervals that do not touch differ at well below alpha, but how far below is unknown.
    const gap = apart && variance > 0 ? twoSidedP(value / Math.sqrt(variance), degrees) : NaN;
    const pValue = !apart ? 1 : certain ? 0 : gap >= 0 ? gap : alpha * alpha;
    return { value, variance, degrees, ...ends, pValue };
  }
  const down = Math.hypot(first.value - first.low, second.high - second.value);
  const up = Math.hypot(first.high - first.value, second.value - second.low);
  const statistic = (Math.abs(value) / (value > 0 ? down : up)) * criticalValue(alpha, degrees);
  return { value, variance, degrees, low: value - down, high: value + up, pValue: twoSidedP(statistic, degrees) };
}

/** The delta method on the logarithm; where that has nothing to work on, the extremes of the two intervals. */
function ratioOf(
  first: Measure,
  second: Measure,
  spread: Spread,
  alpha: number,
  open: boolean,
): Omit<Measure, 'method'> {
  const value = first.value / second.value;
  const { variance, degrees } = spread(1 / second.value, -value / second.value);
  if (!open && value > 0 && variance > 0) {
    const factor = Math.exp((criticalValue(alpha, degrees) * Math.sqrt(variance)) / value);
    return { value, variance, degrees, low: value / factor, high: value * factor };
  }
  if (!(second.low > 0 || second.high < 0)) return { value, variance, degrees, low: -Infinity, high: Infinity };
  const corners = [first.low, first.high]
    .flatMap((top) => [top / second.low, top / second.high])
    .filter((corner) => !Number.isNaN(corner));
  return { value, variance, degrees, low: Math.min(...corners), high: Math.max(...corners) };
}

/** Two schemes that agreed in every trial: the only doubt is a difference not yet seen. */
function aroundOne(difference: Omit<Measure, 'method'>, baseline: Measure): Omit<Measure, 'method'> {
  const reach = difference.high / Math.abs(baseline.value);
  return { ...difference, value: 1, low: Math.max(0, 1 - reach), high: 1 + reach };
}

function independentSpread(first: Measure, second: Measure): Spread {
  return (a, b) => {
    const [x, y] = [a * a * first.variance, b * b * second.variance];
    const variance = x + y;
    const degrees =
      variance > 0 ? 1 / ((x / variance) ** 2 / first.degrees + (y / variance) ** 2 / second.degrees) : Infinity;
    return { variance, degrees };
  };
}
