import { bitsFor } from '../../../shared/numerics/bits.js';
import type { Random } from '../../../shared/random/random.js';
import { Marks } from './marks.js';

/**
 * The cells of one die in the order in which they fail as the voltage falls. Progress is measured as the hazard
 * -ln(1 - cell failure probability), in which faults arrive at a steady rate. They come in batches, and how the batches
 * are cut changes no fault.
 */
export class FaultStream {
  /** The batch. Its hazards end with Infinity. */
  hazards = new Float64Array(256);
  cells = new Int32Array(256);
  private readonly failed: Marks;
  private readonly meanGap: number;
  private readonly unusedBits: number;
  private nextHazard = Infinity;

  /** Each of `size` things fails `weight` times as readily as one cell. */
  constructor(
    readonly purpose: string,
    private readonly size: number,
    weight = 1,
  ) {
    this.failed = new Marks(size / 8);
    this.meanGap = 1 / (size * weight);
    this.unusedBits = 32 - Math.max(1, bitsFor(size));
    this.hazards[0] = Infinity;
  }

  startDie(random: Random): void {
    this.failed.clear();
    this.nextHazard = random.exponential() * this.meanGap;
  }

  drawUntil(random: Random, hazard: number): void {
    const { size, meanGap, unusedBits } = this;
    let count = 0;
    let next = this.nextHazard;
    for (; next <= hazard; next += random.exponential() * meanGap) {
      let cell = random.int32() >>> unusedBits;
      while (cell >= size) cell = random.int32() >>> unusedBits;
      this.hazards[count] = next;
      this.cells[count++] = cell;
      if (count === this.cells.length) this.grow();
    }
    this.nextHazard = next;
    this.dropRepeats(count);
  }

  /** A loop of its own lets the processor overlap its cache misses. */
  private dropRepeats(count: number): void {
    const { hazards, cells, failed } = this;
    let kept = 0;
    for (let fault = 0; fault < count; fault++) {
      if (!failed.mark(cells[fault])) continue;
      hazards[kept] = hazards[fault];
      cells[kept++] = cells[fault];
    }
    hazards[kept] = Infinity;
  }

  private grow(): void {
    const { hazards, cells } = this;
    this.hazards = new Float64Array(2 * cells.length);
    this.cells = new Int32Array(2 * cells.length);
    this.hazards.set(hazards);
    this.cells.set(cells);
  }
}
