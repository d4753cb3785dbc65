import { existsSync } from 'node:fs';
import { homedir, hostname } from 'node:os';
import { join } from 'node:path';
import { STORE_FILE } from '../../coordinator/cluster/data-folder.js';
import { RunError } from '../../shared/errors.js';
import type { Runner } from '../../worker/cluster/shard-worker.js';
import { work, type WorkerContext, type WorkerOptions } from '../../worker/cluster/work.js';
import { loadPlugins } from '../plugins/load.js';
import { startPool } from '../local/pool.js';
import { describeBuild } from './build.js';
import { PluginThreads } from './plugin-threads.js';

export interface WorkerSetup extends Partial<WorkerOptions> {
  threads?: number;
  /** Each thread's heap, in bytes. */
  memory?: number;
  plugin?: readonly string[];
  /** Whether to run the plugins that come with a submission. */
  acceptPlugins?: boolean;
}

/** Hands the catalog and threads to a worker, and runs it until the signal aborts. */
export async function runWorker(setup: WorkerSetup, context: Pick<WorkerContext, 'logger' | 'signal'>): Promise<void> {
  const name = setup.name ?? `${hostname()}:${process.pid}`;
  const cache = setup.cache ?? join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'faultline', 'inputs');
  // A worker may read a coordinator's uploads in place, and must then never evict them.
  const cacheSize = existsSync(join(cache, '..', STORE_FILE)) ? undefined : setup.cacheSize;
  const plugins = await loadPlugins(setup.plugin);
  const memoryMiB = setup.memory && Math.ceil(setup.memory / 2 ** 20);
  const own = startPool(setup.threads, { memoryMiB, plugins: plugins.bundles });
  const sent = new PluginThreads((bundles) => startPool(own.threads, { memoryMiB, plugins: bundles }));
  const runner: Runner = {
    threads: own.threads,
    async run(request, signal, parcels = []) {
      if (parcels.length === 0) return own.run(request, signal);
      // The coordinator offers no such shard to this worker; but the choice is this machine's, not the coordinator's.
      if (!setup.acceptPlugins) throw new RunError('this worker was started without --accept-plugins');
      return sent.using(parcels, (pool) => pool.run(request, signal));
    },
  };
  try {
    await work(
      { ...setup, name, cache, cacheSize },
      { ...context, runner, build: await describeBuild(plugins, setup.acceptPlugins) },
    );
  } finally {
    await Promise.all([own.close(), sent.close()]);
  }
}
