/** The share of all blocks that each stratum should have. Stored runs repeat this: see allocation.ts. */
import { range, sum } from '../shared/numerics/arrays.js';
import { square } from '../shared/numerics/power.js';
import { measure } from '../shared/stats/estimators.js';
import type { Sample } from '../shared/stats/sample.js';
import type { PointPlan, StratumPlan } from '../shared/task.js';

/** Spread evenly, so that a stratum which looked quiet early is still watched. */
const FLOOR = 0.1;
/** Kept for the metrics that the stop does not name. */
const OTHER_METRICS = 0.15;
/** Of a metric's effort, spent on tightening the bounds of schemes that have seen no event. */
const UNSEEN_EFFORT = 0.25;
/** An interval's allowance for an event not yet seen is as wide as the variance of this many seen ones. */
const UNSEEN_EVENTS = 3.5;
const BALANCING_STEPS = 12;

/** With no `stopMetric`, every metric has the same claim. */
export function effortShares(sample: Sample, plan: PointPlan, stopMetric: string | undefined): number[] {
  const { strata, estimands } = sample.layout.plan;
  const claims = Object.keys(estimands)
    .map((metric) => ({ metric, shares: sharesOfMetric(sample, plan, metric) }))
    .filter(({ shares }) => sum(shares) > 0);
  const claimOf = (metric: string): number =>
    metric === stopMetric ? 1 - OTHER_METRICS : OTHER_METRICS / Math.max(1, claims.length - 1);
  const wanted = strata.map((_, index) => sum(claims.map(({ metric, shares }) => claimOf(metric) * shares[index])));
  return normalised(normalised(wanted).map((share) => (1 - FLOOR) * share + FLOOR / strata.length));
}

function sharesOfMetric(sample: Sample, plan: PointPlan, metric: string): number[] {
  const { strata, estimands } = sample.layout.plan;
  const estimand = estimands[metric];
  const observable = estimand.kind === 'quantile' ? '' : estimand.of;
  const blockVariances: number[][] = [];
  const unseen = strata.map(() => 0);
  for (const scheme of range(plan.sources.length).filter((index) => plan.sources[index][metric] === 'sampled')) {
    const largestEvent = ({ certain, maxTrialWeight = 1, eventWorth }: StratumPlan): number =>
      certain[scheme].includes(observable) ? 0 : maxTrialWeight * (eventWorth?.[scheme][observable] ?? 1);
    const { value, events, linear } = measure(sample, metric, scheme, 0.05);
    if (!linear || events === 0) {
      const bounds = normalised(
        strata.map((stratum) => (stratum.weight * largestEvent(stratum)) / stratum.blockTrials),
      );
      bounds.forEach((share, index) => (unseen[index] += share));
    } else if (value !== 0) {
      const step = events === undefined ? 0 : linear.terms[0][1];
      const variances = sample.combine(linear.group, linear.terms).parts.map(({ stratum, variance, trials }) => {
        const hidden = (UNSEEN_EVENTS * square(step * largestEvent(stratum))) / trials;
        return (square(stratum.weight / value) * (variance + hidden)) / stratum.blockTrials;
      });
      blockVariances.push(variances);
    }
  }
  const [balanced, bounds] = [minimaxShares(blockVariances, strata.length), normalised(unseen)];
  return normalised(balanced.map((share, index) => (1 - UNSEEN_EFFORT) * share + UNSEEN_EFFORT * bounds[index]));
}

/**
 * The shares under which the least precise scheme is most precise, from each scheme's relative variance in one block
 * of each stratum. They are Neyman's for some weighting of the schemes, found by raising the weight of those behind.
 */
function minimaxShares(blockVariances: readonly (readonly number[])[], strata: number): number[] {
  let weights = blockVariances.map(() => 1);
  for (let step = 0; ; step++) {
    const pooled = range(strata).map((index) => sum(blockVariances.map((own, at) => weights[at] * own[index])));
    const shares = normalised(pooled.map(Math.sqrt));
    if (step === BALANCING_STEPS || weights.length < 2) return shares;
    const reached = blockVariances.map((own) => sum(own.map((each, index) => each / (shares[index] + FLOOR / strata))));
    weights = normalised(weights.map((weight, at) => weight * reached[at]));
  }
}

export function normalised(values: readonly number[]): number[] {
  const total = sum(values);
  return values.map((value) => (total > 0 && total < Infinity ? value / total : 0));
}
