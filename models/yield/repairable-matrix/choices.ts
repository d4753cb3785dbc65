import { sum } from '../../../shared/numerics/arrays.js';
import { bitsFor } from '../../../shared/numerics/bits.js';

/** The ways to repair something, ascending, none of which spends at least as much as another on every count. Empty: dead. */
export type Choices = readonly number[];

export const NOTHING_TO_REPAIR: Choices = [0];

/**
 * Packs a vector of spare counts into one integer, with a guard bit above each count. Vectors then add in one step, and
 * the guard bits tell whether a sum is over its limits or one vector is within another.
 */
export class Packing {
  private readonly shifts: number[] = [];
  private readonly guards: number = 0;
  /** Lifts a count into its guard bit just when it passes its limit. */
  private readonly bias: number = 0;

  static canHold(limits: readonly number[]): boolean {
    return sum(limits.map((limit) => bitsFor(limit + 1) + 1)) <= 30;
  }

  constructor(private readonly limits: readonly number[]) {
    let shift = 0;
    for (const limit of limits) {
      const bits = bitsFor(limit + 1);
      this.shifts.push(shift);
      this.guards |= 1 << (shift + bits);
      this.bias |= ((1 << bits) - 1 - limit) << shift;
      shift += bits + 1;
    }
  }

  countAt(vector: number, position: number): number {
    return (vector >> this.shifts[position]) & ((1 << bitsFor(this.limits[position] + 1)) - 1);
  }

  withCount(position: number, count: number): number {
    return count << this.shifts[position];
  }

  /** From pairs of counts for the first two positions. Those over the limits are left out. */
  choicesOf(pairs: readonly (readonly [number, number])[]): Choices {
    const within = pairs.filter(([first, second]) => first <= this.limits[0] && second <= this.limits[1]);
    return this.minimal(within.map(([first, second]) => first | this.withCount(1, second)));
  }

  /** The ways to repair both. */
  combine(first: Choices, second: Choices): Choices {
    const sums: number[] = [];
    for (const one of first) {
      for (const other of second) if (((one + other + this.bias) & this.guards) === 0) sums.push(one + other);
    }
    return this.minimal(sums);
  }

  /** Sorts the vectors, and drops each that another is within. */
  minimal(vectors: number[]): Choices {
    const { guards } = this;
    const kept: number[] = [];
    for (const vector of vectors.sort((a, b) => a - b)) {
      if (!kept.some((smaller) => (((vector | guards) - smaller) & guards) === guards)) kept.push(vector);
    }
    return kept;
  }
}
