import { CampaignRun } from '../../coordinator/campaign-run.js';
import type { SweepPart } from '../../coordinator/part.js';
import type { Stop } from '../../shared/campaign/campaign.js';
import { located } from '../../shared/campaign/source.js';
import { InputError, RunError } from '../../shared/errors.js';
import type { Result } from '../../shared/result.js';
import type { ThreadPool } from '../../worker/thread-pool.js';
import { drive, type DriveOptions } from './drive.js';
import type { LoadedJob } from './load-job.js';
import { LocalFiles } from './local-files.js';
import type { PluginBundle } from '../plugins/evaluate.js';
import { checkSamePlugins } from '../plugins/load.js';
import { writeArtifact } from '../folder/artifact.js';
import { RunFolder, usingFolder } from '../folder/run-folder.js';

export interface JobOptions extends DriveOptions {
  /** Only this share of the sweep is run. It needs a folder. */
  part?: SweepPart;
  /** The result is then partial, although this job has done all of its own work. */
  onPartDone?: (part: SweepPart) => void;
}

/** Runs a job. With `out`, it is stored there and goes on from whatever that folder holds of it. */
export function runJob(
  loaded: LoadedJob,
  pool: ThreadPool,
  out: string | undefined,
  options: JobOptions,
): Promise<Result> {
  const { part } = options;
  const points = loaded.job.points.length;
  if (part && part.of > points) {
    throw new InputError(
      `this campaign has ${points} point${points > 1 ? 's' : ''}, too few for ${part.of} parts; use fewer, or share each point's trials with faultline cluster`,
    );
  }
  if (out === undefined) return execute(loaded, pool, undefined, options);
  return usingFolder(new RunFolder(out, 'create'), (folder) => {
    folder.checkAdmits(loaded.job);
    return execute(loaded, pool, folder, options);
  });
}

/** Goes on with a stored run. `newStop` is given the stored stop and the campaign's metrics. */
export function resumeJob(
  out: string,
  newStop: (stop: Stop, metrics: readonly string[]) => Stop,
  plugins: readonly PluginBundle[],
  pool: ThreadPool,
  options: JobOptions,
): Promise<Result> {
  return usingFolder(new RunFolder(out, 'write'), (folder) => {
    const { job, paths, part } = folder.record();
    checkSamePlugins(job.plugins, plugins);
    const campaign = { ...job.campaign, stop: newStop(job.campaign.stop, job.campaign.metrics) };
    return execute(
      { job: { ...job, campaign }, paths: { ...paths }, bundles: plugins, locate: located },
      pool,
      folder,
      { ...options, part },
    );
  });
}

async function execute(
  { job, paths, bundles, locate }: LoadedJob,
  pool: ThreadPool,
  folder: RunFolder | undefined,
  options: JobOptions,
): Promise<Result> {
  const { part } = options;
  try {
    const run = new CampaignRun(job, folder?.store, part);
    if (!run.finished) {
      const files = new LocalFiles(folder?.path, paths);
      for (const input of job.inputs) await files.identify(input);
      await checkCanary(run, pool, paths);
    }
    folder?.store.saveRecord({ job, paths, part });
    const about = { campaign: job.campaign.name, model: job.campaign.model, threads: pool.threads };
    options.logger?.info({ ...about, ...run.progress() }, 'run started');
    await drive(run, pool, paths, options);
    options.logger?.info({ ...about, ...run.progress() }, run.finished ? 'run complete' : 'run stopped');
    if (part && run.finished) options.onPartDone?.(part);
    const result = run.result();
    if (folder) await writeArtifact(folder.path, result, paths, bundles);
    return result;
  } catch (error) {
    throw locate(error);
  }
}

async function checkCanary(run: CampaignRun, pool: ThreadPool, inputs: Record<string, string>): Promise<void> {
  const canary = run.canary();
  if (!canary) return;
  const outcome = await pool.run({ task: canary.task, inputs });
  if (outcome.kind === 'canary' && outcome.canary === canary.expected) return;
  throw new RunError(
    'this machine computes other numbers than the one that began the run, so their trials must not be mixed. ' +
      'Nothing was changed; resume with the same versions of Node.js and Faultline, or run into a new folder. ' +
      '(Faultline 0.1.0 on Node.js 24 or later rounded powers otherwise.)',
  );
}
