import { bitsFor, scramble } from '../../../shared/numerics/bits.js';
import { pow } from '../../../shared/numerics/power.js';
import type { Random } from '../../../shared/random/random.js';
import { fillArrivals } from '../../../shared/random/ziggurat.js';
import { Batch } from './batch.js';
import { Bins } from './bins.js';

const MOST_AHEAD = 1024;

/**
 * The cells of one die in the order in which they fail. In terms of the hazard, hits arrive at a steady rate, and a
 * cell's first hit is its fault. How the batches are cut changes no fault.
 *
 * A bitmap of all cells would miss the processor's caches at every hit, so only a count is kept for each run of
 * adjacent cells, whose cells are numbered in the order in which they fail. Runs start at multiples of a power of two.
 */
export class FaultStream {
  readonly batch = new Batch();
  /** Drawn for each die: `placeFaults` turns it into the true order of each run's cells. */
  placement = 0;
  readonly runShift: number;
  private readonly faultsInRun: Bins;
  private readonly meanGap: number;
  private readonly unusedBits: number;
  /** Hits that are drawn ahead, as hazards and random bits. Those from `next` on are still to come. */
  private readonly hitHazards = new Float64Array(MOST_AHEAD);
  private readonly hitBits = new Int32Array(MOST_AHEAD);
  private next = 0;
  private drawn = 0;
  /** Kept so that the compiler cannot drop the loads of `prefetch`. */
  prefetched = 0;

  /** Each cell fails `weight` times as readily as a data cell. */
  constructor(
    readonly purpose: string,
    private readonly runs: number,
    private readonly runCells: number,
    weight: number,
  ) {
    this.runShift = bitsFor(runCells);
    this.faultsInRun = new Bins(runCells < 256 ? new Uint8Array(runs) : new Uint16Array(runs), this.runShift);
    this.unusedBits = 32 - Math.max(1, bitsFor(runs) + this.runShift);
    // Hits fall on a whole power of two of places, and those that miss every cell are dropped.
    this.meanGap = 1 / (pow(2, 32 - this.unusedBits) * weight);
  }

  startDie(random: Random): void {
    this.faultsInRun.clear();
    this.placement = random.int32();
    // The first gap has full precision, since it alone decides whether a die at a high voltage has any fault.
    this.hitHazards[0] = random.exponential() * this.meanGap;
    this.hitBits[0] = random.int32();
    this.next = 0;
    this.drawn = 1;
  }

  drawUntil(random: Random, hazard: number): void {
    const { batch, hitHazards, hitBits } = this;
    batch.count = 0;
    while (this.takeHits(hazard) === this.drawn) {
      const last = hitHazards[this.drawn - 1];
      this.drawn = Math.min(MOST_AHEAD, 4 * this.drawn);
      this.next = 0;
      fillArrivals(random, hitHazards, hitBits, this.drawn, last, this.meanGap);
      random.fill(hitBits, this.drawn);
      this.prefetch();
    }
    this.faultsInRun.open(batch);
  }

  /** The counts miss the processor's caches. A loop that does nothing but load them has many misses under way at once. */
  private prefetch(): void {
    const { hitBits, drawn } = this;
    const { values } = this.faultsInRun;
    const shift = this.unusedBits + this.runShift;
    const last = values.length - 1;
    let seen = 0;
    for (let hit = 0; hit < drawn; hit++) seen |= values[Math.min(last, hitBits[hit] >>> shift)];
    this.prefetched = seen;
  }

  /** Adds to the batch each cell's first hit up to this hazard. Returns the new `next`. */
  private takeHits(hazard: number): number {
    const { batch, hitHazards, hitBits, drawn, runs, runCells, runShift, unusedBits } = this;
    batch.reserve(batch.count + drawn - this.next);
    const { hazards, cells } = batch;
    const failed = this.faultsInRun.values;
    const inRun = (1 << runShift) - 1;
    let kept = batch.count;
    let hit = this.next;
    for (; hit < drawn && hitHazards[hit] <= hazard; hit++) {
      const cell = (hitBits[hit] >>> unusedBits) | 0;
      const run = cell >> runShift;
      if (run >= runs || (cell & inRun) >= runCells) continue;
      const before = failed[run];
      if ((cell & inRun) < before) continue;
      failed[run] = before + 1;
      hazards[kept] = hitHazards[hit];
      cells[kept] = (cell & ~inRun) | before;
      kept = (kept + 1) | 0;
    }
    batch.count = kept;
    return (this.next = hit);
  }
}

/**
 * Gives each fault its true cell within its run of at most 32, and keeps the first of each bin of `binCells`. A run's
 * order is worked out anew from a hash, which needs no memory and is the same for every scheme.
 */
export function placeFaults({ batch, placement, runShift }: FaultStream, binCells: number, into: Batch): void {
  into.reserve(batch.count);
  const { hazards, cells } = into;
  const { hazards: fromHazards, cells: fromCells, count } = batch;
  const inRun = (1 << runShift) - 1;
  const binMask = (1 << binCells) - 1;
  let kept = 0;
  for (let fault = 0; fault < count; fault++) {
    const cell = fromCells[fault];
    const start = cell & ~inRun;
    let state = scramble(start ^ placement);
    let place = state & inRun;
    let earlier = 0;
    for (let rank = cell & inRun; rank > 0; rank--) {
      earlier |= 1 << place;
      for (let step = 0; step === 0 || ((earlier >> place) & 1) === 1; step++) {
        state = (state + 0x9e3779b9) | 0;
        place = scramble(state) & inRun;
      }
    }
    if (((earlier >> (place & -binCells)) & binMask) !== 0) continue;
    hazards[kept] = fromHazards[fault];
    cells[kept++] = start + place;
  }
  into.count = kept;
}
