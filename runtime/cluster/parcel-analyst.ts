import { readFile } from 'node:fs/promises';
import type { Analyst } from '../../coordinator/cluster/analyst.js';
import type { PointChanges, RunRecord } from '../../coordinator/store.js';
import type { Job } from '../../shared/campaign/campaign.js';
import { InputError } from '../../shared/errors.js';
import type { Outcome, Task } from '../../shared/task.js';
import { ContentFolder } from '../../shared/wire/content-folder.js';
import type { Submission } from '../../shared/wire/generated/messages.js';
import { openParcel } from '../plugins/parcel.js';
import type { AnalystSetup } from './analysis.js';
import { PluginThreads } from './plugin-threads.js';
import { ThreadAnalyst } from './thread-analyst.js';

/** Chooses whose code checks a campaign: the coordinator's own plugins or, where that is allowed, those sent with it. */
export class ParcelAnalyst implements Analyst {
  private readonly own: ThreadAnalyst;
  private readonly uploads: ContentFolder;
  /** Absent unless the operator allows sent code to run. */
  private readonly sent: PluginThreads<ThreadAnalyst> | undefined;

  constructor(
    private readonly setup: AnalystSetup,
    acceptsPlugins: boolean,
  ) {
    this.own = new ThreadAnalyst(setup);
    this.uploads = new ContentFolder(setup.uploads);
    if (acceptsPlugins) this.sent = new PluginThreads((plugins) => new ThreadAnalyst({ ...setup, plugins }));
  }

  async resolve(given: Submission, signal?: AbortSignal): Promise<Job> {
    const { plugins, parcels: uploads } = given;
    if (uploads.length === 0) return this.own.resolve(given, signal);
    const isOwn = plugins.every(({ sha256 }) => this.setup.plugins.some((bundle) => bundle.sha256 === sha256));
    const run = !isOwn && this.sent !== undefined;
    // This is also where a plugin that may not run here is refused, before its upload is opened.
    const checked = run ? undefined : await this.own.resolve(given, signal);
    await this.checkParcels(given);
    const job = checked ?? (await this.using(uploads, (analyst) => analyst.resolve(given, signal)));
    return { ...job, parcels: { uploads, run } };
  }

  result(record: RunRecord, points: readonly PointChanges[], signal?: AbortSignal): Promise<string> {
    return this.own.result(record, points, signal);
  }

  run(task: Task, signal?: AbortSignal, parcels: readonly string[] = []): Promise<Outcome> {
    return this.using(parcels, (analyst) => analyst.run(task, signal));
  }

  async close(): Promise<void> {
    await Promise.all([this.own.close(), this.sent?.close()]);
  }

  private async checkParcels({ plugins, parcels }: Submission): Promise<void> {
    if (parcels.length !== plugins.length) throw new InputError('a submission has one parcel for each plugin, or none');
    for (const [index, { file, sha256 }] of plugins.entries()) {
      const upload = parcels[index];
      const json = (await this.uploads.has(upload)) ? await readFile(this.uploads.pathOf(upload), 'utf8') : undefined;
      if (json === undefined || openParcel(json).bundle.sha256 !== sha256)
        throw new InputError(`the plugin ${file} has not been uploaded; send it with \`faultline submit --plugin\``);
    }
  }

  private using<Value>(parcels: readonly string[], use: (analyst: Analyst) => Promise<Value>): Promise<Value> {
    if (parcels.length === 0) return use(this.own);
    const paths = parcels.map((sha256) => this.uploads.pathOf(sha256));
    return (
      this.sent?.using(paths, use) ??
      Promise.reject(new InputError('this coordinator runs no plugins that are sent to it'))
    );
  }
}
