import type { Campaign, Stop } from '../shared/campaign/campaign.js';
import { measure, type Measure } from '../shared/stats/measure.js';
import type { Sample } from '../shared/stats/sample.js';
import type { PointPlan } from '../shared/task.js';
import { blocksOf } from './allocation.js';

/** With fewer, the variance itself is too uncertain to stop on. */
const LEAST_EVENTS = 30;
const LEAST_TRIALS = 10;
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

/** Whether a point may end at this checkpoint. */
export function judge(sample: Sample, plan: PointPlan, { stop, confidence }: Campaign): Judgement {
  const trials = sample.totalTrials;
  const limit = trialLimit(stop);
  if ('trials' in stop) return { finished: trials >= limit, expectedTrials: limit };

  const unmet = plan.sources
    .flatMap((sources, scheme) =>
      sources[stop.metric] === 'sampled' ? [measure(sample, stop.metric, scheme, 1 - confidence)] : [],
    )
    .map((found) => ({ found, factor: shortfall(found, stop.relativeError, trials) }))
    .filter(({ factor }) => factor > 1);
  if (unmet.length === 0 && trials >= LEAST_TRIALS) return { finished: true, targetMet: true, expectedTrials: trials };

  const blocks = blocksOf(sample.trials, sample.layout.plan.strata);
  const factors = unmet.map(({ found, factor }) => {
    if (limit < Infinity) return factor;
    const hopeless = found.censored || found.events === 0 || factor === Infinity;
    return Math.min(factor, (hopeless ? HOPELESS_BLOCKS : CAP_BLOCKS) / blocks);
  });
  const expectedTrials = Math.min(limit, Math.max(LEAST_TRIALS, trials * Math.max(1, ...factors)));
  return { finished: expectedTrials <= trials, targetMet: false, expectedTrials };
}

/** By what factor the trials must grow for a measure to meet the target; at most 1 when it does. */
function shortfall({ value, low, high, events }: Measure, relativeError: number, trials: number): number {
  if (low === high) return LEAST_TRIALS / trials;
  const reached = (high - low) / 2 / Math.abs(value);
  const factor = Math.max((reached / relativeError) ** 2, LEAST_EVENTS / (events ?? Infinity), LEAST_TRIALS / trials);
  return Number.isNaN(factor) ? Infinity : factor;
}
