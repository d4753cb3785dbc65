import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { text } from 'node:stream/consumers';
import type { Campaign, CampaignInput, Stop } from '../../shared/campaign/campaign.js';
import { InputError, RunError } from '../../shared/errors.js';
import { hashOf } from '../../shared/json.js';
import type { Result } from '../../shared/result.js';
import { Connection, Unreachable, type ConnectionOptions } from '../../shared/wire/connection.js';
import { bytesOfChunks, chunksOf } from '../../shared/wire/convert.js';
import type { UploadPart } from '../../shared/wire/generated/messages.js';
import { WIRE_LIMITS } from '../../shared/wire/limits.js';
import { pauseBeforeRetry } from '../../shared/wire/pause.js';
import { CAMPAIGNS } from '../../shared/wire/schema.js';
import type { Override } from '../local/load-job.js';
import type { PluginBundle } from '../plugins/evaluate.js';
import { campaignStatusOf, workerStatusOf, type CampaignStatus, type ClusterStatus } from './status.js';

const DEFAULT_WAIT_SECONDS = 10;

export interface ClientOptions extends ConnectionOptions {
  /** How many seconds a call waits for a coordinator that is not up; default: 10. */
  wait?: number;
}

export interface SubmitOptions {
  /** Paths of plugin files, which the cluster must have been started with too, unless it has `--accept-plugins`. */
  plugins?: readonly string[];
  /** Values that replace those of a campaign file. */
  overrides?: readonly Override[];
  /** A whole number from -1000 to 1000; default: 0. A free thread goes to the highest priority that has work for it. */
  priority?: number;
  /** The id of a campaign to go on with instead, at its own priority. It may differ only in its stop. */
  resume?: string;
}

export interface WatchOptions {
  /** Aborting ends the watch, not the campaign. */
  signal?: AbortSignal;
  /** Called when the coordinator is lost; the watch goes on when it is back. */
  onDisconnect?(error: Error): void;
}

/** Calls reject with InputError for a mistake in the request, and RunError when the cluster fails or is out of reach. */
export class ClusterClient {
  private readonly connection: Connection<typeof CAMPAIGNS>;
  private readonly wait: number;

  constructor(options: ClientOptions) {
    this.connection = new Connection(CAMPAIGNS, options);
    this.wait = options.wait ?? DEFAULT_WAIT_SECONDS;
  }

  /** Checks a campaign, or the campaign file at a path, uploads its input files, and resolves to its id. */
  async submit(campaign: CampaignInput | string, options: SubmitOptions = {}): Promise<string> {
    const { priority = 0 } = options;
    if (!Number.isInteger(priority) || Math.abs(priority) > WIRE_LIMITS.priority)
      throw new InputError(`a priority is a whole number from -${WIRE_LIMITS.priority} to ${WIRE_LIMITS.priority}`);
    const [{ jobOf, loadJob }, { loadPlugins }] = await Promise.all([
      import('../local/load-job.js'),
      import('../plugins/load.js'),
    ]);
    const plugins = await loadPlugins(options.plugins);
    const { job, paths } = await (typeof campaign === 'string'
      ? loadJob(campaign, options.overrides, plugins)
      : jobOf(campaign, plugins));
    if (options.resume !== undefined) {
      const stored = await this.results(options.resume);
      checkSameButStop(options.resume, stored.campaign, job.campaign);
      if (stored.plugins.map(({ sha256 }) => sha256).join() !== job.plugins.map(({ sha256 }) => sha256).join())
        throw new InputError(
          `${options.resume} is another campaign: they differ in their plugins. Nothing was changed`,
        );
      return (await this.extend(options.resume, job.campaign.stop)).id;
    }
    const connection = await this.connected();
    const parcels: string[] = [];
    for (const bundle of plugins.bundles) parcels.push(await uploadPlugin(connection, bundle));
    for (const { file, sha256 } of job.inputs) {
      if ((await connection.unary('HasInput', { sha256 })).present) continue;
      await connection.upload('Upload', partsOf(paths[sha256], sha256)).catch((error: unknown) => {
        throw error instanceof InputError ? new InputError(`${file}: ${error.message}`) : error;
      });
    }
    return (
      await connection.unary('Submit', {
        campaignJson: JSON.stringify(job.campaign),
        plugins: job.plugins,
        priority,
        parcels,
      })
    ).id;
  }

