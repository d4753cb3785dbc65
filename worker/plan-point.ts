import { InputError } from '../shared/errors.js';
import type { Evaluation } from '../shared/model.js';
import { isOwnSeedNote, sentencesOf } from '../shared/notes.js';
import type { PointPlan } from '../shared/task.js';
import type { PreparedPoint } from './prepared-point.js';

const ONE_DRAW =
  'The seed draws one workload, or other random input, for all trials and closed forms. No interval covers other ' +
  'draws: run a few seeds to see how much they matter.';

/** Evaluates a point's closed forms and decides, for each scheme and metric, whether to sample it. */
export async function planPoint(point: PreparedPoint): Promise<PointPlan> {
  const { spec, experiment } = point;
  const evaluated: Evaluation = (await experiment.evaluate?.()) ?? { schemes: [] };
  const hasOwnSeed = experiment.assumptions?.some(isOwnSeedNote) ?? false;
  const isDrawn = (): boolean => hasOwnSeed || point.hasDrawn();
  const evaluation = isDrawn() ? markDrawn(evaluated) : evaluated;
  const sources = spec.schemes.map((_, scheme) =>
    Object.fromEntries(
      spec.metrics
        .filter((metric) => experiment.applies?.(scheme, metric) ?? true)
        .map((metric) => [metric, sourceOf(point, evaluation, scheme, metric)]),
    ),
  );
  const sampled = sources.some((scheme) => Object.values(scheme).includes('sampled'));
  const condition = (sampled && point.layout?.plan.conditionedOn) || undefined;
  const plan: PointPlan = {
    canary: await point.canary(),
    assumptions: sentencesOf([
      ...(experiment.assumptions ?? []),
      ...(evaluation.assumptions ?? []),
      condition && `The sample is conditioned: every trial has ${condition}, and is weighted by the chance of that.`,
      point.hasDrawn() && ONE_DRAW,
    ]),
    storageOverhead: experiment.storageOverhead ?? [],
    evaluation,
    drawn: (sampled && isDrawn() && experiment.sampler?.drawn !== false) || undefined,
    ownSeedOnly: (hasOwnSeed && !point.hasDrawn()) || undefined,
    sources,
    sampling: sampled ? point.layout?.plan : undefined,
  };
  // A plan read back from the store must equal a fresh one.
  return JSON.parse(JSON.stringify(plan)) as PointPlan;
}

function markDrawn(evaluation: Evaluation): Evaluation {
  const mark = <Value extends { drawn?: boolean }>(value: Value): Value => ({ ...value, drawn: value.drawn ?? true });
  const schemes = evaluation.schemes.map((scheme) => ({
    ...scheme,
    metrics: Object.fromEntries(Object.entries(scheme.metrics).map(([name, form]) => [name, form && mark(form)])),
    curves: scheme.curves?.map(mark),
  }));
  return { ...evaluation, schemes };
}

function sourceOf(
  point: PreparedPoint,
  evaluation: Evaluation,
  scheme: number,
  metric: string,
): 'sampled' | 'evaluated' {
  const { estimator, schemes } = point.spec;
  const closedForm = evaluation.schemes.at(scheme)?.metrics[metric];
  const subject = `${metric} of scheme "${schemes[scheme].name}"`;
  if (Number.isNaN(closedForm?.value)) throw new Error(`the closed form for ${subject} is not a number`);
  // A bound with an error comes from an exact method that was cut short.
  const isSolved =
    closedForm?.kind === 'exact' || (closedForm?.kind !== 'approximate' && closedForm?.error !== undefined);
  if (estimator === 'exact' && !isSolved) {
    const nearest = closedForm
      ? ` (its closed form is only ${closedForm.kind === 'approximate' ? 'approximate' : 'a bound'})`
      : '';
    throw new InputError(`${subject} has no exact value${nearest}; use estimator: auto`, ['estimator']);
  }
  const sampling = point.layout?.plan;
  const canSample = sampling !== undefined && sampling.strata.length > 0 && metric in sampling.estimands;
  if (closedForm && (!canSample || (estimator === 'auto' && closedForm.preferred))) return 'evaluated';
  if (canSample) return 'sampled';
  throw new InputError(`${subject} cannot be computed with these settings; remove it from metrics`, ['metrics']);
}
