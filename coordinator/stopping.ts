import type { Campaign, Stop } from '../shared/campaign/campaign.js';
import { square } from '../shared/numerics/power.js';
import { hasUnknownError, measureOfClosedForm } from '../shared/stats/closed-form.js';
import { comparePairs, objectionTo, type Pair, type Significance } from '../shared/stats/comparisons.js';
import type { Contender } from '../shared/stats/contrast.js';
import type { Measure } from '../shared/stats/measure.js';
import type { Sample } from '../shared/stats/sample.js';
import type { PointPlan } from '../shared/task.js';
import { blocksOf } from './allocation.js';
import { againstFirst, contendersOf, significanceOf } from './contenders.js';

/** With fewer, the variance itself is too uncertain to stop on. */
const LEAST_EVENTS = 30;
const LEAST_TRIALS = 10;
/** Cochran's rule for when the mean of a skewed value is near enough to normal, and a limit to what it may cost. */
const TRIALS_PER_SQUARED_SKEW = 25;
const MOST_SKEW_TRIALS = 400;
/** The default caps count blocks, which take about 10 ms whatever the model. */
const CAP_BLOCKS = 2 ** 17;
/** A scheme with no event by now could not reach a useful precision within the cap. */
const HOPELESS_BLOCKS = 2 ** 9;

export interface Judgement {
  finished: boolean;
  /** Undefined under a trial count. */
  targetMet?: boolean;
  /** A forecast of the trials in all, for the progress display. */
  expectedTrials: number;
}

export function trialLimit(stop: Stop): number {
  return ('trials' in stop ? stop.trials : stop.maxTrials) ?? Infinity;
}

/** Something that the target still lacks. */
interface Need {
  /** By which the trials must grow; above 1. */
  factor: number;
  /** True when nothing seen so far suggests that more trials will meet it. */
  hopeless: boolean;
}

const NOTHING_TO_GO_ON: Need = { factor: Infinity, hopeless: true };

/** Whether a point may end at its `look`th checkpoint. */
export function judge(sample: Sample, plan: PointPlan, campaign: Campaign, look: number): Judgement {
  const { stop } = campaign;
  const trials = sample.totalTrials;
  const limit = trialLimit(stop);
  if ('trials' in stop) return { finished: trials >= limit, expectedTrials: limit };

  const isCurrent = sample.hasCurrentStatistics;
  const contenders = contendersOf(campaign, plan, sample, stop.metric).map((contender) =>
    isCurrent ? contender : contender && asInRelease1(contender),
  );
  const significance = significanceOf(campaign, look, stop.metric);
  const needs =
    'until' in stop
      ? decisionNeeds(againstFirst(contenders), significance, trials)
      : contenders.flatMap((contender) =>
          contender?.sample ? precisionNeeds(contender.at(significance.alpha), stop.relativeError, trials) : [],
        );
  if (needs.length === 0 && isCurrent) needs.push(...soundnessNeeds(sample, plan, campaign));
  if (needs.length === 0 && trials >= LEAST_TRIALS) return { finished: true, targetMet: true, expectedTrials: trials };

  const blocks = blocksOf(sample.trials, sample.layout.plan.strata);
  const factors = needs.map(({ factor, hopeless }) =>
    limit < Infinity ? factor : Math.min(factor, (hopeless ? HOPELESS_BLOCKS : CAP_BLOCKS) / blocks),
  );
  const expectedTrials = Math.min(limit, Math.max(LEAST_TRIALS, trials * Math.max(1, ...factors)));
  return { finished: expectedTrials <= trials, targetMet: false, expectedTrials };
}

/** Release 1 had no self-check and took an unknown error for 0. Its stored runs must stop where they stopped then. */
function asInRelease1({ closedForm, contradiction, ...contender }: Contender): Contender {
  if (contender.sample || !closedForm || !hasUnknownError(closedForm)) return contender;
  return { ...contender, at: () => measureOfClosedForm({ ...closedForm, error: 0 }) };
}

/** What holds back any stop, since all metrics come from the same trials: a contradiction, or few trials of a skewed value. */
function soundnessNeeds(sample: Sample, plan: PointPlan, campaign: Campaign): Need[] {
  const contenders = campaign.metrics.flatMap((metric) => contendersOf(campaign, plan, sample, metric));
  // The missing part of the sample space may yet turn up. If the closed form is at fault instead, nothing will.
  if (contenders.some((contender) => contender?.contradiction?.())) return [NOTHING_TO_GO_ON];
  if (sample.totalTrials >= MOST_SKEW_TRIALS) return [];
  const skewness = Math.max(0, ...contenders.map((contender) => contender?.at(1 - campaign.confidence).skewness ?? 0));
  const factor = Math.min(MOST_SKEW_TRIALS, TRIALS_PER_SQUARED_SKEW * square(skewness)) / sample.totalTrials;
  return factor > 1 ? [{ factor, hopeless: false }] : [];
}

function decisionNeeds(pairs: readonly Pair[], significance: Significance, trials: number): Need[] {
  const comparisons = comparePairs(pairs, { name: '', label: '', unit: '', better: 'neither' }, significance);
  return comparisons.flatMap(({ verdict, difference, ratio, trialsToDecide = Infinity }, index) => {
    // No trial can move two closed forms apart.
    if (verdict !== 'undecided' || pairs[index].every(({ sample }) => !sample)) return [];
    if (objectionTo(pairs[index])) return [NOTHING_TO_GO_ON];
    const width = (ratio?.high ?? Infinity) - (ratio?.low ?? -Infinity);
    const toMargin = significance.margin === undefined ? Infinity : square(width / significance.margin);
    const factor = Math.max(1.1, Math.min(trialsToDecide / trials, toMargin));
    // Differences that happen to cancel at this look are no reason to give up.
    const varies = Boolean(difference.stderr) && !pairs[index].some((side) => side.at(significance.alpha).censored);
    return [{ factor, hopeless: factor === Infinity && !varies }];
  });
}

function precisionNeeds(found: Measure, relativeError: number, trials: number): Need[] {
  const factor = shortfall(found, relativeError, trials);
  return factor > 1 ? [{ factor, hopeless: found.censored || found.events === 0 || factor === Infinity }] : [];
}

/** By what factor the trials must grow for a measure to meet the target; at most 1 when it does. */
function shortfall(
  { value, variance, low, high, events, censored }: Measure,
  relativeError: number,
  trials: number,
): number {
  const constant = variance === 0 && events === undefined && !censored;
  if (low === high || constant) return LEAST_TRIALS / trials;
  const achieved = (high - low) / 2 / Math.abs(value);
  const factor = Math.max(square(achieved / relativeError), LEAST_EVENTS / (events ?? Infinity), LEAST_TRIALS / trials);
  return Number.isNaN(factor) ? Infinity : factor;
}
