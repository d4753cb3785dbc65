import type { Random } from '../../../../shared/random/random.js';
import type { Flips } from '../../../parts/access/flips.js';

/** One part of a pattern, fitted to a line. Building it is cheap: its tables wait for the first draw. */
export interface PatternPart {
  readonly mostFlips: number;
  /** How many equally likely forms it has; Infinity when they are not equally likely. */
  readonly forms: number;
  draw(flips: Flips, random: Random): void;
  /** Calls `visit` with each form added to `flips`, and leaves `flips` as it was. Absent where `forms` is Infinity. */
  forEach?(flips: Flips, visit: () => void): void;
}

/** Draws distinct numbers below a bound, by Floyd's algorithm. */
export class DistinctDraw {
  readonly drawn: Int32Array;
  private readonly isTaken: Uint8Array;

  constructor(private readonly bound: number) {
    this.drawn = new Int32Array(bound);
    this.isTaken = new Uint8Array(bound);
  }

  draw(count: number, random: Random): Int32Array {
    const { drawn, isTaken, bound } = this;
    for (let index = 0, top = bound - count; index < count; index++, top++) {
      const pick = random.below(top + 1);
      isTaken[(drawn[index] = isTaken[pick] ? top : pick)] = 1;
    }
    for (let index = 0; index < count; index++) isTaken[drawn[index]] = 0;
    return drawn;
  }
}
