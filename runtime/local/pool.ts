import { InputError } from '../../shared/errors.js';
import { ThreadPool } from '../../worker/thread-pool.js';
import type { PluginBundle } from '../plugins/evaluate.js';
import { threadOptions } from '../thread-options.js';
import { usableCores } from './cores.js';

const MOST_THREADS = 1024;

export interface ThreadSetup {
  /** The heap of each thread. */
  memoryMiB?: number;
  plugins?: readonly PluginBundle[];
}

/** Threads that hold the catalog. The first starts loading at once. */
export function startPool(
  threads = Math.min(usableCores(), MOST_THREADS),
  { memoryMiB, plugins = [] }: ThreadSetup = {},
): ThreadPool {
  if (!Number.isInteger(threads) || threads < 1 || threads > MOST_THREADS) {
    throw new InputError(`threads must be a whole number from 1 to ${MOST_THREADS}, but is ${threads}`);
  }
  return new ThreadPool({
    threads,
    memoryMiB,
    ...threadOptions({ module: 'runtime/local/answer-task.js', setup: plugins }),
  });
}
