/** A point's schemes, ready to be compared. */
import type { Campaign } from '../shared/campaign/campaign.js';
import type { ClosedForm } from '../shared/model.js';
import { once } from '../shared/once.js';
import type { Estimate } from '../shared/result.js';
import { closedFormFields, joinNotes, measureOfClosedForm, ONE_DRAW_NOTE } from '../shared/stats/closed-form.js';
import type { Pair, Significance } from '../shared/stats/comparisons.js';
import type { Contender } from '../shared/stats/contrast.js';
import { toEstimate, withinUnit } from '../shared/stats/estimate.js';
import { measure } from '../shared/stats/estimators.js';
import type { Measure } from '../shared/stats/measure.js';
import type { Sample } from '../shared/stats/sample.js';
import { contradicts, describeClaim, shortNumber } from '../shared/stats/self-check.js';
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
    const closedForm = plan?.evaluation.schemes.at(scheme)?.metrics[metric];
    const common = {
      name,
      seed: String(seed),
      closedForm,
      drawn: closedForm?.drawn ?? (source === 'sampled' && plan?.drawn),
      ownSeedOnly: plan?.ownSeedOnly,
    };
    if (source === 'evaluated') return closedForm && { ...common, at: () => measureOfClosedForm(closedForm) };
    if (source !== 'sampled' || !sample?.totalTrials) return undefined;
    const known = new Map<number, Measure>();
    const at = (alpha: number): Measure => {
      const found = known.get(alpha) ?? measure(sample, metric, scheme, alpha);
      known.set(alpha, found);
      return found;
    };
    const contradiction = once((): ClosedForm | undefined =>
      closedForm && contradicts(closedForm, at) ? closedForm : undefined,
    );
    return { ...common, sample, at, contradiction };
  });
}

/** A contender as a result shows it. */
export function estimateOf(contender: Contender, alpha: number, unit: string): Estimate {
  const { sample, closedForm } = contender;
  const found = contender.at(alpha);
  const contradiction = contender.contradiction?.();
  const note = joinNotes(
    contradiction && `not to be trusted: it contradicts ${describeClaim(contradiction)}`,
    found.note,
    sample && contender.drawn && ONE_DRAW_NOTE,
  );
  return {
    ...withinUnit(toEstimate({ ...found, note }, unit)),
    ...(contradiction && { contradicted: true }),
    ...closedFormFields(closedForm, sample !== undefined || contender.ownSeedOnly === true),
  };
}

/** Undefined unless the contender fails the self-check. `where` follows the scheme's name. */
export function contradictionWarning(contender: Contender, metric: string, where = ''): string | undefined {
  const contradiction = contender.contradiction?.();
  if (!contradiction) return undefined;
  return (
    `The estimate of ${metric} for "${contender.name}"${where}, ${shortNumber(contender.at(0.05).value)}, contradicts ` +
    `${describeClaim(contradiction)}. Either the trials have missed a rare part of the sample space or the closed form ` +
    'does not hold, so no verdict rests on it.'
  );
}

export function againstFirst([baseline, ...others]: readonly (Contender | undefined)[]): Pair[] {
  return others.flatMap((other) => (baseline && other ? [[other, baseline] as const] : []));
}

/**
 * What a metric's comparisons must meet at a point's `look`th checkpoint. When the run stops on its comparisons, the
 * looks' shares of the error rate sum to 1 however many there are. Every metric pays, since they move together.
 */
export function significanceOf({ stop, confidence }: Campaign, look: number, metric?: string): Significance {
  const alpha = 1 - confidence;
  if (!('until' in stop)) return { alpha };
  const margin = metric === stop.metric ? stop.margin : undefined;
  if (look === 0) return { alpha, margin };
  return { alpha, margin, lookShare: HALF_SPENT_LOOKS / ((HALF_SPENT_LOOKS + look - 1) * (HALF_SPENT_LOOKS + look)) };
}
