/** What a coordinator's side threads run. */
import { basename } from 'node:path';
import { Piscina } from 'piscina';
import { CampaignRun } from '../../coordinator/campaign-run.js';
import type { PointChanges, RunRecord } from '../../coordinator/store.js';
import type { Job, PointSpec } from '../../shared/campaign/campaign.js';
import type { InputFiles } from '../../shared/campaign/inputs.js';
import { resolveCampaign } from '../../shared/campaign/resolve.js';
import { located } from '../../shared/campaign/source.js';
import { InputError, messageOf } from '../../shared/errors.js';
import { ContentFolder } from '../../shared/wire/content-folder.js';
import { parseJson } from '../../shared/wire/convert.js';
import type { Submission } from '../../shared/wire/generated/messages.js';
import { TaskRunner } from '../../worker/task-runner.js';
import type { PluginBundle } from '../plugins/evaluate.js';
import { activatePlugins } from '../plugins/load.js';

export interface AnalystSetup {
  uploads: string;
  /** The plugins that the coordinator was started with. */
  plugins: readonly PluginBundle[];
}

const setup = Piscina.workerData as AnalystSetup;
const uploads = new ContentFolder(setup.uploads);

/** A campaign's `file` is only a label here: the content is found by its hash, among the uploads. */
const files: InputFiles = {
  async identify({ file, sha256 }) {
    if (sha256 && (await uploads.has(sha256))) return { file: basename(file), sha256 };
    throw new InputError(
      `${file} has not been uploaded, and the coordinator opens no paths; send it with \`faultline submit\``,
    );
  },
  read: (sha256) => uploads.read(sha256),
};

/** An error loses its class between threads, so a mistake travels as data. */
export async function resolve({ campaignJson, plugins }: Submission): Promise<{ job: Job } | { mistake: string }> {
  try {
    const missing = plugins.find(({ sha256 }) => !setup.plugins.some((own) => own.sha256 === sha256));
    if (missing) {
      throw new InputError(
        `the coordinator lacks the plugin ${missing.file} (SHA-256 ${missing.sha256}); start it and its workers with that very file`,
      );
    }
    const { catalog } = await activatePlugins(
      setup.plugins.filter((own) => plugins.some(({ sha256 }) => own.sha256 === sha256)),
    );
    return { job: await resolveCampaign(parseJson(campaignJson, 'the campaign'), { catalog, files, plugins }) };
  } catch (error) {
    if (error instanceof InputError) return { mistake: messageOf(located(error)) };
    throw error;
  }
}

export function result({ record, points }: { record: RunRecord; points: readonly PointChanges[] }): string {
  const byKey = new Map(points.map((point) => [point.key, point]));
  const readOnly = (): never => {
    throw new Error('a copy of a run takes no changes');
  };
  const run = new CampaignRun(record.job, {
    loadRecord: () => record,
    loadPlan: (key) => byKey.get(key)?.plan,
    loadSegments: (key) => [...(byKey.get(key)?.segments ?? [])],
    saveRecord: readOnly,
    savePoints: readOnly,
  });
  return JSON.stringify(run.result(record.ended?.status));
}

export async function canary(point: PointSpec): Promise<string> {
  const { catalog } = await activatePlugins(setup.plugins);
  return (await new TaskRunner(catalog, files).prepare(point)).canary();
}
