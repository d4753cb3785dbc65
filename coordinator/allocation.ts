/**
 * How many blocks each stratum gets before the next checkpoint. Nothing here depends on the confidence or the machine.
 * Stored runs are reopened by repeating these decisions, so a new rule needs a new name in `SamplingPlan.allocation`.
 */
import type { Stop } from '../shared/campaign/campaign.js';
import { range, sum } from '../shared/numerics/arrays.js';
import type { Sample } from '../shared/stats/sample.js';
import type { PointPlan, StratumPlan } from '../shared/task.js';
import { effortShares } from './effort-shares.js';

/** A segment adds this share of its stratum's blocks so far, so a precision target is overshot by half of it on average. */
const SEGMENT_GROWTH = 1 / 6;
/** A round is closed once it adds this share of the work so far. */
const LEAST_ROUND_GROWTH = 1 / 8;

export interface Allocation {
  /** The blocks of each stratum in the next round, given those planned so far. */
  nextRound(planned: readonly number[], sample: Sample): number[];
  /** The block at which a segment that starts at this one ends, unless its round ends first. */
  segmentEnd(firstBlock: number): number;
}

/**
 * Effort follows the stop's metric, and among schemes the one furthest from the stop. Every stratum is cut into the
 * same segments whatever the stop, and a round takes whole ones, so that any other stop can use all that is stored.
 */
export function minimaxAllocation(plan: PointPlan, stop: Stop): Allocation {
  return {
    nextRound(planned, sample) {
      const shares = effortShares(sample, plan, 'metric' in stop ? stop.metric : undefined);
      const ends = [...planned];
      const least = sum(planned) * (1 + LEAST_ROUND_GROWTH);
      while (sum(ends) < least) {
        const leads = ends.map((blocks, index) => (blocks + segmentEnd(blocks)) / shares[index]);
        const furthestBehind = leads.indexOf(Math.min(...leads));
        ends[furthestBehind] = segmentEnd(ends[furthestBehind]);
      }
      return ends.map((end, index) => end - planned[index]);
    },
    segmentEnd,
  };
}

export function segmentEnd(firstBlock: number): number {
  return firstBlock + Math.max(1, Math.ceil(firstBlock * SEGMENT_GROWTH));
}

/** Shortens a round to `trials` in all, as evenly as its strata allow, so that the small ones stay whole. */
export function cutRound(sizes: readonly number[], trials: number): number[] {
  const cut = [...sizes];
  let left = trials;
  range(sizes.length)
    .sort((a, b) => sizes[a] - sizes[b])
    .forEach((stratum, rank) => {
      cut[stratum] = Math.min(sizes[stratum], Math.floor(left / (sizes.length - rank)));
      left -= cut[stratum];
    });
  return cut;
}

export function blocksOf(trials: readonly number[], strata: readonly StratumPlan[]): number {
  return sum(trials.map((count, index) => count / strata[index].blockTrials));
}
