/**
 * How many trials each stratum gets before the next checkpoint. Nothing here depends on `stop`, the confidence or the
 * machine. Stored runs are reopened by repeating these decisions, so they are part of the store's format.
 */
import { range, sum } from '../shared/numerics/arrays.js';
import { isCertain, measure } from '../shared/stats/measure.js';
import type { Sample } from '../shared/stats/sample.js';
import type { PointPlan, StratumPlan } from '../shared/task.js';

/** Each round adds this share of the work so far, so a precision target is overshot by half of it on average. */
const GROWTH = 1 / 6;
/** Spread evenly, so that a stratum which looked quiet early is still watched. */
const FLOOR = 0.1;
/** Spent on tightening the bounds of schemes that have seen no event. */
const UNSEEN_EFFORT = 0.25;

/** The share of all blocks that each stratum should have: Neyman's allocation on the first sampled metric. */
export function effortShares(sample: Sample, plan: PointPlan): number[] {
  const { strata, estimands } = sample.layout.plan;
  const metric = Object.keys(estimands).find((name) => plan.sources.some((scheme) => scheme[name] === 'sampled')) ?? '';
  const estimand = estimands[metric];
  const observable = estimand.kind === 'quantile' ? '' : estimand.of;
  const relativeVariance = strata.map(() => 0);
  const unseen = strata.map(() => 0);
  for (const scheme of range(plan.sources.length).filter((index) => plan.sources[index][metric] === 'sampled')) {
    const { value, events, linear } = measure(sample, metric, scheme, 0.05);
    if (!linear || events === 0) {
      strata.forEach((stratum, index) => {
        if (!stratum.certain[scheme].includes(observable)) unseen[index] = stratum.weight / stratum.blockTrials;
      });
      continue;
    }
    const step = events === undefined ? 0 : linear.terms[0][1];
    sample.combine(linear.group, linear.terms).parts.forEach((part, index) => {
      // A stratum with no spread is treated as if one event had been seen.
      const guess = isCertain(part, scheme, observable)
        ? 0
        : (step * step * (part.stratum.maxTrialWeight ?? 1)) / part.trials;
      const relative = value === 0 ? 0 : part.stratum.weight / value;
      relativeVariance[index] += relative * relative * (part.variance || guess);
    });
  }
  const neyman = normalised(relativeVariance.map((variance, index) => Math.sqrt(variance / strata[index].blockTrials)));
  const bounds = normalised(unseen);
  const wanted = normalised(neyman.map((share, index) => (1 - UNSEEN_EFFORT) * share + UNSEEN_EFFORT * bounds[index]));
  return normalised(wanted.map((share) => (1 - FLOOR) * share + FLOOR / strata.length));
}

/** The blocks of the next round, given those planned so far. They go to the strata furthest behind their share. */
export function nextRound(planned: readonly number[], shares: readonly number[]): number[] {
  const before = sum(planned);
  const added = Math.max(planned.length, Math.ceil(before * GROWTH));
  const deficits = normalised(planned.map((blocks, index) => Math.max(0, shares[index] * (before + added) - blocks)));
  return deficits.map((deficit) => Math.round(deficit * added));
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

function normalised(values: readonly number[]): number[] {
  const total = sum(values);
  return values.map((value) => (total > 0 && total < Infinity ? value / total : 0));
}
