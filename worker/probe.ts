/** Points that a question made: see `PointSpec.replicate`. */
import type { PointSpec } from '../shared/campaign/campaign.js';
import { reasonOf } from '../shared/campaign/questions/candidates.js';
import { fillParams, fillScheme } from '../shared/campaign/settings.js';
import { InputError } from '../shared/errors.js';
import type { Evaluation, Experiment, Model, Point, Sampler } from '../shared/model.js';
import type { PointPlan } from '../shared/task.js';

/** The coordinator has no model, so the defaults that follow a question's values are filled in here. */
export async function prepareProbe(model: Model, point: Point, { replicate, schemes }: PointSpec): Promise<Experiment> {
  const params = fillParams(point.params, model);
  const experiment = await model.prepare({
    ...point,
    params,
    schemes: schemes.map((scheme, index) => fillScheme(scheme, index, model, params)),
  });
  // A plugin's experiment may be an instance of a class, whose members a copy would lose.
  return Object.create(experiment, {
    sampler: {
      get: () => experiment.sampler && (replicate ? replicated(experiment.sampler, replicate) : experiment.sampler),
    },
    evaluate: { value: async () => preferringExact((await experiment.evaluate?.()) ?? { schemes: [] }) },
    applies: { value: (scheme: number, metric: string) => experiment.applies?.(scheme, metric) ?? true },
  }) as Experiment;
}

function replicated(sampler: Sampler, replicate: string): Sampler {
  const runBlock: Sampler['runBlock'] = (block, recorder) =>
    sampler.runBlock({ ...block, random: (purpose) => block.random(`${purpose}\0${replicate}`) }, recorder);
  return Object.create(sampler, { runBlock: { value: runBlock } }) as Sampler;
}

/** A search runs hundreds of points, and trials add nothing to a value that is known. */
function preferringExact(evaluation: Evaluation): Evaluation {
  const schemes = evaluation.schemes.map((scheme) => ({
    ...scheme,
    metrics: Object.fromEntries(
      Object.entries(scheme.metrics).map(([name, form]) => {
        const isKnown =
          form?.kind === 'exact' && form.value !== null && (form.error ?? 0) <= 1e-6 * Math.abs(form.value);
        return [name, isKnown ? { ...form, preferred: true } : form];
      }),
    ),
  }));
  return { ...evaluation, schemes };
}

/** Settings that the model will not take are a finding of the search. Any other error is thrown on. */
export function refusalOf(error: unknown, { replicate, schemes }: PointSpec): PointPlan {
  const isAboutSettings = error instanceof InputError && error.path !== undefined && error.path[0] !== 'estimator';
  if (replicate === undefined || !isAboutSettings) throw error;
  return {
    refusal: reasonOf(error),
    canary: 'refused',
    assumptions: [],
    storageOverhead: [],
    evaluation: { schemes: [] },
    sources: schemes.map(() => ({})),
  };
}
