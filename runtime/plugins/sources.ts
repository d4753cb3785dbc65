import { existsSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import type { PluginBundle } from './evaluate.js';

/** The files that a copy of a plugin needs, by their paths from the folder that holds them all. The entry is first. */
export function sourceFilesOf({ path, imports }: PluginBundle): Map<string, string> {
  const files = [path, ...imports.map((file) => resolve(dirname(path), file))];
  const manifests = files.flatMap(
    (file) => /^.*node_modules[/\\](@[^/\\]+[/\\])?[^/\\]+/.exec(file)?.[0].concat(sep, 'package.json') ?? [],
  );
  const all = [...files, ...manifests.filter((file) => existsSync(file))];
  let root = dirname(path);
  while (all.some((file) => relative(root, file).startsWith(`..${sep}`))) root = dirname(root);
  return new Map(all.map((file) => [relative(root, file), file]));
}
