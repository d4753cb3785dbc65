import type { PointSpec } from '../../shared/campaign/campaign.js';
import { mapFiles } from '../../shared/campaign/inputs.js';
import { Unreachable, type Connection } from '../../shared/wire/connection.js';
import type { ContentFolder } from '../../shared/wire/content-folder.js';
import { bytesOfChunks } from '../../shared/wire/convert.js';
import type { Point } from '../../shared/wire/generated/messages.js';
import type { Logger } from '../../shared/log.js';
import { pauseBeforeRetry } from '../../shared/wire/pause.js';
import type { WORKERS } from '../../shared/wire/schema.js';

const KEPT_POINTS = 256;

export interface ReadyPoint {
  readonly spec: PointSpec;
  /** Content hash to the path in the cache. */
  readonly inputs: Record<string, string>;
  /** The paths of the plugins that its campaign brought. */
  readonly parcels: readonly string[];
}

/** Fetches each point and input file once, however many threads want it. */
export class PointCache {
  private readonly specs = new Map<string, Promise<ReadyPoint>>();
  private readonly arriving = new Map<string, Promise<void>>();
  /** The input files of each task under way. */
  private readonly inUse = new Set<ReadyPoint['inputs']>();
  /** Whether the cache was within its limit when last looked at. */
  private trimmed = false;

  constructor(
    private readonly connection: Connection<typeof WORKERS>,
    private readonly files: ContentFolder,
    private readonly logger: Logger,
    private readonly signal: AbortSignal,
    private readonly mostBytes = Infinity,
  ) {}

  /** The point's files stay in the cache until `use` ends. */
  async using<Value>(campaign: string, point: string, use: (point: ReadyPoint) => Promise<Value>): Promise<Value> {
    const ready = await this.pointOf(campaign, point);
    const inputs = { ...ready.inputs };
    this.inUse.add(inputs);
    try {
      // The files are looked for every time, so a cache may be emptied under a running worker.
      for (const sha256 of Object.keys(inputs)) await this.fetchInput(sha256);
      return await use(ready);
    } finally {
      this.inUse.delete(inputs);
    }
  }

  private pointOf(campaign: string, point: string): Promise<ReadyPoint> {
    const name = `${campaign} ${point}`;
    const known = this.specs.get(name);
    if (known) return known;
    const fetched = this.persist(() => this.connection.unary('FetchPoint', { campaign, point })).then((point) =>
      this.locate(point),
    );
    fetched.catch(() => this.specs.delete(name));
    const [oldest] = this.specs.set(name, fetched).keys();
    if (this.specs.size > KEPT_POINTS) this.specs.delete(oldest);
    return fetched;
  }

  private async locate({ specJson, parcels }: Point): Promise<ReadyPoint> {
    const spec = JSON.parse(specJson) as PointSpec;
    const hashes = [...parcels];
    await mapFiles([spec.params, spec.schemes], (reference) => {
      hashes.push(reference.sha256 ?? '');
      return reference;
    });
    const inputs = Object.fromEntries(hashes.map((sha256) => [sha256, this.files.pathOf(sha256)]));
    return { spec, inputs, parcels: parcels.map((sha256) => inputs[sha256]) };
  }

  private fetchInput(sha256: string): Promise<void> {
    const fetch = async (): Promise<void> => {
      if (await this.files.has(sha256)) {
        await this.files.touch(sha256);
        if (!this.trimmed) await this.trim();
        return;
      }
      await this.files.put(sha256, bytesOfChunks(this.connection.download('FetchInput', { sha256 }, this.signal)));
      this.logger.info({ sha256 }, 'input fetched');
      await this.trim();
    };
    const arrival = this.arriving.get(sha256) ?? this.persist(fetch).finally(() => this.arriving.delete(sha256));
    this.arriving.set(sha256, arrival);
    return arrival;
  }

  /** Removes the least recently used files until the rest fit, or all that are left are in use. */
  private async trim(): Promise<void> {
    const files = this.mostBytes < Infinity ? await this.files.list() : [];
    let bytes = files.reduce((total, file) => total + file.bytes, 0);
    for (const { sha256, bytes: size } of files) {
      if (bytes <= this.mostBytes || [...this.inUse].some((inputs) => sha256 in inputs)) continue;
      await this.files.remove(sha256);
      this.logger.info({ sha256 }, 'input evicted');
      bytes -= size;
    }
    this.trimmed = bytes <= this.mostBytes;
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
