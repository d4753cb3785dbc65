import { bitsFor, scramble } from '../../../shared/numerics/bits.js';
import type { Random } from '../../../shared/random/random.js';
import { quickExponential } from '../../../shared/random/ziggurat.js';
import { Batch } from './batch.js';
import { Bins } from './bins.js';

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
  private nextHazard = Infinity;

  /** Each cell fails `weight` times as readily as a data cell. */
  constructor(
    readonly purpose: string,
    private readonly runs: number,
    private readonly runCells: number,
    weight: number,
  ) {
    this.runShift = bitsFor(runCells);
    this.faultsInRun = new Bins(runCells < 256 ? new Uint8Array(runs) : new Uint16Array(runs), this.runShift);
    this.meanGap = 1 / (runs * runCells * weight);
    this.unusedBits = 32 - Math.max(1, bitsFor(runs) + this.runShift);
  }

  startDie(random: Random): void {
    this.faultsInRun.clear();
    this.placement = random.int32();
    this.nextHazard = random.exponential() * this.meanGap;
  }

  drawUntil(random: Random, hazard: number): void {
    const { runs, runCells, runShift, meanGap, unusedBits, batch } = this;
    const inRun = (1 << runShift) - 1;
    let count = 0;
    let next = +this.nextHazard;
    while (next <= hazard) {
      batch.reserve(count + 1);
      const { hazards, cells } = batch;
      for (; next <= hazard && count < cells.length; next += quickExponential(random) * meanGap) {
        let cell = random.int32() >>> unusedBits;
        while (cell >> runShift >= runs || (cell & inRun) >= runCells) cell = random.int32() >>> unusedBits;
        hazards[count] = next;
        cells[count++] = cell;
      }
    }
    this.nextHazard = next;
    batch.count = count;
    this.keepFirstHits();
  }

  private keepFirstHits(): void {
    const { batch, runShift } = this;
    const { hazards, cells, count } = batch;
    const failed = this.faultsInRun.open(batch);
    let kept = 0;
    for (let hit = 0; hit < count; hit++) {
      const run = cells[hit] >> runShift;
      const before = failed[run];
      if (cells[hit] - (run << runShift) < before) continue;
      failed[run] = before + 1;
      hazards[kept] = hazards[hit];
      cells[kept++] = (run << runShift) + before;
    }
    batch.count = kept;
  }
}

/**
 * Gives each fault its true cell within its run of at most 32, and keeps the first of each bin of `binCells`. A run's
 * order is worked out anew from a hash, which needs no memory and is the same for every scheme.
 */
export function placeFaults({ batch, placement, runShift }: FaultStream, binCells: number, into: Batch): void {
  into.reserve(batch.count);
  const { hazards, cells } = into;
  const inRun = (1 << runShift) - 1;
  const binMask = (1 << binCells) - 1;
  let kept = 0;
  for (let fault = 0; fault < batch.count; fault++) {
    const start = batch.cells[fault] & ~inRun;
    let state = scramble(start ^ placement);
    let place = state & inRun;
    let earlier = 0;
    for (let rank = batch.cells[fault] & inRun; rank > 0; rank--) {
      earlier |= 1 << place;
      for (let step = 0; step === 0 || ((earlier >> place) & 1) === 1; step++) {
        state = (state + 0x9e3779b9) | 0;
        place = scramble(state) & inRun;
      }
    }
    if (((earlier >> (place & -binCells)) & binMask) !== 0) continue;
    hazards[kept] = batch.hazards[fault];
    cells[kept++] = start + place;
  }
  into.count = kept;
}
