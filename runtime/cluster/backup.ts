import { existsSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { STORE_FILE, uploadsFolder, uploadsOf } from '../../coordinator/cluster/data-folder.js';
import { lockFolder } from '../../coordinator/folder-lock.js';
import { Store } from '../../coordinator/store.js';
import { InputError, RunError } from '../../shared/errors.js';
import { ContentFolder } from '../../shared/wire/content-folder.js';

const PARTIAL_STORE = `${STORE_FILE}.partial`;

/**
 * Copies a data folder, which a coordinator may be using, to one that a coordinator can start from. The store gets its
 * name last, so a backup that was cut short cannot pass for a whole one.
 */
export async function backUp(data: string, out: string): Promise<{ campaigns: number; files: number }> {
  if (!existsSync(join(data, STORE_FILE)))
    throw new InputError(`${data} is not a coordinator's data folder; name that with --data, on its own machine`);
  const unlock = lockFolder(out);
  try {
    if (readdirSync(out).some((name) => !['lock', 'inputs', PARTIAL_STORE].includes(name)))
      throw new InputError(`${out} is not empty, and nothing was changed; choose a new folder`);
    const partial = join(out, PARTIAL_STORE);
    rmSync(partial, { force: true });
    usingStore(join(data, STORE_FILE), (store) => store.copyTo(partial));
    const jobs = usingStore(partial, (store) => store.runIds().map((id) => store.run(id).loadRecord()?.job));
    const hashes = new Set(jobs.flatMap((job) => (job ? uploadsOf(job) : [])));
    const [from, to] = [data, out].map((folder) => new ContentFolder(uploadsFolder(folder)));
    for (const sha256 of hashes) {
      if (!existsSync(from.pathOf(sha256)))
        throw new RunError(`${from.pathOf(sha256)} is missing; if a campaign was deleted just now, back up again`);
      if (!(await to.has(sha256))) await to.put(sha256, from.read(sha256));
    }
    renameSync(partial, join(out, STORE_FILE));
    return { campaigns: jobs.length, files: hashes.size };
  } finally {
    unlock();
  }
}

function usingStore<Value>(file: string, use: (store: Store) => Value): Value {
  const store = new Store(file);
  try {
    return use(store);
  } finally {
    store.close();
  }
}
