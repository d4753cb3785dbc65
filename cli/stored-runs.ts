import { basename, resolve } from 'node:path';
import type { CampaignRun } from '../coordinator/campaign-run.js';
import { InputError } from '../shared/errors.js';

/** Each run is named by its folder, with the whole path only where that is needed to tell two apart. */
export async function readNamedRuns(folders: readonly string[]): Promise<{ name: string; run: CampaignRun }[]> {
  const paths = folders.map((folder) => resolve(folder));
  const repeated = folders.find((_, index) => paths.indexOf(paths[index]) < index);
  if (repeated !== undefined) throw new InputError(`${repeated} is named twice; name each run once`);
  const { readRun } = await import('../runtime/folder/stored-run.js');
  const short = paths.map((path) => basename(path));
  const names = new Set(short).size === short.length ? short : folders;
  return Promise.all(folders.map(async (folder, at) => ({ name: names[at], run: await readRun(folder) })));
}
