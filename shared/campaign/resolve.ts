/** From what a user wrote to a job: checked, filled in and expanded into points. */
import { hashOf } from '../json.js';
import type { Catalog, FileReference, Model } from '../model.js';
import type { Job, PointSpec, Settings } from './campaign.js';
import { check } from './check.js';
import { commonSettings } from './common-settings.js';
import { checkEnvelope, checkStop, type Envelope } from './envelope.js';
import { mapFiles, type InputFiles } from './inputs.js';
import { keyLabelsOf } from './key-labels.js';
import { requireName } from './names.js';
import { pointOf } from './point.js';
import { atPoint, blameSweep, spelledAxes, sweepAxes, sweepPositions } from './sweep.js';

export interface ResolveContext {
  catalog: Catalog;
  files: InputFiles;
  /** Their hashes become part of every point's identity. */
  plugins?: readonly Required<FileReference>[];
}

/** Throws InputError with the path of the mistake. */
export async function resolveCampaign(given: unknown, { catalog, files, plugins = [] }: ResolveContext): Promise<Job> {
  const envelope = checkEnvelope(given);
  const model = await catalog.load(requireName('model', envelope.model, catalog.ids, ['model']));
  const metrics = checkMetrics(envelope, model);
  const stop = checkStop(envelope.stop, metrics);
  const { seed, estimator, confidence } = envelope;
  const written = { params: envelope.params ?? {}, schemes: envelope.schemes };
  const axes = sweepAxes(written, envelope.sweep ?? {}, model);

  const inputs = new Map<string, Required<FileReference>>();
  const identify = async (reference: FileReference): Promise<FileReference> => {
    const input = await files.identify(reference);
    inputs.set(`${input.sha256} ${input.file}`, input);
    return input;
  };
  const grid = sweepPositions(axes);
  const filled: Settings[] = [];
  const specs: PointSpec[] = [];
  for (const positions of grid) {
    try {
      const settings = await mapFiles(checkSettings(atPoint(written, axes, positions), model), identify);
      const identity = { model: model.id, modelVersion: model.version, seed, estimator, metrics, ...settings };
      const spec: PointSpec = { key: hashOf([identity, plugins.map((plugin) => plugin.sha256)]), ...identity };
      await model.prepare(pointOf(spec, files));
      filled.push(settings);
      specs.push(spec);
    } catch (error) {
      throw blameSweep(error, axes, positions);
    }
  }

  const spelled = spelledAxes(axes, filled);
  const sweep = Object.fromEntries(spelled.map(({ key, values }) => [key, values]));
  const points = grid.map((positions, index) => ({
    sweep: Object.fromEntries(spelled.map(({ key, values }, axis) => [key, values[positions[axis]]])),
    spec: specs[index],
  }));
  const common = commonSettings(atPoint(written, axes, grid[0]), filled) as Settings;
  const { params, schemes } = atPoint(common, spelled, grid[0]);
  const name = envelope.name ?? model.id;
  return {
    campaign: {
      name,
      model: model.id,
      seed,
      params,
      schemes,
      metrics,
      sweep,
      stop,
      estimator,
      confidence,
    },
    modelVersion: model.version,
    metrics: Object.fromEntries(metrics.map((metric) => [metric, model.metrics[metric]])),
    ...keyLabelsOf(model, Object.keys(sweep)),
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
