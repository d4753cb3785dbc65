/** Users' own models and schemes. Code is loaded only from where the user says, never from a campaign or a store. */
import { catalog as builtIn } from '../../models/catalog.js';
import { EVERY_MODEL, type DecoderPlugin } from '../../models/parts/codes/added/plugin.js';
import { requireName } from '../../shared/campaign/names.js';
import { InputError, messageOf, RunError } from '../../shared/errors.js';
import type { AddedScheme, Catalog, FileReference, Model } from '../../shared/model.js';
import { describePluginError, evaluateBundle, type PluginBundle } from './evaluate.js';
import type { Plugin } from './kit.js';

export interface LoadedPlugins {
  /** The built-in models and the plugins' own. */
  readonly catalog: Catalog;
  /** In the order of their hashes, so that the order of the flags does not matter. */
  readonly plugins: Required<FileReference>[];
  readonly bundles: readonly PluginBundle[];
}

export async function loadPlugins(files: readonly string[] = []): Promise<LoadedPlugins> {
  if (files.length === 0) return activatePlugins([]);
  const { bundlePlugin } = await import('./bundle.js');
  return activatePlugins(await Promise.all(files.map(bundlePlugin)));
}

export async function activatePlugins(given: readonly PluginBundle[]): Promise<LoadedPlugins> {
  const distinct = new Map(given.map((bundle) => [bundle.sha256, bundle]));
  const bundles = [...distinct.values()].sort((a, b) => (a.sha256 < b.sha256 ? -1 : 1));
  const added = new Map<string, Model>();
  const addedSchemes: AddedScheme[] = [];
  for (const bundle of bundles) {
    const { models = [], schemes = [] } = await contentOf(bundle);
    addedSchemes.push(...schemes);
    for (const model of models) {
      checkModel(model, [...builtIn.ids, ...added.keys()], bundle.path);
      added.set(model.id, model);
    }
  }
  const ids = [...builtIn.ids, ...added.keys()];
  const decoders = addedSchemes.filter((scheme) => scheme?.model === EVERY_MODEL) as (AddedScheme & DecoderPlugin)[];
  const addDecoders = decoders.length > 0 ? (await import('./decoders.js')).decoderAdder(decoders) : undefined;
  for (const id of new Set(addedSchemes.map((scheme) => scheme?.model))) {
    if (id === EVERY_MODEL) continue;
    const model = builtIn.ids.includes(id) ? await builtIn.load(id) : undefined;
    if (!model?.withSchemes)
      throw new InputError(`a plugin has a scheme for "${id}", which takes none; see: faultline new --help`);
    added.set(id, model.withSchemes(addedSchemes.filter((scheme) => scheme.model === id)));
  }
  const load = async (id: string): Promise<Model> => {
    const plain = added.get(requireName('model', id, ids)) ?? (await builtIn.load(id));
    const model = addDecoders?.(plain) ?? plain;
    return bundles.length > 0 ? { ...model, prepare: (point) => tracingPlugins(() => model.prepare(point)) } : model;
  };
  return {
    catalog: { ids, load, hasPlugins: bundles.length > 0 },
    plugins: bundles.map(({ file, sha256 }) => ({ file, sha256 })),
    bundles,
  };
}

/** An error that a plugin's code led to gets its file and line. */
export async function tracingPlugins<Value>(work: () => Value | Promise<Value>): Promise<Value> {
  try {
    return await work();
  } catch (error) {
    const described = error instanceof InputError || error instanceof RunError ? undefined : describePluginError(error);
    throw described ? new RunError(`a plugin failed at ${described}`) : error;
  }
}

/** Throws unless `loaded` are the very plugins that a run was started with. */
export function checkSamePlugins(stored: readonly FileReference[], loaded: readonly PluginBundle[]): void {
  const isSame = ({ sha256 }: FileReference, bundle: PluginBundle): boolean =>
    sha256 === bundle.sha256 || sha256 === bundle.entryHash;
  const missing = stored.find((plugin) => !loaded.some((bundle) => isSame(plugin, bundle)));
  if (missing)
    throw new InputError(
      `this run was made with the plugin ${missing.file} (SHA-256 ${missing.sha256}); pass that very file with --plugin, ` +
        'with the files that it imports unchanged',
    );
  const extra = loaded.find((bundle) => !stored.some((plugin) => isSame(plugin, bundle)));
  if (extra) throw new InputError(`this run was made without the plugin ${extra.file}; leave it out`);
}

async function contentOf(bundle: PluginBundle): Promise<ReturnType<Plugin>> {
  const { pluginKit } = await import('./kit.js');
  try {
    const { default: plugin } = await evaluateBundle(bundle);
    if (typeof plugin !== 'function')
      throw new Error('its default export must be a function that returns { models, schemes }');
    const content = (plugin as Plugin)(pluginKit);
    if (![content?.models, content?.schemes].some(Array.isArray))
      throw new Error('it returns neither models nor schemes, as lists');
    return content;
  } catch (error) {
    throw new InputError(`cannot load the plugin ${bundle.path}: ${describePluginError(error) ?? messageOf(error)}`);
  }
}

function checkModel(model: Model, taken: readonly string[], path: string): void {
  const members = ['id', 'version', 'summary', 'params', 'scheme', 'metrics', 'defaultMetrics', 'prepare'] as const;
  const missing = members.find((member) => model?.[member] === undefined);
  if (missing) throw new InputError(`a model of the plugin ${path} has no "${missing}"`);
  if (taken.includes(model.id))
    throw new InputError(`the plugin ${path} defines "${model.id}", which exists already; choose another id`);
}
