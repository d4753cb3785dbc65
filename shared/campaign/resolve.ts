/** From what a user wrote to a job: checked, filled in and expanded into points. */
import { InputError } from '../errors.js';
import { hashOf, type Json } from '../json.js';
import type { Catalog, FileReference, Model } from '../model.js';
import type { Campaign, Job, PointSpec } from './campaign.js';
import { check } from './check.js';
import { checkEnvelope, checkStop, type Envelope } from './envelope.js';
import { mapFiles, type InputFiles } from './inputs.js';
import { requireName } from './names.js';
import { spelledAs, valueAt } from './paths.js';
import { pointOf } from './point.js';
import { atPoint, blameSweep, sweepAxes, sweepPositions, type SweepAxis } from './sweep.js';

export interface ResolveContext {
  catalog: Catalog;
  files: InputFiles;
  /** Their hashes become part of every point's identity. */
  plugins?: readonly Required<FileReference>[];
}

type Settings = Pick<Campaign, 'params' | 'schemes'>;

/** Throws InputError with the path of the mistake. */
export async function resolveCampaign(given: unknown, { catalog, files, plugins = [] }: ResolveContext): Promise<Job> {
  const envelope = checkEnvelope(given);
  const model = await catalog.load(requireName('model', envelope.model, catalog.ids, ['model']));
  const metrics = checkMetrics(envelope, model);
  const stop = checkStop(envelope.stop, metrics);
  const { seed, estimator, confidence } = envelope;
  const axes = sweepAxes(envelope, envelope.sweep ?? {});

  const inputs = new Map<string, Required<FileReference>>();
  const identify = async (reference: FileReference): Promise<FileReference> => {
    const input = await files.identify(reference);
    inputs.set(`${input.sha256} ${input.file}`, input);
    return input;
  };
  let first: Settings | undefined;
  const points: Job['points'][number][] = [];
  const sweep: Campaign['sweep'] = {};
  for (const positions of sweepPositions(axes)) {
    try {
      // Later points start from the filled-in first one, as they will when the result's campaign is run again.
      const settings = await mapFiles(checkSettings(atPoint(first ?? envelope, axes, positions), model), identify);
      first ??= settings;
      const identity = { model: model.id, modelVersion: model.version, seed, estimator, metrics, ...settings };
      const spec: PointSpec = { key: hashOf([identity, plugins.map((plugin) => plugin.sha256)]), ...identity };
      await model.prepare(pointOf(spec, files));
      const swept = axes.map((axis) => [keyOf(axis, settings), valueAt(settings, axis.path) as Json] as const);
      swept.forEach(([key, value], index) => ((sweep[key] ??= [])[positions[index]] = value));
      points.push({ sweep: Object.fromEntries(swept), spec });
    } catch (error) {
      throw blameSweep(error, axes, positions);
    }
  }
  refuseRepeats(axes, sweep);

  const { params, schemes } = points[0].spec;
  const name = envelope.name ?? model.id;
  return {
    campaign: {
      name,
      model: model.id,
      seed,
      params,
      schemes: [...schemes],
      metrics,
      sweep,
      stop,
      estimator,
      confidence,
    },
    modelVersion: model.version,
    metrics: Object.fromEntries(metrics.map((metric) => [metric, model.metrics[metric]])),
    inputs: [...inputs.values()],
    plugins,
    points,
  };
}

function checkMetrics(envelope: Envelope, model: Model): string[] {
  const known = Object.keys(model.metrics);
  if (envelope.metrics) {
    return [
      ...new Set(envelope.metrics.map((metric, index) => requireName('metric', metric, known, ['metrics', index]))),
    ];
  }
  const target = envelope.stop?.metric;
  const targets = target === undefined ? [] : [requireName('metric', target, known, ['stop', 'metric'])];
  return [...new Set([...targets, ...model.defaultMetrics])];
}

function checkSettings(given: unknown, model: Model): Settings {
  const { params, schemes } = given as Envelope;
  const checked = {
    params: check(model.params, params ?? {}, ['params']),
    schemes: schemes.map(({ name, ...settings }, index) => ({
      name,
      ...(check(model.scheme, settings, ['schemes', index]) as object),
    })),
  };
  // A model sees the same plain data here as it will on a thread.
  return JSON.parse(JSON.stringify(checked)) as Settings;
}

/** The sweep's key in the model's own spelling. */
function keyOf(axis: SweepAxis, settings: Settings): string {
  const [head, ...rest] = spelledAs(settings, axis.path);
  if (head === 'schemes') return [head, settings.schemes[Number(rest[0])].name, ...rest.slice(1)].join('.');
  return (/^params\./i.test(axis.key) ? [head, ...rest] : rest).join('.');
}

function refuseRepeats(axes: readonly SweepAxis[], sweep: Campaign['sweep']): void {
  Object.values(sweep).forEach((values, index) => {
    const seen = new Set<string>();
    const repeat = values.findIndex((value) => seen.size === seen.add(hashOf([value])).size);
    if (repeat >= 0) throw new InputError('this value is listed twice; remove one', ['sweep', axes[index].key, repeat]);
  });
}
