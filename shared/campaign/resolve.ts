/** From what a user wrote to a job: checked, filled in and expanded into points. */
import type { Catalog, FileReference, Model } from '../model.js';
import type { Campaign, Job, Settings } from './campaign.js';
import { commonSettings } from './common-settings.js';
import { checkEnvelope, checkStop, type Envelope } from './envelope.js';
import type { InputFiles } from './inputs.js';
import { keyLabelsOf } from './key-labels.js';
import { withOtherMistakes } from './mistakes.js';
import { requireName } from './names.js';
import { QuestionResolver } from './questions/resolver.js';
import { asksQuestion } from './questions/schema.js';
import { PointMaker } from './settings.js';
import { atPoint, blameSweep, spelledAxes, sweepAxes, sweepPositions } from './sweep.js';

export interface ResolveContext {
  catalog: Catalog;
  files: InputFiles;
  /** Their hashes become part of every point's identity. */
  plugins?: readonly Required<FileReference>[];
}

/** Throws InputError with the path of the mistake. */
export function resolveCampaign(given: unknown, context: ResolveContext): Promise<Job> {
  return jobOf(given, context).catch(async (error: unknown) => {
    throw await withOtherMistakes(error, given, context.catalog);
  });
}

async function jobOf(given: unknown, { catalog, files, plugins = [] }: ResolveContext): Promise<Job> {
  const envelope = checkEnvelope(given);
  const model = await catalog.load(requireName('model', envelope.model, catalog.ids, ['model']));
  const questions = asksQuestion(envelope) ? new QuestionResolver(envelope, model) : undefined;
  const metrics = checkMetrics(envelope, model, questions?.metrics ?? []);
  const stop = checkStop(envelope.stop, metrics, questions && (questions.metrics.at(0) ?? metrics[0]));
  const { seed, estimator, confidence } = envelope;
  const maker = new PointMaker(model, { seed, estimator, metrics }, files, plugins);
  const listed = { params: envelope.params ?? {}, schemes: envelope.schemes };
  const written = (await questions?.settingsOf(listed, maker)) ?? listed;
  const axes = sweepAxes(written, envelope.sweep ?? {}, model);
  const grid = sweepPositions(axes);
  questions?.checkSweep(axes, grid.length);

  const filled: Settings[] = [];
  for (const positions of grid) {
    try {
      const point = atPoint(written, axes, positions);
      const settings = await (questions?.fill(point, maker) ?? maker.fill(point));
      if (!questions) await maker.prepare(settings);
      filled.push(settings);
    } catch (error) {
      throw blameSweep(error, axes, positions);
    }
  }

  const spelled = spelledAxes(axes, filled, questions?.variations);
  const first = atPoint(written, axes, grid[0]);
  const common = questions?.commonSettings(first, filled) ?? (commonSettings(first, filled) as Settings);
  const { params, schemes } = atPoint(common, spelled, grid[0]);
  const campaign: Campaign = {
    name: envelope.name ?? model.id,
    model: model.id,
    seed,
    params,
    schemes,
    metrics,
    sweep: Object.fromEntries(spelled.map(({ key, values }) => [key, values])),
    stop,
    estimator,
    confidence,
  };
  const job: Job = {
    campaign,
    modelVersion: model.version,
    metrics: Object.fromEntries(metrics.map((metric) => [metric, model.metrics[metric]])),
    ...keyLabelsOf(model, [...Object.keys(campaign.sweep), ...(envelope.solve ? [envelope.solve.for] : [])]),
    inputs: maker.inputs,
    plugins,
    points: grid.map((positions, index) => ({
      sweep: Object.fromEntries(spelled.map(({ key, values }, axis) => [key, values[positions[axis]]])),
      spec: maker.specOf(filled[index]),
    })),
  };
  return questions?.addTo(job) ?? job;
}

/** `asked` are the metrics that a question rests on. They join those listed, and take the place of the defaults. */
function checkMetrics(envelope: Envelope, model: Model, asked: readonly string[]): string[] {
  const known = Object.keys(model.metrics);
  const listed = envelope.metrics?.map((metric, index) => requireName('metric', metric, known, ['metrics', index]));
  if (listed) return [...new Set([...listed, ...asked])];
  const target = envelope.stop?.metric;
  const targets = target === undefined ? [] : [requireName('metric', target, known, ['stop', 'metric'])];
  return [...new Set([...targets, ...(asked.length > 0 ? asked : model.defaultMetrics)])];
}
