import { dirname } from 'node:path';
import type { Job } from '../../shared/campaign/campaign.js';
import { overridePaths, withOverride } from '../../shared/campaign/override.js';
import { startsWith } from '../../shared/campaign/paths.js';
import { resolveCampaign } from '../../shared/campaign/resolve.js';
import { located, parseSource } from '../../shared/campaign/source.js';
import { InputError, type CampaignPath } from '../../shared/errors.js';
import { LocalFiles } from './local-files.js';
import { loadPlugins, type LoadedPlugins } from '../plugins/load.js';
import { readText } from './read-text.js';

/** A job, with what this machine needs to run it. */
export interface LoadedJob {
  readonly job: Job;
  /** Content hash to path. */
  readonly paths: Record<string, string>;
  readonly bundles: LoadedPlugins['bundles'];
  /** Says where in the campaign a mistake is; a model may find one only when it runs. */
  locate(error: unknown): unknown;
}

/** A value from the command line that replaces the file's. */
export interface Override {
  readonly flag: string;
  readonly path: string;
  readonly value: unknown;
}

export async function loadJob(
  file: string,
  overrides: readonly Override[] = [],
  plugins?: LoadedPlugins,
): Promise<LoadedJob> {
  const source = parseSource(await readText(file), file);
  let campaign = source.data;
  const flags = overrides.flatMap(({ flag, path: dotted, value }) => {
    try {
      const paths = overridePaths(campaign, dotted);
      campaign = withOverride(campaign, paths, value);
      return paths.map((path) => ({ flag, path }));
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${flag}: ${error.message}`) : error;
    }
  });
  const place = (path: CampaignPath): string =>
    flags.findLast((set) => startsWith(path, set.path))?.flag ?? `${file}:${source.lineOf(path)}`;
  return jobOf(campaign, plugins, dirname(file), place);
}

/** Input files are looked for from `folder`. */
export async function jobOf(
  campaign: unknown,
  loaded?: LoadedPlugins,
  folder = '.',
  place?: (path: CampaignPath) => string,
): Promise<LoadedJob> {
  const { catalog, plugins, bundles } = loaded ?? (await loadPlugins());
  const files = new LocalFiles(folder);
  const locate = (error: unknown): unknown =>
    located(error instanceof InputError && !error.path && place ? new InputError(error.message, []) : error, place);
  try {
    return { job: await resolveCampaign(campaign, { catalog, files, plugins }), paths: files.paths, bundles, locate };
  } catch (error) {
    throw locate(error);
  }
}
