/** What an interval must allow for trials of a kind that has not been drawn yet. */
import { range, sum } from '../numerics/arrays.js';
import { unseenShare, type Ends } from './intervals.js';
import type { Group } from './layout.js';
import type { Sample, StratumMoments } from './sample.js';

/** With fewer, another scheme's events say too little about what an event weighs. */
const TELLING_EVENTS = 10;
/** The trials that defeat a stronger scheme may be favoured less than those, and so weigh more. */
const WEIGHT_MARGIN = 30;

/** A class of which this many trials were due has been met at least once in 99% of runs. */
const DUE_TRIALS = 5;

/** By how much a trial that has not been seen could differ, in one stratum. */
export type Step = (part: StratumMoments) => number;

/**
 * How far such trials could move a mean. Missing them in all strata is one event, so the bound is that of the worst stratum
 * and not their sum. Unsampled strata count in full.
 */
export function unseenAllowance(parts: readonly StratumMoments[], alpha: number, step: Step): number {
  const allowance: Step = (part) => part.stratum.weight * unseenShare(part.trials, alpha) * step(part);
  const sampled = parts.filter((part) => part.trials > 0);
  return Math.max(0, ...sampled.map(allowance)) + sum(parts.filter((part) => part.trials === 0).map(allowance));
}

/** The rare classes that the trials may well have missed, and the most that they add to a count. */
export function missedClasses(
  parts: readonly StratumMoments[],
  scheme: number,
  observable: string,
): { names: string[]; allowance: number } {
  const missed = parts
    .filter((part) => !isCertain(part, scheme, observable))
    .flatMap((part) =>
      (part.stratum.rareClasses ?? [])
        .filter(({ probability }) => probability * part.trials < DUE_TRIALS)
        .map(({ name, probability, meanEvents }) => ({
          name,
          most: part.stratum.weight * probability * meanEvents * largestEvent(part, scheme, observable),
        })),
    );
  return { names: missed.map(({ name }) => name), allowance: sum(missed.map(({ most }) => most)) };
}

/** Adds an independent allowance to each end, in quadrature. */
export function widen(value: number, ends: Ends, down: number, up: number): Ends {
  return {
    low: down > 0 ? value - Math.hypot(value - ends.low, down) : ends.low,
    high: up > 0 ? value + Math.hypot(ends.high - value, up) : ends.high,
  };
}

export function isCertain({ stratum }: StratumMoments, scheme: number, observable: string): boolean {
  return stratum.certain[scheme].includes(observable);
}

/** The most that one event can add to a stratum's sum. */
export function largestEvent({ stratum }: StratumMoments, scheme: number, observable: string): number {
  return (stratum.maxTrialWeight ?? 1) * (stratum.eventWorth?.[scheme][observable] ?? 1);
}

/** The mean square over the mean: 1 for an indicator, and the usual weight under importance sampling. */
export function typicalEvent({ mean, variance, trials }: StratumMoments): number {
  return mean === 0 ? 0 : Math.abs(mean + (variance * (trials - 1)) / trials / mean);
}

/**
 * The size of a scheme's first event in a stratum. Weighted trials that fail are those that the sampler favours, and weigh
 * far less than `maxTrialWeight`. Where other schemes have failed often in the same trials they show by how much, and the
 * stated worths carry that over. The scheme's own interval and its comparisons both use this, and so agree.
 */
export function firstEventSize(sample: Sample, group: Group, scheme: number): Step {
  const [observable] = group.observables;
  const { schemes, paired } = sample.layout.plan;
  return (part) => {
    const largest = largestEvent(part, scheme, observable);
    const { eventWorth, maxTrialWeight } = part.stratum;
    const worth = eventWorth?.[scheme][observable];
    if (!paired || maxTrialWeight === undefined || worth === undefined || part.mean !== 0) return largest;
    const sizes = range(schemes).flatMap((other) => {
      const { events, total, squares } = sample.sums(group, group.column(other), part.index);
      const otherWorth = eventWorth?.[other][observable];
      return otherWorth && events >= TELLING_EVENTS ? [(squares / total) * (worth / otherWorth)] : [];
    });
    return sizes.length > 0 ? Math.min(largest, WEIGHT_MARGIN * Math.max(...sizes)) : largest;
  };
}
