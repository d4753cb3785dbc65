/** Plots, reports and downloads. They are made on one side thread, one at a time, and shared by all who ask. */
import type { Campaigns } from '../../coordinator/cluster/campaigns.js';
import { startStopwatch } from '../../coordinator/stopwatch.js';
import type { PointChanges } from '../../coordinator/store.js';
import { startThreads } from '../../worker/threads.js';
import { threadOptions } from '../thread-options.js';
import type { Delivery, Order, Product } from './drawing-thread.js';

/** A running campaign's plots are kept for this many times what they took, and longer when others are watched too. */
const REST_FACTOR = 60;
/** A report or a download is asked for by hand, and should be about as new as the click. */
const REST_FACTOR_ON_DEMAND = 4;
/** The first order mostly pays for compiling the plotting library, which is no reason to hold back the second. */
const FIRST_COST_MILLISECONDS = 100;
const KEPT_PRODUCTS = 32;
const WATCHED_MILLISECONDS = 10_000;
const IDLE_MILLISECONDS = 600_000;

interface Entry {
  readonly product: Product;
  /** Changes when the campaign starts, ends or is revised. */
  readonly phase: string;
  readonly trials: number;
  readonly files: Promise<Delivery['files']>;
  /** Absent while it is being made. */
  made?: { at: number; cost: number };
  askedAt: number;
}

export class Products {
  private readonly entries = new Map<string, Entry>();
  private readonly stops = new Map<string, number>();
  private turn: Promise<unknown> = Promise.resolve();
  private readonly pool = startThreads<Order, Delivery>({
    ...threadOptions({ module: 'runtime/web/drawing-thread.js' }),
    minThreads: 0,
    maxThreads: 1,
    idleTimeout: IDLE_MILLISECONDS,
  });

  constructor(private readonly campaigns: Campaigns) {
    campaigns.on('stopped', ({ id }) => this.stops.set(id, (this.stops.get(id) ?? 0) + 1));
  }

  get(id: string, product: Product): Promise<Delivery['files']> {
    const { state, trials } = this.campaigns.status(id, 0);
    const phase = `${state} ${this.stops.get(id)} ${state === 'RUNNING' ? '' : trials}`;
    const key = `${id} ${product}`;
    const known = this.entries.get(key);
    // Closed forms arrive with no trials, so an unchanged count says nothing until there are some.
    const isUnchanged = state !== 'RUNNING' || (trials > 0 && trials === known?.trials);
    const entry =
      known?.phase === phase && (isUnchanged || this.isResting(known))
        ? known
        : this.order(id, key, { product, phase, trials });
    entry.askedAt = performance.now();
    this.entries.delete(key);
    const [oldest] = this.entries.set(key, entry).keys();
    if (this.entries.size > KEPT_PRODUCTS) this.entries.delete(oldest);
    return entry.files;
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }

  private isResting({ made, product }: Entry): boolean {
    if (!made) return true;
    const now = performance.now();
    const watched = [...this.entries.values()].filter(
      (entry) =>
        entry.product === 'plots' && entry.phase.startsWith('RUNNING') && now - entry.askedAt < WATCHED_MILLISECONDS,
    );
    const factor = product === 'plots' ? REST_FACTOR * Math.max(1, watched.length) : REST_FACTOR_ON_DEMAND;
    return now < made.at + factor * made.cost;
  }

  private order(id: string, key: string, about: Pick<Entry, 'product' | 'phase' | 'trials'>): Entry {
    const files = this.turn.then(async () => {
      const isCold = this.pool.threads.length === 0;
      const { files, milliseconds } = await this.make(id, about.product);
      entry.made = { at: performance.now(), cost: isCold ? FIRST_COST_MILLISECONDS : milliseconds };
      return files;
    });
    const entry: Entry = { ...about, files, askedAt: 0 };
    this.turn = files.catch(() => this.entries.get(key) === entry && this.entries.delete(key));
    return entry;
  }

  /** Its cost includes what reading the store takes of the main thread. */
  private async make(id: string, product: Product): Promise<Delivery> {
    const record = this.campaigns.record(id);
    const points: PointChanges[] = [];
    const cost = startStopwatch();
    for await (const point of this.campaigns.storedPoints(id)) points.push(point);
    const reading = cost();
    const { files, milliseconds } = await this.pool.run({ product, record, points });
    return { files, milliseconds: milliseconds + reading };
  }
}
