import type { Piscina } from 'piscina';
import type { Analyst } from '../../coordinator/cluster/analyst.js';
import type { PointChanges, RunRecord } from '../../coordinator/store.js';
import type { Job } from '../../shared/campaign/campaign.js';
import { codeOf, InputError, RunError } from '../../shared/errors.js';
import type { Outcome, Task } from '../../shared/task.js';
import type { Submission } from '../../shared/wire/generated/messages.js';
import { startThreads } from '../../worker/threads.js';
import { threadOptions } from '../thread-options.js';
import type { AnalystSetup } from './analysis.js';
import type { Calls } from './analyst-calls.js';

const THREADS = 4;
const IDLE_MILLISECONDS = 60_000;

/** A model that hangs or fills its heap while a campaign is checked takes down one of these threads, and no more. */
export class ThreadAnalyst implements Analyst {
  private readonly pool: Piscina;

  constructor(setup: AnalystSetup) {
    this.pool = startThreads({
      ...threadOptions({ module: 'runtime/cluster/analyst-calls.js', setup }),
      // One stays loaded, so that a submission does not wait for it.
      minThreads: 1,
      maxThreads: THREADS,
      idleTimeout: IDLE_MILLISECONDS,
    });
  }

  async resolve(submission: Submission, signal?: AbortSignal): Promise<Job> {
    const reply = await this.call('resolve', submission, signal);
    if ('error' in reply) throw new InputError(reply.error);
    return reply.job;
  }

  result(record: RunRecord, points: readonly PointChanges[], signal?: AbortSignal): Promise<string> {
    return this.call('result', { record, points }, signal);
  }

  run(task: Task, signal?: AbortSignal): Promise<Outcome> {
    return this.call('run', task, signal);
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }

  private async call<Name extends keyof Calls>(
    name: Name,
    request: Parameters<Calls[Name]>[0],
    signal?: AbortSignal,
  ): Promise<Awaited<ReturnType<Calls[Name]>>> {
    try {
      return (await this.pool.run({ name, request }, { signal })) as Awaited<ReturnType<Calls[Name]>>;
    } catch (error) {
      if (signal?.aborted) throw new RunError('it was given up');
      if (codeOf(error) !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
      throw new RunError('the coordinator ran out of memory on this campaign; split it');
    }
  }
}
