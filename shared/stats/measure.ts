/** From a sample to one scheme's metric. */
import type { Estimand } from '../model.js';
import { square } from '../numerics/power.js';
import { eventEnds, isCertain, largestEvent, unseenAllowance, widen } from './event-interval.js';
import { criticalValue, effectiveEnds, fiellerEnds, type Ends } from './intervals.js';
import type { Group } from './layout.js';
import type { StratumMoments, Sample, Terms } from './sample.js';
import { measureQuantile } from './series.js';
import { transformMeasure } from './transform.js';

/** An estimate inside the engine: NaN for an undefined value, infinite open ends, and what comparisons need. */
export interface Measure extends Ends {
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

type Of<Kind extends Estimand['kind']> = Extract<Estimand, { kind: Kind }>;

export function measure(sample: Sample, metric: string, scheme: number, alpha: number): Measure {
  const estimand = sample.layout.plan.estimands[metric];
  if (estimand.kind === 'quantile') return measureQuantile(sample, estimand, scheme, alpha);
  const plain =
    estimand.kind === 'ratio'
      ? measureRatio(sample, estimand, scheme, alpha)
      : estimand.kind === 'mean'
        ? measureMean(sample, estimand, scheme, alpha)
        : measureEvents(sample, estimand, scheme, alpha);
  return estimand.transform ? transformMeasure(plain, estimand.transform) : plain;
}

export { isCertain };

function measureEvents(sample: Sample, estimand: Of<'share' | 'count'>, scheme: number, alpha: number): Measure {
  const group = sample.layout.group(estimand.of);
  const terms: Terms = [[group.column(scheme), 1]];
  const moments = sample.combine(group, terms);
  const events = sample.events(group, group.column(scheme));
  const ends = eventEnds(moments, {
    alpha,
    share: estimand.kind === 'share',
    neglectedWeight: sample.layout.plan.neglectedWeight,
    scheme,
    observable: estimand.of,
  });
  const found: Measure = { ...moments, ...ends, method: sample.method, events, linear: { group, terms } };
  const unsettled = estimand.kind === 'share' ? estimand.unsettled : undefined;
  const open = unsettled && measureEvents(sample, { kind: 'share', of: unsettled.by }, scheme, alpha);
  if (open?.events) {
    const moved =
      unsettled?.countedAs === 0
        ? { high: Math.min(1, ends.high + open.high) }
        : { low: Math.max(0, ends.low - open.high) };
    return { ...found, ...moved, censored: true, note: `the interval allows for ${open.events} undecided trials` };
  }
  if (events > 0) return found;
  if (ends.high === 0) return { ...found, note: 'cannot happen in this model' };
  const note = estimand.kind === 'count' ? 'none seen: the bound is on the probability of any' : 'none seen';
  return { ...found, bound: 'upper', note };
}

function measureMean(sample: Sample, estimand: Of<'mean'>, scheme: number, alpha: number): Measure {
  const group = sample.layout.group(estimand.of);
  const terms: Terms = [[group.column(scheme), 1]];
  const moments = sample.combine(group, terms);
  const { value, variance, degrees, parts } = moments;
  const tooFew = parts.some((part) => part.trials < (isCertain(part, scheme, estimand.of) ? 1 : 2));
  const flat = variance === 0 ? parts.filter((part) => !isCertain(part, scheme, estimand.of)) : [];
  // Trials that all agreed may hide a rare one that differs. Its size is taken to be the value's own, and 0 has none.
  const unseen = flat.length === 0 ? 0 : unseenAllowance(flat, alpha, () => Math.abs(value) || Infinity);
  const reach = tooFew ? Infinity : criticalValue(alpha, degrees) * Math.sqrt(variance) + unseen;
  const found: Measure = {
    value,
    variance: tooFew ? NaN : variance,
    degrees,
    low: value - reach,
    high: value + reach,
    method: sample.method,
    linear: { group, terms },
  };
  if (tooFew) found.note = 'too few trials for an interval';
  else if (variance === 0) found.note = 'the same in every trial';
  if (!estimand.censoredBy) return found;
  const cutShort = sample.events(sample.layout.group(estimand.censoredBy), scheme);
  if (cutShort === 0) return found;
  return { ...found, high: Infinity, bound: 'lower', censored: true, note: `${cutShort} trials outlived the horizon` };
}

function measureRatio(sample: Sample, estimand: Of<'ratio'>, scheme: number, alpha: number): Measure {
  const group = sample.layout.group(estimand.of, estimand.over);
  const [top, bottom] = [group.column(scheme, 0), group.column(scheme, 1)];
  const numerator = sample.combine(group, [[top, 1]]);
  const denominator = sample.combine(group, [[bottom, 1]]);
  const common = { method: sample.method, events: sample.events(group, top) };
  if (denominator.value === 0) {
    const open = estimand.share ? { low: 0, high: 1 } : { low: -Infinity, high: Infinity };
    return { ...common, ...open, value: NaN, variance: NaN, degrees: Infinity, note: `no trial had ${estimand.over}` };
  }
  const value = numerator.value / denominator.value;
  const terms: Terms = [
    [top, 1 / denominator.value],
    [bottom, -value / denominator.value],
  ];
  const { variance, degrees } = sample.combine(group, terms);
  const residualVariance = variance * square(denominator.value);
  const seen = estimand.share
    ? effectiveEnds(value, variance, 1, alpha, degrees)
    : fiellerEnds(
        {
          numerator: numerator.value,
          denominator: denominator.value,
          residualVariance,
          denominatorVariance: denominator.variance,
          residualCovariance:
            value === 0
              ? 0
              : (numerator.variance - residualVariance - square(value) * denominator.variance) / (2 * value),
        },
        criticalValue(alpha, degrees),
      );
  const doubt = (isFlat: (part: StratumMoments, index: number) => boolean): number => {
    const flat = numerator.parts.filter((part, index) => isFlat(part, index) && !isCertain(part, scheme, estimand.of));
    return (
      unseenAllowance(flat, alpha, (part) => largestEvent(part, scheme, estimand.of)) / Math.abs(denominator.value)
    );
  };
  const down = estimand.share ? doubt((part, index) => part.mean === denominator.parts[index].mean) : 0;
  const { low, high } = widen(
    value,
    seen,
    down,
    doubt((part) => part.mean === 0),
  );
  const ends = estimand.share ? { low: Math.max(0, low), high: Math.min(1, high) } : { low, high };
  const found: Measure = { ...common, ...ends, value, variance, degrees, linear: { group, terms } };
  if (sample.totalTrials < 2 && !estimand.share) return { ...found, variance: NaN, low: -Infinity, high: Infinity };
  return common.events === 0 && high > 0 ? { ...found, bound: 'upper', note: 'none seen' } : found;
}
