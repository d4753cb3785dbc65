/** The functions that programs call. */
import type { Campaign, CampaignInput } from '../../shared/campaign/campaign.js';
import { mapFiles } from '../../shared/campaign/inputs.js';
import type { Result } from '../../shared/result.js';
import type { RunProgress } from './drive.js';
import { jobOf, loadJob } from './load-job.js';
import { loadPlugins } from '../plugins/load.js';
import { startPool } from './pool.js';
import { runJob } from './run-job.js';
import type { CampaignFor, CheckedFor, ModelId, ResultFor } from './typed-campaign.js';

export interface RunOptions {
  /** Default: one per core. */
  threads?: number;
  /** The run folder. Without it nothing is written. */
  out?: string;
  /** Paths of plugin files. */
  plugins?: readonly string[];
  /** Aborting saves what is done and resolves to a result with status `partial`. */
  signal?: AbortSignal;
  onProgress?: (progress: RunProgress) => void;
}

/** Rejects with InputError for a mistake in the campaign, and RunError for a failure such as a full disk. */
export function runCampaign<Id extends ModelId = never>(
  campaign: CampaignFor<NoInfer<Id>> & CheckedFor<Id>,
  options?: RunOptions,
): Promise<ResultFor<Id>>;
export function runCampaign(campaign: CampaignInput, options?: RunOptions): Promise<Result>;
export async function runCampaign(campaign: CampaignInput, options: RunOptions = {}): Promise<Result> {
  const { threads, out, signal, onProgress } = options;
  const plugins = await loadPlugins(options.plugins);
  const loaded = await jobOf(campaign, plugins);
  const pool = startPool(threads, { plugins: plugins.bundles });
  try {
    return await runJob(loaded, pool, out, { signal, onProgress });
  } finally {
    await pool.close();
  }
}

/** Reads and checks a campaign file. Defaults are filled in, and input files get their full paths. */
export async function loadCampaign(file: string, options: Pick<RunOptions, 'plugins'> = {}): Promise<Campaign> {
  const { job, paths } = await loadJob(file, [], await loadPlugins(options.plugins));
  return mapFiles(job.campaign, ({ sha256 = '' }) => ({ file: paths[sha256], sha256 }));
}
