/** Intervals for shares and counts, which must stay honest when few events, or none, were seen. */
import { sum } from '../numerics/arrays.js';
import { binomialEnds, effectiveEnds, unseenShare, type Ends } from './intervals.js';
import type { Moments, StratumMoments } from './sample.js';

export interface EventOptions {
  alpha: number;
  /** True when no trial's value exceeds 1. */
  share: boolean;
  neglectedWeight: number;
  scheme: number;
  observable: string;
}

export function eventEnds(moments: Moments, options: EventOptions): Ends {
  const { alpha, share, neglectedWeight, scheme, observable } = options;
  const { value, variance, degrees, parts } = moments;
  const flat = parts.filter((part) => part.variance === 0 && !(part.trials > 0 && isCertain(part, scheme, observable)));
  const seen =
    parts.length === 1 && variance > 0 && isIndicator(parts[0])
      ? indicatorEnds(parts[0], alpha)
      : effectiveEnds(
          value,
          variance,
          share ? sum(parts.map((part) => part.stratum.weight)) : Infinity,
          alpha,
          degrees,
        );
  const down = unseenAllowance(flat, alpha, (part) => part.mean);
  const up = unseenAllowance(flat, alpha, (part) => largestEvent(part, scheme, observable) - (share ? part.mean : 0));
  const { low, high } = widen(value, seen, down, up);
  return { low: Math.max(0, low), high: Math.min(share ? Math.max(1, value) : Infinity, high + neglectedWeight) };
}

/**
 * How far strata that showed no spread could still move a mean, if a trial can differ by `step`. Seeing nothing in all
 * of them is one event, so the bound is that of the worst stratum and not their sum. Unsampled strata count in full.
 */
export function unseenAllowance(
  flat: readonly StratumMoments[],
  alpha: number,
  step: (part: StratumMoments) => number,
): number {
  const reach = (part: StratumMoments): number => part.stratum.weight * unseenShare(part.trials, alpha) * step(part);
  const sampled = flat.filter((part) => part.trials > 0);
  return Math.max(0, ...sampled.map(reach)) + sum(flat.filter((part) => part.trials === 0).map(reach));
}

/** Adds independent doubts to each end, in quadrature. */
export function widen(value: number, ends: Ends, down: number, up: number): Ends {
  return {
    low: down > 0 ? value - Math.hypot(value - ends.low, down) : ends.low,
    high: up > 0 ? value + Math.hypot(ends.high - value, up) : ends.high,
  };
}

/** The most that one event can add to a stratum's sum. */
export function largestEvent({ stratum }: StratumMoments, scheme: number, observable: string): number {
  return (stratum.maxTrialWeight ?? 1) * (stratum.eventWorth?.[scheme][observable] ?? 1);
}

export function isCertain(part: StratumMoments, scheme: number, observable: string): boolean {
  return part.stratum.certain[scheme].includes(observable);
}

function isIndicator({ stratum, trials, mean, variance }: StratumMoments): boolean {
  const binomialVariance = (mean * (1 - mean) * trials) / (trials - 1);
  return stratum.maxTrialWeight === undefined && Math.abs(variance - binomialVariance) < 1e-9 * variance;
}

function indicatorEnds({ stratum, trials, mean }: StratumMoments, alpha: number): Ends {
  const { low, high } = binomialEnds(mean * trials, trials, alpha);
  return { low: low * stratum.weight, high: high * stratum.weight };
}
