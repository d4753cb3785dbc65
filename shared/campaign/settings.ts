import { hashOf } from '../json.js';
import type { Experiment, FileReference, Model } from '../model.js';
import type { PointSpec, SchemeSettings, Settings } from './campaign.js';
import { check } from './check.js';
import { mapFiles, type InputFiles } from './inputs.js';
import { pointOf } from './point.js';

/** Settings as a user may write them. */
export interface WrittenSettings {
  readonly params: Record<string, unknown>;
  readonly schemes: readonly ({ name: string } & Record<string, unknown>)[];
}

export function fillParams(params: unknown, model: Model): Settings['params'] {
  return plain(check(model.params, params, ['params'])) as Settings['params'];
}

/** With filled `params`, the scheme gets the defaults that go with them. */
export function fillScheme(
  scheme: WrittenSettings['schemes'][number],
  index: number,
  model: Model,
  params?: unknown,
): SchemeSettings {
  const { name, ...settings } = scheme;
  return { name, ...(plain(check(schemeSchemaOf(model, params), settings, ['schemes', index])) as object) };
}

function schemeSchemaOf(model: Model, params: unknown): Model['scheme'] {
  return (params === undefined ? undefined : model.schemeFor?.(params)) ?? model.scheme;
}

/** A model sees the same plain data here as it will on a thread. */
function plain(value: unknown): unknown {
  return JSON.parse(JSON.stringify(value));
}

/** Makes the points of one campaign, and collects their input files. Its methods throw InputError. */
export class PointMaker {
  private readonly identified = new Map<string, Required<FileReference>>();
  /** Points share the objects that no varied key reaches into, and those are checked once by each schema. */
  private readonly filled = new WeakMap<object, Map<object, unknown>>();

  constructor(
    readonly model: Model,
    private readonly common: Pick<PointSpec, 'seed' | 'estimator' | 'metrics'>,
    private readonly files: InputFiles,
    private readonly plugins: readonly Required<FileReference>[],
  ) {}

  get inputs(): Required<FileReference>[] {
    return [...this.identified.values()];
  }

  async fill(written: WrittenSettings): Promise<Settings> {
    const params = await this.once(written.params, this.model.params, ['params'], () =>
      fillParams(written.params, this.model),
    );
    const schemes: SchemeSettings[] = [];
    for (const [index, scheme] of written.schemes.entries()) schemes.push(await this.fillScheme(scheme, index, params));
    return { params, schemes };
  }

  fillScheme(scheme: WrittenSettings['schemes'][number], index = 0, params?: unknown): Promise<SchemeSettings> {
    const { model } = this;
    return this.once(scheme, schemeSchemaOf(model, params), ['schemes', index], () =>
      fillScheme(scheme, index, model, params),
    );
  }

  specOf(settings: Settings): PointSpec {
    const identity = this.identityOf(settings);
    return { key: hashOf([identity, this.plugins.map((plugin) => plugin.sha256)]), ...identity };
  }

  async prepare(settings: Settings): Promise<Experiment> {
    return this.model.prepare(pointOf({ key: '', ...this.identityOf(settings) }, this.files));
  }

  private identityOf(settings: Settings): Omit<PointSpec, 'key'> {
    return { model: this.model.id, modelVersion: this.model.version, ...this.common, ...settings };
  }

  private async once<Value>(
    written: object,
    schema: object,
    path: (string | number)[],
    fill: () => Value,
  ): Promise<Value> {
    const bySchema = this.filled.get(written) ?? new Map<object, unknown>();
    this.filled.set(written, bySchema);
    if (!bySchema.has(schema)) bySchema.set(schema, await mapFiles(fill(), (file) => this.identify(file), path));
    return bySchema.get(schema) as Value;
  }

  private async identify(reference: FileReference): Promise<FileReference> {
    const input = await this.files.identify(reference);
    this.identified.set(`${input.sha256} ${input.file}`, input);
    return input;
  }
}
