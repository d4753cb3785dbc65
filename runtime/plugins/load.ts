/** Users' own models and schemes. Code is loaded only from paths given on this machine, never from a campaign or a store. */
import { basename, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { catalog as builtIn } from '../../models/catalog.js';
import { requireName } from '../../shared/campaign/names.js';
import { InputError, messageOf } from '../../shared/errors.js';
import type { AddedScheme, Catalog, FileReference, Model } from '../../shared/model.js';
import { hashFile } from '../local/local-files.js';
import type { Plugin } from './kit.js';

export interface LoadedPlugins {
  /** The built-in models and the plugins' own. */
  readonly catalog: Catalog;
  /** In the order of their hashes, so that the order of the flags does not matter. */
  readonly plugins: Required<FileReference>[];
  /** Content hash to path. */
  readonly paths: Record<string, string>;
}

export async function loadPlugins(files: readonly string[] = []): Promise<LoadedPlugins> {
  const paths: Record<string, string> = {};
  for (const file of files) paths[await hashFile(resolve(file))] = resolve(file);
  const plugins = Object.keys(paths)
    .sort()
    .map((sha256) => ({ file: basename(paths[sha256]), sha256 }));
  const added = new Map<string, Model>();
  const addedSchemes: AddedScheme[] = [];
  for (const { sha256 } of plugins) {
    const { models = [], schemes = [] } = await importPlugin(paths[sha256], sha256);
    addedSchemes.push(...schemes);
    for (const model of models) {
      checkModel(model, [...builtIn.ids, ...added.keys()], paths[sha256]);
      added.set(model.id, model);
    }
  }
  const ids = [...builtIn.ids, ...added.keys()];
  for (const id of new Set(addedSchemes.map((scheme) => scheme.model))) {
    const model = builtIn.ids.includes(id) ? await builtIn.load(id) : undefined;
    if (!model?.withSchemes)
      throw new InputError(`a plugin has a scheme for "${id}", which takes none; make it with dramRepair`);
    added.set(id, model.withSchemes(addedSchemes.filter((scheme) => scheme.model === id)));
  }
  const load = async (id: string): Promise<Model> => added.get(requireName('model', id, ids)) ?? builtIn.load(id);
  return { catalog: { ids, load }, plugins, paths };
}

/** Throws unless `loaded` are the very plugins that a run was started with. */
export function checkSamePlugins(stored: readonly FileReference[], loaded: readonly FileReference[]): void {
  const missing = stored.find(({ sha256 }) => !loaded.some((plugin) => plugin.sha256 === sha256));
  if (missing)
    throw new InputError(
      `this run was made with the plugin ${missing.file} (SHA-256 ${missing.sha256}); pass that very file with --plugin`,
    );
  const extra = loaded.find(({ sha256 }) => !stored.some((plugin) => plugin.sha256 === sha256));
  if (extra) throw new InputError(`this run was made without the plugin ${extra.file}; leave it out`);
}

async function importPlugin(path: string, sha256: string): Promise<ReturnType<Plugin>> {
  const { pluginKit } = await import('./kit.js');
  try {
    // The hash in the address keeps Node from answering with an earlier version of the file.
    const { default: plugin } = (await import(`${pathToFileURL(path).href}?${sha256}`)) as { default: unknown };
    if (typeof plugin !== 'function')
      throw new Error('its default export must be a function that returns { models, schemes }');
    const content = (plugin as Plugin)(pluginKit);
    if (!Object.values(content ?? {}).some(Array.isArray)) throw new Error('it returns neither models nor schemes');
    return content;
  } catch (error) {
    throw new InputError(`cannot load the plugin ${path}: ${messageOf(error)}`);
  }
}

function checkModel(model: Model, taken: readonly string[], path: string): void {
  const members = ['id', 'version', 'summary', 'params', 'scheme', 'metrics', 'defaultMetrics', 'prepare'] as const;
  const missing = members.find((member) => model?.[member] === undefined);
  if (missing) throw new InputError(`a model of the plugin ${path} has no "${missing}"`);
  if (taken.includes(model.id))
    throw new InputError(`the plugin ${path} defines "${model.id}", which exists already; choose another id`);
}
