import { lowBits } from '../../../../shared/numerics/bits.js';
import { pow } from '../../../../shared/numerics/power.js';
import { once } from '../../../../shared/once.js';
import type { Random } from '../../../../shared/random/random.js';
import type { Flips } from '../../../parts/access/flips.js';
import type { PatternPart } from './pattern.js';
import type { Units } from './units.js';

/** A run of neighbouring cells whose two ends are flipped, and the rest half the time. */
export class Burst implements PatternPart {
  readonly mostFlips: number;
  readonly forms: number;
  private readonly starts: number;
  private readonly innerBits: number;
  private readonly cells: () => Int32Array;

  constructor(
    bus: Units,
    private readonly length: number,
  ) {
    this.mostFlips = length;
    this.starts = bus.count * bus.bits - length + 1;
    this.innerBits = Math.max(0, length - 2);
    this.forms = this.starts * pow(2, this.innerBits);
    this.cells = once(bus.cells);
  }

  draw(flips: Flips, random: Random): void {
    const start = random.below(this.starts);
    this.addEnds(flips, start);
    for (let done = 0; done < this.innerBits; done += 32)
      flips.addMasked(this.cells(), start + 1 + done, random.int32() & lowBits(Math.min(32, this.innerBits - done)));
  }

  forEach(flips: Flips, visit: () => void): void {
    const before = flips.count;
    for (let start = 0; start < this.starts; start++) {
      for (let inner = pow(2, this.innerBits) - 1; inner >= 0; inner--) {
        this.addEnds(flips, start);
        flips.addMasked(this.cells(), start + 1, inner);
        visit();
        flips.count = before;
      }
    }
  }

  private addEnds(flips: Flips, start: number): void {
    flips.addCell(this.cells()[start]);
    if (this.length > 1) flips.addCell(this.cells()[start + this.length - 1]);
  }
}
