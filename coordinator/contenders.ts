/** A point's schemes, ready to be compared. */
import type { Campaign } from '../shared/campaign/campaign.js';
import type { Pair, Standard } from '../shared/stats/comparisons.js';
import type { Contender } from '../shared/stats/contrast.js';
import { measureOfClosedForm } from '../shared/stats/estimate.js';
import { measure, type Measure } from '../shared/stats/measure.js';
import type { Sample } from '../shared/stats/sample.js';
import type { PointPlan } from '../shared/task.js';

/** Half of the error rate is spent in this many looks, which take a point to some 200 blocks. */
const HALF_SPENT_LOOKS = 30;

/** Each scheme on one metric, in the campaign's order; undefined where there is no value yet, or none applies. */
export function contendersOf(
  { schemes, seed }: Campaign,
  plan: PointPlan | undefined,
  sample: Sample | undefined,
  metric: string,
): (Contender | undefined)[] {
  return schemes.map(({ name }, scheme) => {
    const source = plan?.sources[scheme][metric];
    if (source === 'sampled' && sample?.totalTrials) {
      const known = new Map<number, Measure>();
      const at = (alpha: number): Measure => {
        const found = known.get(alpha) ?? measure(sample, metric, scheme, alpha);
        known.set(alpha, found);
        return found;
      };
      return { name, sample, seed: String(seed), at };
    }
    const closedForm = source === 'evaluated' && plan?.evaluation.schemes[scheme].metrics[metric];
    return closedForm ? { name, at: () => measureOfClosedForm(closedForm) } : undefined;
  });
}

export function againstFirst([baseline, ...others]: readonly (Contender | undefined)[]): Pair[] {
  return others.flatMap((other) => (baseline && other ? [[other, baseline] as const] : []));
}

/**
 * What a metric's comparisons must meet at a point's `look`th checkpoint. When the run stops on its comparisons, the
 * looks' shares of the error rate sum to 1 however many there are. Every metric pays, since they move together.
 */
export function standardOf({ stop, confidence }: Campaign, look: number, metric?: string): Standard {
  const alpha = 1 - confidence;
  if (!('until' in stop)) return { alpha };
  const margin = metric === stop.metric ? stop.margin : undefined;
  if (look === 0) return { alpha, margin };
  return { alpha, margin, lookShare: HALF_SPENT_LOOKS / ((HALF_SPENT_LOOKS + look - 1) * (HALF_SPENT_LOOKS + look)) };
}
