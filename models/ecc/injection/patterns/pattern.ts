import type { Random } from '../../../../shared/random/random.js';

/** The cells that a trial flips. A cell listed twice is not flipped. */
export class Flips {
  count = 0;
  readonly cells: Int32Array;

  constructor(capacity: number) {
    this.cells = new Int32Array(capacity);
  }

  add(cell: number): void {
    this.cells[this.count++] = cell;
  }

  /** Adds `table[first + i]` for each set bit i. */
  addMasked(table: Int32Array, first: number, mask: number): void {
    const { cells } = this;
    let { count } = this;
    for (let rest = mask; rest !== 0; rest &= rest - 1) cells[count++] = table[first + 31 - Math.clz32(rest & -rest)];
    this.count = count;
  }
}

/** One part of a pattern, fitted to a line. Building it is cheap: its tables wait for the first draw. */
export interface Part {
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
