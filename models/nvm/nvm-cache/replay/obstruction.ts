import { z } from 'zod';
import { probability, whole } from '../../../../shared/campaign/fields.js';
import { MOST_CORES } from '../../../parts/traces/batch.js';

const periods = {
  periodCycles: whole(2, 1e15).default(1e7).meta({ description: 'How often cores are judged.', unit: 'cycles' }),
  sampleCycles: whole(1, 1e15)
    .default(1e5)
    .meta({ description: 'The start of each period, in which cores are watched and none bypasses.', unit: 'cycles' }),
};

export const obstructionSchema = z
  .discriminatedUnion('kind', [
    z
      .strictObject({ kind: z.literal('oap'), ...periods })
      .meta({ description: 'A core is obstructive when the cache slows its mean access.' }),
    z
      .strictObject({
        kind: z.literal('soap'),
        ...periods,
        missRate: probability().default(0.7).meta({ description: "An obstructive core's miss rate is above this." }),
        utilization: z
          .number()
          .min(0)
          .default(0.3)
          .meta({ description: 'And it keeps the cache busy for more than this share of the time.' }),
      })
      .meta({ description: 'A core is obstructive when it passes two fixed thresholds.' }),
  ])
  .meta({
    description: "Obstruction-aware bypass (Wang 2014): an obstructive core's writes and fills skip the cache.",
  });

interface Latencies {
  readonly readCycles: number;
  readonly writeCycles: number;
  readonly memoryCycles: number;
}

export class ObstructionMonitor {
  private readonly requests = new Float64Array(MOST_CORES);
  private readonly misses = new Float64Array(MOST_CORES);
  private readonly busyCycles = new Float64Array(MOST_CORES);
  private periodStart = 0;
  private sampling = true;

  constructor(
    private readonly settings: z.output<typeof obstructionSchema>,
    private readonly latencies: Latencies,
  ) {}

  /** Moves on to `time`, and says whether this core bypasses now. */
  bypasses(core: number, time: number): boolean {
    const { settings, requests, misses, busyCycles } = this;
    if (time >= this.periodStart + settings.periodCycles) {
      this.periodStart = time - (time % settings.periodCycles);
      for (const counts of [requests, misses, busyCycles]) counts.fill(0);
    }
    this.sampling = time < this.periodStart + settings.sampleCycles;
    if (this.sampling || requests[core] === 0) return false;
    const missRate = misses[core] / requests[core];
    if (settings.kind === 'soap') {
      return missRate > settings.missRate && busyCycles[core] / settings.sampleCycles > settings.utilization;
    }
    const { writeCycles, memoryCycles } = this.latencies;
    return missRate > (memoryCycles - busyCycles[core] / requests[core]) / (memoryCycles + writeCycles);
  }

  observe(core: number, write: boolean, hit: boolean): void {
    if (!this.sampling) return;
    this.requests[core]++;
    this.busyCycles[core] += write ? this.latencies.writeCycles : this.latencies.readCycles;
    if (!hit) this.misses[core]++;
  }
}
