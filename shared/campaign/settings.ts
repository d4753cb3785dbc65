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

export function fillScheme(scheme: WrittenSettings['schemes'][number], index: number, model: Model): SchemeSettings {
  const { name, ...settings } = scheme;
  return { name, ...(plain(check(model.scheme, settings, ['schemes', index])) as object) };
}

/** A model sees the same plain data here as it will on a thread. */
function plain(value: unknown): unknown {
  return JSON.parse(JSON.stringify(value));
}

/** Makes the points of one campaign, and collects their input files. Its methods throw InputError. */
export class PointMaker {
  private readonly identified = new Map<string, Required<FileReference>>();
  /** Points share the objects that no varied key reaches into, and those are checked once. */
  private readonly filled = new WeakMap<object, unknown>();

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
    const params = await this.once(written.params, ['params'], () => fillParams(written.params, this.model));
    const schemes: SchemeSettings[] = [];
    for (const [index, scheme] of written.schemes.entries()) schemes.push(await this.fillScheme(scheme, index));
    return { params, schemes };
  }

  fillScheme(scheme: WrittenSettings['schemes'][number], index = 0): Promise<SchemeSettings> {
    return this.once(scheme, ['schemes', index], () => fillScheme(scheme, index, this.model));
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

  private async once<Value>(written: object, path: (string | number)[], fill: () => Value): Promise<Value> {
    if (!this.filled.has(written))
      this.filled.set(written, await mapFiles(fill(), (file) => this.identify(file), path));
    return this.filled.get(written) as Value;
  }

  private async identify(reference: FileReference): Promise<FileReference> {
    const input = await this.files.identify(reference);
    this.identified.set(`${input.sha256} ${input.file}`, input);
    return input;
  }
}
