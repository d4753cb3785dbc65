import type { PointSpec } from '../../shared/campaign/campaign.js';
import { mapFiles } from '../../shared/campaign/inputs.js';
import { Unreachable, type Connection } from '../../shared/wire/connection.js';
import type { ContentFolder } from '../../shared/wire/content-folder.js';
import { bytesOfChunks } from '../../shared/wire/convert.js';
import type { Logger } from '../../shared/log.js';
import { pauseBeforeRetry } from '../../shared/wire/pause.js';
import type { WORKERS } from '../../shared/wire/schema.js';

const KEPT_POINTS = 256;

export interface ReadyPoint {
  readonly spec: PointSpec;
  /** Content hash to the path in the cache. */
  readonly inputs: Record<string, string>;
}

/** Fetches each point and input file once, however many threads want it. */
export class PointCache {
  private readonly specs = new Map<string, Promise<PointSpec>>();
  private readonly arriving = new Map<string, Promise<void>>();

  constructor(
    private readonly connection: Connection<typeof WORKERS>,
    private readonly files: ContentFolder,
    private readonly logger: Logger,
    private readonly signal: AbortSignal,
  ) {}

  async get(campaign: string, point: string): Promise<ReadyPoint> {
    const spec = await this.specOf(campaign, point);
    const inputs: Record<string, string> = {};
    // The files are looked for every time, so a cache may be emptied under a running worker.
    await mapFiles([spec.params, spec.schemes], async (reference) => {
      const { sha256 = '' } = reference;
      await this.fetchInput(sha256);
      inputs[sha256] = this.files.pathOf(sha256);
      return reference;
    });
    return { spec, inputs };
  }

  private specOf(campaign: string, point: string): Promise<PointSpec> {
    const name = `${campaign} ${point}`;
    const known = this.specs.get(name);
    if (known) return known;
    const fetched = this.persist(() => this.connection.unary('FetchPoint', { campaign, point })).then(
      ({ specJson }) => JSON.parse(specJson) as PointSpec,
    );
    fetched.catch(() => this.specs.delete(name));
    const [oldest] = this.specs.set(name, fetched).keys();
    if (this.specs.size > KEPT_POINTS) this.specs.delete(oldest);
    return fetched;
  }

  private fetchInput(sha256: string): Promise<void> {
    const fetch = async (): Promise<void> => {
      if (await this.files.has(sha256)) return;
      await this.files.put(sha256, bytesOfChunks(this.connection.download('FetchInput', { sha256 }, this.signal)));
      this.logger.info({ sha256 }, 'input fetched');
    };
    const arrival = this.arriving.get(sha256) ?? this.persist(fetch).finally(() => this.arriving.delete(sha256));
    this.arriving.set(sha256, arrival);
    return arrival;
  }

  private async persist<Value>(attempt: () => Promise<Value>): Promise<Value> {
    for (;;) {
      this.signal.throwIfAborted();
      try {
        return await attempt();
      } catch (error) {
        if (!(error instanceof Unreachable)) throw error;
        await pauseBeforeRetry(this.signal);
      }
    }
  }
}
