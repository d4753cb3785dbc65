import type { Piscina } from 'piscina';
import { codeOf, InputError, RunError, type CampaignPath } from '../shared/errors.js';
import type { Outcome, Task } from '../shared/task.js';
import { startThreads } from './threads.js';

export interface ThreadRequest {
  readonly task: Task;
  /** Content hash to local path, for the task's input files. */
  readonly inputs: Readonly<Record<string, string>>;
}

/** An error loses its class between threads, so the ones that users see travel as data. */
export type ThreadReply =
  | { readonly outcome: Outcome }
  | { readonly error: 'InputError' | 'RunError'; readonly message: string; readonly path?: CampaignPath };

export interface PoolOptions {
  threads: number;
  /** A module whose default export answers a ThreadRequest. It is what hands the catalog to the threads. */
  filename: string;
  workerData?: unknown;
  /** The heap of each thread. */
  memoryMiB?: number;
}

export class ThreadPool {
  readonly threads: number;
  private readonly pool: Piscina<ThreadRequest, ThreadReply>;

  constructor({ threads, filename, workerData, memoryMiB }: PoolOptions) {
    this.threads = threads;
    this.pool = startThreads({
      filename,
      // The others start when there is work for them, so that a short run does not wait while they load.
      minThreads: 1,
      idleTimeout: Infinity,
      maxThreads: threads,
      workerData,
      resourceLimits: memoryMiB === undefined ? undefined : { maxOldGenerationSizeMb: memoryMiB },
    });
  }

  /** Aborting ends the thread, so even a trial of minutes stops at once. */
  async run(request: ThreadRequest, signal?: AbortSignal): Promise<Outcome> {
    const reply = await this.pool.run(request, { signal }).catch((error: unknown) => {
      throw codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? new RunError('a thread ran out of memory') : error;
    });
    if ('outcome' in reply) return reply.outcome;
    throw reply.error === 'InputError' ? new InputError(reply.message, reply.path) : new RunError(reply.message);
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }
}
