import { bitsFor } from '../../../shared/numerics/bits.js';
import { pow } from '../../../shared/numerics/power.js';
import type { Batch } from './batch.js';
import { Bins } from './bins.js';

/** A bin's first fault, or those of its faults that come after a number which it absorbs. */
export type Passes = 'first' | { readonly after: number };

/**
 * Sorts a die's faults into bins of adjacent cells and lets some of them through. Whether a fault passes is a coin toss
 * to the processor, so the loops have no branch on it.
 */
export class Sieve {
  /** A bit for each bin, or a count where a bit is not enough. A count wraps, but only after faults have passed. */
  private readonly bins: Bins<Uint8Array>;
  private readonly shift: number;
  private readonly absorbs: number;

  constructor(cells: number, binCells: number, passes: Passes) {
    this.shift = bitsFor(binCells);
    this.absorbs = passes === 'first' ? 0 : passes.after;
    const byteShift = this.shift + (this.absorbs > 1 ? 0 : 3);
    this.bins = new Bins(new Uint8Array(Math.ceil(cells / pow(2, byteShift))), byteShift);
  }

  /** `into` may be `from`. */
  sift(from: Batch, into: Batch): void {
    into.reserve(from.count);
    into.count = this.absorbs > 1 ? this.siftByCount(from, into) : this.siftByBit(from, into);
  }

  clear(): void {
    this.bins.clear();
  }

  private siftByBit(from: Batch, { hazards: keptHazards, cells: keptCells }: Batch): number {
    const { hazards, cells, count } = from;
    const { shift } = this;
    const bytes = this.bins.open(from);
    const passesWhenClear = this.absorbs ^ 1;
    let kept = 0;
    for (let fault = 0; fault < count; fault++) {
      const cell = cells[fault];
      const bin = cell >> shift;
      const before = bytes[bin >> 3];
      bytes[bin >> 3] = before | (1 << (bin & 7));
      keptHazards[kept] = hazards[fault];
      keptCells[kept] = cell;
      kept = (kept + (((before >> (bin & 7)) & 1) ^ passesWhenClear)) | 0;
    }
    return kept;
  }

  private siftByCount(from: Batch, { hazards: keptHazards, cells: keptCells }: Batch): number {
    const { hazards, cells, count } = from;
    const { shift, absorbs } = this;
    const bytes = this.bins.open(from);
    let kept = 0;
    for (let fault = 0; fault < count; fault++) {
      const cell = cells[fault];
      const seen = bytes[cell >> shift] + 1;
      bytes[cell >> shift] = seen;
      keptHazards[kept] = hazards[fault];
      keptCells[kept] = cell;
      kept = (kept + ((absorbs - seen) >>> 31)) | 0;
    }
    return kept;
  }
}
