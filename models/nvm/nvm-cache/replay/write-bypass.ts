import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import { sum } from '../../../../shared/numerics/arrays.js';

const congestionSchema = z
  .strictObject({
    kind: z.literal('wcab'),
    windowCycles: whole(1, 1e15)
      .default(100_000)
      .meta({ description: 'The queued writes are averaged over windows of this length.', unit: 'cycles' }),
    windows: whole(1, 1024).default(5).meta({ description: 'Congestion is the mean of this many past windows.' }),
    thresholds: z.array(z.number().min(0)).min(1).max(4).default([4, 8, 16, 32]).meta({
      description: 'Each of these that congestion reaches lets one more liveness score be bypassed.',
    }),
    queuedWrites: whole(0, 1024).default(8).meta({ description: 'Nothing is bypassed until more writes wait.' }),
  })
  .meta({ description: 'Write congestion aware bypass (Korgaonkar 2019): the least live queued writes go first.' });

export const writeBypassSchema = z
  .discriminatedUnion('kind', [
    congestionSchema,
    z.strictObject({ kind: z.literal('dead') }).meta({ description: 'Bypasses every write predicted dead.' }),
  ])
  .meta({ description: 'Sends L2 victims that are unlikely to be read again past the cache.' });

export class Congestion {
  /** Writes with a lower liveness score may be bypassed. */
  target = 0;
  private readonly history: Float64Array;
  private window = 0;
  private total = 0;
  private samples = 0;

  constructor(readonly settings: z.output<typeof congestionSchema>) {
    this.history = new Float64Array(settings.windows);
  }

  sample(time: number, queuedWrites: number): void {
    const window = Math.floor(time / this.settings.windowCycles);
    if (window > this.window) this.closeWindows(window);
    this.total += queuedWrites;
    this.samples++;
  }

  private closeWindows(next: number): void {
    const { history } = this;
    for (let window = Math.max(this.window, next - history.length); window < next; window++) {
      history[window % history.length] = window === this.window && this.samples > 0 ? this.total / this.samples : 0;
    }
    const mean = sum(history) / Math.min(next, history.length);
    this.target = this.settings.thresholds.filter((threshold) => threshold <= mean).length;
    this.window = next;
    this.total = this.samples = 0;
  }
}
