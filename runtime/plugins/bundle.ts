/** Turns a plugin, in TypeScript or JavaScript and with all that it imports, into one module with one hash. */
import { createHash } from 'node:crypto';
import { readFile, realpath } from 'node:fs/promises';
import { basename, dirname, relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, transform, type BuildFailure, type Plugin as BuildPlugin } from 'esbuild';
import { InputError, messageOf } from '../../shared/errors.js';
import { hashFile } from '../local/local-files.js';
import { GUARDED, type PluginBundle } from './evaluate.js';

export async function bundlePlugin(file: string): Promise<PluginBundle> {
  const entryHash = await hashFile(resolve(file));
  const path = await realpath(file);
  const folder = dirname(path);
  const { outputFiles, metafile } = await build({
    entryPoints: [path],
    absWorkingDir: folder,
    outfile: 'bundle.js',
    bundle: true,
    write: false,
    metafile: true,
    sourcemap: 'external',
    sourcesContent: false,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    // A tsconfig.json nearby would change the code without changing the hash.
    tsconfigRaw: {},
    external: ['faultline', '*.node'],
    logLevel: 'silent',
    plugins: [guardOwnFiles],
  }).catch((error: unknown) => {
    throw new InputError(`cannot load the plugin ${resolve(file)}: ${describeFailure(error)}`);
  });
  const imported = Object.keys(metafile.inputs)
    .filter((input) => resolve(folder, input) !== path && !input.startsWith('(disabled)'))
    .sort();
  const hashes = await Promise.all(imported.map((input) => hashFile(resolve(folder, input))));
  const [map, code] = outputFiles.map(({ text }) => text);
  return {
    file: basename(file),
    sha256: imported.length === 0 ? entryHash : hashOfParts(entryHash, imported, hashes),
    entryHash,
    path,
    imports: imported.map((input) => relative(folder, resolve(folder, input)).replaceAll(sep, '/')),
    code,
    map,
  };
}

/** Where packages are installed differs between machines, so their paths count from node_modules. */
function hashOfParts(entryHash: string, names: readonly string[], hashes: readonly string[]): string {
  const parts = names.map((name, index) => `${name.replace(/^.*node_modules\//, '')} ${hashes[index]}`);
  return createHash('sha256')
    .update([entryHash, ...parts.sort()].join('\n'))
    .digest('hex');
}

/** Packages are left alone: many read the clock as they load, to no effect. */
const guardOwnFiles: BuildPlugin = {
  name: 'guard',
  setup({ onLoad, initialOptions }) {
    onLoad({ filter: /\.[cm]?[jt]s$/ }, async ({ path }) => {
      const sourcefile = relative(initialOptions.absWorkingDir ?? '.', path);
      if (sourcefile.split(sep).includes('node_modules')) return undefined;
      const { code } = await transform(await readFile(path, 'utf8'), {
        loader: path.endsWith('ts') ? 'ts' : 'js',
        sourcefile: basename(path),
        sourcemap: 'inline',
        define: {
          ...GUARDED,
          'import.meta.url': JSON.stringify(pathToFileURL(path).href),
          'import.meta.dirname': JSON.stringify(dirname(path)),
          'import.meta.filename': JSON.stringify(path),
        },
      }).catch((error: unknown) => {
        throw new Error(describeFailure(error));
      });
      return { contents: code, loader: 'js' };
    });
  },
};

function describeFailure(error: unknown): string {
  const first = (error as Partial<BuildFailure>).errors?.at(0);
  if (!first) return messageOf(error);
  const { location, pluginName, text } = first;
  if (!location || pluginName) return text;
  // The lines of an import that cannot be found are those of the transformed file.
  return text.startsWith('Could not resolve')
    ? `${location.file}: ${text}`
    : `${location.file}:${location.line}: ${text}`;
}
