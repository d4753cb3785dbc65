/** Carries a run's tasks to the threads of this machine. */
import type { CampaignRun, Progress } from '../../coordinator/campaign-run.js';
import { LiveView, type LiveReading } from '../../coordinator/live-view.js';
import type { Logger } from '../../shared/log.js';
import type { Outcome, Task } from '../../shared/task.js';
import type { ThreadPool } from '../../worker/thread-pool.js';

/** Short, since it is what an interruption loses and what a finished run waits for. */
const SHARD_SECONDS = 0.2;
const SAVE_MILLISECONDS = 500;
/** One thread works alone for this long, since a shorter run is over before a second one has loaded. */
const SOLO_SECONDS = 0.06;

export interface RunProgress extends Progress {
  /** A forecast of the wall-clock time; null until there is something to go on. */
  secondsLeft: number | null;
}

export interface DriveOptions {
  /** Aborting saves what is done and gives a partial result. */
  signal?: AbortSignal;
  onProgress?: (progress: RunProgress) => void;
  /** As `onProgress`, with the estimates so far, until the run is finished. */
  onEstimates?: (progress: RunProgress & LiveReading) => void;
  logger?: Logger;
}

/** Ends when the run is finished or aborted, with everything committed saved. */
export async function drive(
  run: CampaignRun,
  pool: ThreadPool,
  inputs: Record<string, string>,
  { signal, onProgress, onEstimates, logger }: DriveOptions,
): Promise<void> {
  let running = 0;
  let soloSecondsLeft = SOLO_SECONDS;
  let wake = (): void => undefined;
  const arrived: (() => void)[] = [];
  const post = (step: () => void): void => {
    arrived.push(step);
    wake();
  };
  const live = new LiveView(run);
  const report = (): void => {
    const reached = run.progress();
    const { cpuSecondsLeft } = reached;
    const progress = { ...reached, secondsLeft: cpuSecondsLeft === null ? null : cpuSecondsLeft / pool.threads };
    onProgress?.(progress);
    if (!run.finished && !signal?.aborted) onEstimates?.({ ...progress, ...live.read() });
  };
  const finish = (task: Task, outcome: Outcome): void => {
    running--;
    if (outcome.kind === 'trials') soloSecondsLeft -= outcome.seconds;
    const counted = run.commit(task, outcome);
    logger?.debug({ ...task, point: task.point.key, counted }, 'shard done');
  };
  const start = (task: Task): void => {
    running++;
    pool.run({ task, inputs }).then(
      (outcome) => post(() => finish(task, outcome)),
      (error: unknown) =>
        post(() => {
          throw error;
        }),
    );
  };

  let saveDue = false;
  const stop = (): void => wake();
  const timer = setInterval(() => post(() => (saveDue = true)), SAVE_MILLISECONDS);
  signal?.addEventListener('abort', stop);
  try {
    while (!run.finished && !signal?.aborted) {
      const solo = soloSecondsLeft > 0 && !saveDue;
      while (running < (solo ? 1 : pool.threads)) {
        const task = run.take({ seconds: solo ? SOLO_SECONDS : SHARD_SECONDS, threads: pool.threads });
        if (!task) break;
        start(task);
      }
      // Saving comes after the threads are fed, so that they work through the wait for the disk.
      if (saveDue) {
        saveDue = false;
        soloSecondsLeft = 0;
        run.save();
        report();
      }
      if (arrived.length === 0) await new Promise<void>((resolve) => (wake = resolve));
      for (const step of arrived.splice(0)) step();
    }
  } finally {
    clearInterval(timer);
    signal?.removeEventListener('abort', stop);
    run.save();
  }
  report();
}
