/** Intervals for shares and counts, which must stay honest when few events, or none, were seen. */
import { sum } from '../numerics/arrays.js';
import { binomialEnds, effectiveEnds, type Ends } from './intervals.js';
import type { Moments, StratumMoments } from './sample.js';
import { unseenAllowance, widen, type Step } from './unseen.js';

/** Trials that differ from the mean by its own size. */
const FEW_DEPARTURES = 10;

export interface EventOptions {
  alpha: number;
  /** True when no trial's value exceeds 1. */
  share: boolean;
  neglectedWeight: number;
  isCertain(part: StratumMoments): boolean;
  /** What an event not yet seen adds to its stratum's sum. */
  eventSize: Step;
}

export function eventEnds(moments: Moments, options: EventOptions): Ends {
  const { alpha, share, neglectedWeight, eventSize } = options;
  const { value, variance, degrees, parts } = moments;
  const flat = parts.filter((part) => isFlat(part) && !(part.trials > 0 && options.isCertain(part)));
  const ceiling = share ? sum(parts.map((part) => part.stratum.weight)) : Infinity;
  const seen =
    parts.length === 1 && variance > 0 && isIndicator(parts[0])
      ? indicatorEnds(parts[0], alpha)
      : effectiveEnds(value, variance, ceiling, alpha, degrees);
  const down = unseenAllowance(flat, alpha, (part) => part.mean);
  const up = unseenAllowance(flat, alpha, (part) => eventSize(part) - (share ? part.mean : 0));
  const { low, high } = widen(value, seen, down, up);
  return { low: Math.max(0, low), high: Math.min(share ? Math.max(1, value) : Infinity, high + neglectedWeight) };
}

/** Good weights leave nearly all trials alike, and then a few departures say too little about the spread. */
function isFlat({ stratum, trials, mean, variance }: StratumMoments): boolean {
  return variance === 0 || (stratum.maxTrialWeight !== undefined && variance * trials < FEW_DEPARTURES * mean * mean);
}

/** True when every trial was 0 or 1. */
export function isIndicator({ stratum, trials, mean, variance }: StratumMoments): boolean {
  const binomialVariance = (mean * (1 - mean) * trials) / (trials - 1);
  return stratum.maxTrialWeight === undefined && Math.abs(variance - binomialVariance) < 1e-9 * variance;
}

function indicatorEnds({ stratum, trials, mean }: StratumMoments, alpha: number): Ends {
  const { low, high } = binomialEnds(mean * trials, trials, alpha);
  return { low: low * stratum.weight, high: high * stratum.weight };
}
