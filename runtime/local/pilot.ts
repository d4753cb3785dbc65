import { CampaignRun } from '../../coordinator/campaign-run.js';
import { range } from '../../shared/numerics/arrays.js';
import type { ThreadPool } from '../../worker/thread-pool.js';
import type { LoadedJob } from './load-job.js';

const PILOT_POINTS = 6;
const PILOT_SECONDS = 3;
/** A solver or a single trial that takes longer than this is not waited for. */
const PATIENCE_SECONDS = 30;

export interface Forecast {
  cpuSeconds: number;
  /** True when the pilot ran out of patience, so that the campaign takes longer than `cpuSeconds`. */
  atLeast: boolean;
}

/** Runs a few points, spread over the sweep, for a few seconds on one thread, and scales up. Nothing is stored. */
export async function forecast({ job, paths: inputs, locate }: LoadedJob, pool: ThreadPool): Promise<Forecast> {
  // A search does not know its own length, so only a whole one says anything.
  const count = job.questions ? 1 : Math.min(PILOT_POINTS, job.points.length);
  const points = range(count).map(
    (index) => job.points[job.questions ? 0 : Math.floor(((index + 0.5) * job.points.length) / count)],
  );
  const run = new CampaignRun({ ...job, points });
  const signal = AbortSignal.timeout(1000 * PATIENCE_SECONDS);
  let started = performance.now();
  const elapsed = (): number => (performance.now() - started) / 1000;
  try {
    // The thread's own start-up is paid once, and must not be scaled with the sweep.
    if (!job.questions) await pool.run({ task: { kind: 'canary', point: points[0].spec }, inputs }, signal);
    started = performance.now();
    const known = (): boolean =>
      !job.questions &&
      run.points.every(
        (point) =>
          point.finished || (Number.isFinite(point.sampling?.judgement.expectedTrials) && point.spent.trials > 0),
      );
    while (elapsed() < PILOT_SECONDS || !known()) {
      const task = run.take({ seconds: 0.1, threads: 1 });
      if (!task) break;
      run.commit(task, await pool.run({ task, inputs }, signal));
    }
  } catch (error) {
    if (!signal.aborted) throw locate(error);
    return { cpuSeconds: elapsed(), atLeast: true };
  }
  return {
    cpuSeconds: ((elapsed() + (run.progress(0).cpuSecondsLeft ?? 0)) * job.points.length) / count,
    atLeast: false,
  };
}