  /** The status now, then once a second. The last is that of the campaign's end. */
  async *watch(id: string, { signal, onDisconnect }: WatchOptions = {}): AsyncGenerator<CampaignStatus> {
    const connection = await this.connected();
    for (let seen = false, connected = false; !signal?.aborted; await pauseBeforeRetry(signal)) {
      try {
        for await (const status of connection.download('Watch', { id }, signal)) {
          seen = connected = true;
          yield campaignStatusOf(status);
          if (status.state !== 'RUNNING') return;
        }
      } catch (error) {
        if (signal?.aborted) return;
        if (!(error instanceof Unreachable && seen)) throw error;
        if (connected) onDisconnect?.(error);
        connected = false;
      }
    }
  }

  async status(id: string): Promise<CampaignStatus> {
    for await (const status of this.watch(id)) return status;
    throw new RunError(`the coordinator sent no status of ${id}`);
  }

  async list(): Promise<ClusterStatus> {
    const { campaigns, workers, queueReady, warnings } = await (await this.connected()).unary('List', {});
    return {
      campaigns: campaigns.map(campaignStatusOf),
      workers: workers.map(workerStatusOf),
      queueReady,
      warnings: [...warnings],
    };
  }

  /** The result so far; its `status` says whether it is complete. */
  async results(id: string): Promise<Result> {
    return JSON.parse(await text(bytesOfChunks((await this.connected()).download('Results', { id })))) as Result;
  }

  /** Writes the campaign, with its input files, as a run folder that the local commands open. */
  async download(id: string, folder: string): Promise<void> {
    await (await import('./download-run.js')).downloadRun(await this.connected(), id, folder);
  }

  /** The trials so far are kept. A campaign that has ended stays as it is. */
  async cancel(id: string): Promise<CampaignStatus> {
    return campaignStatusOf(await (await this.connected()).unary('Cancel', { id }));
  }

  /** Tops a campaign up to a new stop; without one, takes up a failed or cancelled campaign where it stopped. */
  async extend(id: string, stop?: Stop): Promise<CampaignStatus> {
    const stopJson = stop ? JSON.stringify(stop) : '';
    return campaignStatusOf(await (await this.connected()).unary('Extend', { id, stopJson }));
  }

  /** Forgets a campaign that has ended. Resolves to the count and size of the uploads that nothing needs any more. */
  async delete(id: string): Promise<{ files: number; bytes: number }> {
    return (await this.connected()).unary('Delete', { id });
  }

  close(): void {
    this.connection.close();
  }

  private async connected(): Promise<Connection<typeof CAMPAIGNS>> {
    await this.connection.settle(this.wait);
    return this.connection;
  }
}

/** A campaign names its input files by their hashes, so an edited file counts too. */
function checkSameButStop(id: string, stored: Campaign, given: Campaign): void {
  const keys = Object.keys({ ...stored, ...given }) as (keyof Campaign)[];
  const differing = keys.filter((key) => key !== 'stop' && hashOf(stored[key] ?? null) !== hashOf(given[key] ?? null));
  if (differing.length === 0) return;
  throw new InputError(
    `${id} is another campaign, "${stored.name}": they differ in ${differing.map((key) => `"${key}"`).join(', ')}. ` +
      'Nothing was changed; only the stop may differ, and input files must be as they were',
  );
}

/** Even a cluster that has the plugin gets it, so that a downloaded run holds its sources. Gives the upload's hash. */
async function uploadPlugin(connection: Connection<typeof CAMPAIGNS>, bundle: PluginBundle): Promise<string> {
  const parcel = (await import('../plugins/parcel.js')).packParcel(bundle);
  const sha256 = createHash('sha256').update(parcel).digest('hex');
  if ((await connection.unary('HasInput', { sha256 })).present) return sha256;
  async function* parts(): AsyncGenerator<UploadPart> {
    for (const { data } of chunksOf(parcel)) yield { sha256, data };
  }
  await connection.upload('Upload', parts()).catch((error: unknown) => {
    throw error instanceof InputError ? new InputError(`${bundle.file}: ${error.message}`) : error;
  });
  return sha256;
}

async function* partsOf(path: string, sha256: string): AsyncGenerator<UploadPart> {
  yield { sha256, data: new Uint8Array() };
  for await (const data of createReadStream(path, { highWaterMark: WIRE_LIMITS.chunkBytes }))
    yield { sha256: '', data: data as Buffer };
}
