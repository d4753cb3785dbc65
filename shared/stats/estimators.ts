/** From a sample to one scheme's metric. */
import type { Estimand } from '../model.js';
import { square } from '../numerics/power.js';
import { eventEnds, isIndicator } from './event-interval.js';
import { criticalValue, effectiveEnds, fiellerEnds } from './intervals.js';
import type { Sample, StratumMoments, Terms } from './sample.js';
import type { Measure } from './measure.js';
import { measureQuantile } from './series.js';
import { spreadBelowOne, spreadOfEvents, withTails, type Tail } from './skew.js';
import { transformMeasure } from './transform.js';
import { firstEventSize, isCertain, largestEvent, missedClasses, unseenAllowance, widen, type Step } from './unseen.js';

type Of<Kind extends Estimand['kind']> = Extract<Estimand, { kind: Kind }>;

/** An allowance below this share of an interval's upper arm is not worth the loss of the pairing. */
const NOTABLE_ALLOWANCE = 0.1;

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

function within(found: Measure, floor: number, ceiling: number): Measure {
  return { ...found, low: Math.max(floor, found.low), high: Math.min(ceiling, found.high) };
}

function measureEvents(sample: Sample, estimand: Of<'share' | 'count'>, scheme: number, alpha: number): Measure {
  const group = sample.layout.group(estimand.of);
  const terms: Terms = [[group.column(scheme), 1]];
  const moments = sample.combine(group, terms);
  const events = sample.events(group, group.column(scheme));
  const share = estimand.kind === 'share';
  const seen = eventEnds(moments, {
    alpha,
    share,
    neglectedWeight: sample.layout.plan.neglectedWeight,
    isCertain: (part) => isCertain(part, scheme, estimand.of),
    eventSize: firstEventSize(sample, group, scheme),
  });
  const tailOf = (part: StratumMoments): Tail => {
    if (share && part.mean > 0.5 && part.stratum.maxTrialWeight === undefined && !isIndicator(part))
      return { spread: spreadBelowOne(part), side: -1, room: part.mean };
    const spread = spreadOfEvents(part, sample.sums(group, scheme, part.index).events);
    if (share) return { spread, side: 1, room: largestEvent(part, scheme, estimand.of) - spread.mean };
    return { spread: { ...spread, statedSkewness: part.stratum.countSkewness }, side: 1, room: Infinity };
  };
  const plain: Measure = { ...moments, ...seen, method: sample.method, events, linear: { group, terms } };
  const ceiling = share ? Math.max(1, moments.value) : Infinity;
  const found = within(withTails(plain, sample, moments.parts, alpha, tailOf), 0, ceiling);
  const unsettled = estimand.kind === 'share' ? estimand.unsettled : undefined;
  const open = unsettled && measureEvents(sample, { kind: 'share', of: unsettled.by }, scheme, alpha);
  if (open?.events) {
    const moved =
      unsettled?.countedAs === 0
        ? { high: Math.min(1, found.high + open.high) }
        : { low: Math.max(0, found.low - open.high) };
    return { ...found, ...moved, censored: true, note: `the interval allows for ${open.events} undecided trials` };
  }
  const missed = share ? undefined : missedClasses(moments.parts, scheme, estimand.of);
  if (missed && missed.allowance > NOTABLE_ALLOWANCE * (found.high - found.value)) {
    const note = `too few trials to count on meeting ${missed.names.join(' or ')}, which the upper end allows for`;
    return {
      ...found,
      high: found.high + missed.allowance,
      bound: events > 0 ? undefined : 'upper',
      censored: true,
      note,
    };
  }
  if (events > 0) return found;
  if (found.high === 0) return { ...found, note: 'cannot happen in this model' };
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
  const halfWidth = tooFew ? Infinity : criticalValue(alpha, degrees) * Math.sqrt(variance) + unseen;
  const plain: Measure = {
    value,
    variance: tooFew ? NaN : variance,
    degrees,
    low: value - halfWidth,
    high: value + halfWidth,
    method: sample.method,
    linear: { group, terms },
  };
  const found = withTails(plain, sample, parts, alpha, (part) => ({
    spread: spreadOfEvents(part, sample.sums(group, scheme, part.index).events),
    side: part.mean < 0 ? -1 : 1,
    room: Infinity,
  }));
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
  const { variance, degrees, parts: residuals } = sample.combine(group, terms);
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
  const scale = Math.abs(denominator.value);
  const allowance = (isFlat: (part: StratumMoments) => boolean, step: Step): number => {
    const flat = numerator.parts.filter((part) => isFlat(part) && !isCertain(part, scheme, estimand.of));
    return unseenAllowance(flat, alpha, step) / scale;
  };
  const largest: Step = (part) => largestEvent(part, scheme, estimand.of);
  // As for a mean, trials that all gave the same ratio may hide a rare one that differs by the value's own size.
  const unlike =
    !estimand.share && variance === 0
      ? allowance(
          (part) => part.mean !== 0,
          (part) => Math.abs(part.mean),
        )
      : 0;
  const down = estimand.share ? allowance((part) => part.mean === denominator.parts[part.index].mean, largest) : unlike;
  const up = Math.max(
    unlike,
    allowance((part) => part.mean === 0, firstEventSize(sample, group, scheme)),
  );
  const plain = { ...common, ...widen(value, seen, down, up), value, variance, degrees, linear: { group, terms } };
  // A numerator's tail matters only as far as the denominator does not follow it, which the residual shows.
  const tailed = withTails(plain, sample, numerator.parts, alpha, (part) => {
    const { mean, variation } = spreadOfEvents(part, sample.sums(group, top, part.index).events);
    const unexplained = variation && Math.min(1, scale * Math.sqrt(residuals[part.index].variance / part.variance));
    const spread = { mean: mean / scale, variation: variation * unexplained };
    return { spread, side: value < 0 ? -1 : 1, room: estimand.share ? largest(part) / scale : Infinity };
  });
  const found = estimand.share ? within(tailed, 0, 1) : tailed;
  if (sample.totalTrials < 2 && !estimand.share) return { ...found, variance: NaN, low: -Infinity, high: Infinity };
  return common.events === 0 && found.high > 0 ? { ...found, bound: 'upper', note: 'none seen' } : found;
}
