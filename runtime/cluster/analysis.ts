import { basename } from 'node:path';
import type { Analyst } from '../../coordinator/cluster/analyst.js';
import type { Job } from '../../shared/campaign/campaign.js';
import type { InputFiles } from '../../shared/campaign/inputs.js';
import { resolveCampaign } from '../../shared/campaign/resolve.js';
import { InputError } from '../../shared/errors.js';
import { ContentFolder } from '../../shared/wire/content-folder.js';
import { parseJson } from '../../shared/wire/convert.js';
import type { Submission } from '../../shared/wire/generated/messages.js';
import { TaskRunner } from '../../worker/task-runner.js';
import type { PluginBundle } from '../plugins/evaluate.js';
import { activatePlugins } from '../plugins/load.js';
import { resultOf } from './stored-result.js';

export interface AnalystSetup {
  uploads: string;
  /** The plugins that the coordinator was started with. */
  plugins: readonly PluginBundle[];
}

/** An analyst that works on the calling thread. */
export function analystOf(setup: AnalystSetup): Analyst {
  const files = uploadedFiles(new ContentFolder(setup.uploads));
  return {
    resolve: (submission) => resolve(submission, setup.plugins, files),
    result: async (record, points) => JSON.stringify(resultOf(record, points)),
    // Prepared anew each time, so that nothing an earlier task left behind can bear on it.
    run: async (task) => new TaskRunner((await activatePlugins(setup.plugins)).catalog, files).run(task),
  };
}

/** A campaign's `file` is only a label here: the content is found by its hash, among the uploads. */
function uploadedFiles(uploads: ContentFolder): InputFiles {
  return {
    async identify({ file, sha256 }) {
      if (sha256 && (await uploads.has(sha256))) return { file: basename(file), sha256 };
      throw new InputError(
        `${file} has not been uploaded, and the coordinator opens no paths; send it with \`faultline submit\``,
      );
    },
    read: (sha256) => uploads.read(sha256),
  };
}

async function resolve(
  { campaignJson, plugins }: Submission,
  own: readonly PluginBundle[],
  files: InputFiles,
): Promise<Job> {
  const missing = plugins.find(({ sha256 }) => !own.some((bundle) => bundle.sha256 === sha256));
  if (missing) {
    throw new InputError(
      `the coordinator lacks the plugin ${missing.file} (SHA-256 ${missing.sha256}); start it and its workers with that very file, or with --accept-plugins`,
    );
  }
  const { catalog } = await activatePlugins(
    own.filter((bundle) => plugins.some(({ sha256 }) => bundle.sha256 === sha256)),
  );
  return resolveCampaign(parseJson(campaignJson, 'the campaign'), { catalog, files, plugins });
}
