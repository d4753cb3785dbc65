/** The allocation of plans that name none. Runs stored under it are reopened by repeating it, so it must not change. */
import { range, sum } from '../shared/numerics/arrays.js';
import { measure } from '../shared/stats/estimators.js';
import type { Sample } from '../shared/stats/sample.js';
import type { PointPlan } from '../shared/task.js';
import type { Allocation } from './allocation.js';
import { normalised } from './effort-shares.js';

const GROWTH = 1 / 6;
const FLOOR = 0.1;
const UNSEEN_EFFORT = 0.25;

/** Neyman's allocation on the first sampled metric, with one segment for each stratum and round. */
export function firstMetricAllocation(plan: PointPlan): Allocation {
  return {
    nextRound(planned, sample) {
      const shares = effortShares(sample, plan);
      const before = sum(planned);
      const added = Math.max(planned.length, Math.ceil(before * GROWTH));
      const deficits = planned.map((blocks, index) => Math.max(0, shares[index] * (before + added) - blocks));
      return normalised(deficits).map((deficit) => Math.round(deficit * added));
    },
    segmentEnd: () => Infinity,
  };
}

function effortShares(sample: Sample, plan: PointPlan): number[] {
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
      const guess = part.stratum.certain[scheme].includes(observable)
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
