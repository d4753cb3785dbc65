import { bitsFor, scramble } from '../../../shared/numerics/bits.js';
import { pow } from '../../../shared/numerics/power.js';
import { bisectWhole } from '../../../shared/numerics/roots.js';
import { poisson } from '../../../shared/random/distributions.js';
import type { Random } from '../../../shared/random/random.js';
import { fillArrivals } from '../../../shared/random/ziggurat.js';
import { Batch } from './batch.js';
import { Bins } from './bins.js';
import { CERTAIN_HAZARD } from './metrics.js';

/**
 * One kind of cell on one die. In terms of the hazard, hits arrive at every cell at a steady rate, and a cell's first
 * hit is its fault. The hazard is cut into slices, and a slice draws only the entries that are hit, in order. A hit's
 * cell and hazard are worked out when asked for, which for most hits is never.
 */
export class Hits {
  /** The hits of the current slice. Its `cells` are entries; read its hazards through `hazards()`. */
  readonly slice = new Batch();
  /** The current batch is this part of the slice. */
  start = 0;
  end = 0;
  /** The batch's hits that give their entry enough to be noticed: the entry, and how many hits came before in it. */
  noticedEntries = new Int32Array(0);
  noticedRanks = new Int32Array(0);
  noticed = 0;
  /** Each entry's hits up to the end of the batch. */
  readonly inEntry: Uint16Array | Int32Array;
  private readonly bins: Bins<Uint16Array | Int32Array>;
  /** Hits fall on a whole power of two of places, and those that miss every entry are dropped. */
  private readonly places: number;
  private readonly cellsPerHash: number;
  private gapBits = new Int32Array(0);
  private cellKey = 0;
  private hazardKey = 0;
  private low = 0;
  private high = 0;
  private hasHazards = false;

  /** Each cell fails `weight` times as readily as a data cell. `scratch` is rekeyed for every slice. */
  constructor(
    readonly entries: number,
    readonly cellsPerEntry: number,
    private readonly weight: number,
    private readonly scratch: Random,
  ) {
    const fitsShort = 2 * CERTAIN_HAZARD * cellsPerEntry * weight < 2 ** 16;
    this.inEntry = fitsShort ? new Uint16Array(entries) : new Int32Array(entries);
    this.bins = new Bins(this.inEntry, 0);
    this.places = pow(2, bitsFor(entries));
    this.cellsPerHash = cellsPerEntry / 2 ** 32;
  }

  startDie(random: Random): void {
    this.bins.clear();
    this.cellKey = random.int32();
  }

  drawSlice(random: Random, low: number, high: number): void {
    const { slice, places, entries } = this;
    const drawn = poisson(random, places * this.cellsPerEntry * this.weight * (high - low)) | 0;
    slice.reserve(drawn + 1);
    if (this.noticedRanks.length <= drawn) {
      this.noticedEntries = new Int32Array(slice.cells.length);
      this.noticedRanks = new Int32Array(slice.cells.length);
    }
    const { cells } = slice;
    random.fill(cells, drawn, (places - 1) | 0);
    let kept = places === entries ? drawn : 0;
    for (let hit = kept; hit < drawn; hit++) {
      cells[kept] = cells[hit];
      kept = (kept + ((cells[hit] - entries) >>> 31)) | 0;
    }
    slice.count = kept;
    this.bins.open(slice);
    this.hazardKey = random.below(2 ** 53);
    this.low = low;
    this.high = high;
    this.hasHazards = false;
    this.start = this.end = 0;
  }

  /**
   * Makes the next batch, up to a hazard of the current slice, and notices an entry's hits once it has `fewest`. How the
   * batches are cut changes no hit.
   */
  takeUntil(hazard: number, fewest: number): void {
    this.start = this.end;
    this.end = this.endAt(hazard);
    this.noticed = this.countHits(this.start, this.end, (Math.min(fewest, 2 ** 30) - 1) | 0);
  }

  /** Moves the end of the batch, and `inEntry` with it. Returns the new end. Wind it back before anyone else looks. */
  windTo(hazard: number): number {
    const { inEntry, end } = this;
    const entries = this.slice.cells;
    const newEnd = this.endAt(hazard);
    for (let hit = end; hit < newEnd; hit++) inEntry[entries[hit]]++;
    for (let hit = newEnd; hit < end; hit++) inEntry[entries[hit]]--;
    return (this.end = newEnd);
  }

  /** That of the batch's last hit; 0 if it has none. */
  lastHazard(): number {
    return this.end > this.start ? this.hazards()[this.end - 1] : 0;
  }

  private endAt(hazard: number): number {
    const { count } = this.slice;
    if (hazard >= this.high) return count;
    const hazards = this.hazards();
    return bisectWhole((hit) => hazards[hit] > hazard, this.start - 1, count) | 0;
  }

  private countHits(start: number, end: number, firstNoticedRank: number): number {
    const { inEntry, noticedEntries, noticedRanks } = this;
    const entries = this.slice.cells;
    let noticed = 0;
    for (let hit = start; hit < end; hit++) {
      const entry = entries[hit];
      const rank = inEntry[entry];
      inEntry[entry] = (rank + 1) | 0;
      if (rank < firstNoticedRank) continue;
      noticedEntries[noticed] = entry;
      noticedRanks[noticed++] = rank;
    }
    return noticed;
  }

  /** Those of the slice's hits: sorted uniform draws, which are a Poisson process stretched to end with the slice. */
  hazards(): Float64Array {
    const { low, high, scratch } = this;
    const { hazards, count } = this.slice;
    if (this.hasHazards) return hazards;
    if (this.gapBits.length <= count) this.gapBits = new Int32Array(hazards.length);
    // The first gap has full precision, since it alone decides whether a die at a high voltage has any fault.
    hazards[0] = scratch.rekey(this.hazardKey).exponential();
    fillArrivals(scratch, hazards.subarray(1), this.gapBits, count, hazards[0], 1);
    const scale = (high - low) / hazards[count];
    for (let hit = 0; hit < count; hit++) hazards[hit] = low + hazards[hit] * scale;
    this.hasHazards = true;
    return hazards;
  }

  /** What `cellOf` needs to know of an entry. */
  keyOf(entry: number): number {
    return scramble(this.cellKey ^ entry);
  }

  /** The cell, within its entry, on which the hit of this rank falls. */
  cellOf(key: number, rank: number): number {
    return ((scramble((key + Math.imul(rank, 0x9e3779b9)) | 0) >>> 0) * this.cellsPerHash) | 0;
  }
}
