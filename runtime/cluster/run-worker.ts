import { existsSync } from 'node:fs';
import { homedir, hostname } from 'node:os';
import { join } from 'node:path';
import { STORE_FILE } from '../../coordinator/cluster/data-folder.js';
import { work, type WorkerContext, type WorkerOptions } from '../../worker/cluster/work.js';
import { loadPlugins } from '../plugins/load.js';
import { startPool } from '../local/pool.js';
import { describeBuild } from './build.js';

export interface WorkerSetup extends Partial<WorkerOptions> {
  threads?: number;
  /** Each thread's heap, in bytes. */
  memory?: number;
  plugin?: readonly string[];
}

/** Hands the catalog and threads to a worker, and runs it until the signal aborts. */
export async function runWorker(setup: WorkerSetup, context: Pick<WorkerContext, 'logger' | 'signal'>): Promise<void> {
  const name = setup.name ?? `${hostname()}:${process.pid}`;
  const cache = setup.cache ?? join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'faultline', 'inputs');
  // A worker may read a coordinator's uploads in place, and must then never evict them.
  const cacheSize = existsSync(join(cache, '..', STORE_FILE)) ? undefined : setup.cacheSize;
  const plugins = await loadPlugins(setup.plugin);
  const memoryMiB = setup.memory && Math.ceil(setup.memory / 2 ** 20);
  const runner = startPool(setup.threads, { memoryMiB, plugins: plugins.bundles });
  try {
    await work({ ...setup, name, cache, cacheSize }, { ...context, runner, build: await describeBuild(plugins) });
  } finally {
    await runner.close();
  }
}
