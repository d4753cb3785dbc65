import { readFile } from 'node:fs/promises';
import type { PluginBundle } from '../plugins/evaluate.js';
import { openParcel } from '../plugins/parcel.js';

/** Code cannot be unloaded from a thread, so threads end when their plugins have been out of use for this long. */
const IDLE_MILLISECONDS = 60_000;
/** Someone who edits and submits in a loop must not leave a minute's worth of threads behind. */
const MOST_IDLE_SETS = 4;

interface Closable {
  close(): Promise<void>;
}

interface PluginSet<Threads> {
  readonly threads: Promise<Threads>;
  users: number;
  timer?: NodeJS.Timeout;
}

/**
 * Threads of their own for each set of plugins that came with a submission. Two versions of a plugin then share no
 * module, cache or global, with each other or with any other campaign.
 */
export class PluginThreads<Threads extends Closable> {
  /** The one that was used longest ago is first. */
  private readonly sets = new Map<string, PluginSet<Threads>>();

  constructor(private readonly start: (plugins: PluginBundle[]) => Threads) {}

  /** `parcels` are paths, each named by its content. */
  async using<Value>(parcels: readonly string[], use: (threads: Threads) => Promise<Value>): Promise<Value> {
    const key = parcels.join('\n');
    const set = this.sets.get(key) ?? { threads: this.open(parcels), users: 0 };
    this.sets.delete(key);
    this.sets.set(key, set);
    set.users++;
    clearTimeout(set.timer);
    try {
      return await use(
        await set.threads.catch((error: unknown) => {
          if (this.sets.get(key) === set) this.sets.delete(key);
          throw error;
        }),
      );
    } finally {
      if (--set.users === 0 && this.sets.get(key) === set)
        set.timer = setTimeout(() => void this.end(key), IDLE_MILLISECONDS).unref();
      const idle = [...this.sets].filter(([, { users }]) => users === 0);
      for (const [oldest] of idle.slice(0, -MOST_IDLE_SETS)) void this.end(oldest);
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.sets.keys()].map((key) => this.end(key)));
  }

  private async open(parcels: readonly string[]): Promise<Threads> {
    return this.start(await Promise.all(parcels.map(async (path) => openParcel(await readFile(path, 'utf8')).bundle)));
  }

  private async end(key: string): Promise<void> {
    const set = this.sets.get(key);
    this.sets.delete(key);
    clearTimeout(set?.timer);
    await set?.threads.then((threads) => threads.close()).catch(() => undefined);
  }
}
