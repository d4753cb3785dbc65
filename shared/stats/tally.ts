/** How many failing trials a tally keeps for each scheme. */
export const KEPT_FAILURES = 3;

export interface TallyData {
  readonly trials: number;
  /** A cell's value is the exact sum of its entries in all layers. */
  readonly layers: readonly Float64Array[];
  /** Per scheme, the lowest numbers of failing trials. */
  readonly failures: readonly (readonly number[])[];
}

/**
 * Sums the tallies of blocks without rounding: what an addition rounds away moves to the next layer. The total is
 * therefore the same however blocks are grouped into shards, and in whatever order they arrive.
 */
export class Tally implements TallyData {
  trials = 0;
  readonly layers: Float64Array[];
  readonly failures: number[][] = [];

  constructor(private readonly size: number) {
    this.layers = [new Float64Array(size)];
  }

  add(other: TallyData): this {
    this.trials += other.trials;
    for (const layer of other.layers) {
      for (let cell = 0; cell < this.size; cell++) if (layer[cell] !== 0) this.addToCell(cell, layer[cell]);
    }
    other.failures.forEach((trials, scheme) => {
      this.failures[scheme] = [...(this.failures.at(scheme) ?? []), ...trials]
        .sort((a, b) => a - b)
        .slice(0, KEPT_FAILURES);
    });
    return this;
  }

  /** Each cell's exact sum, rounded once. */
  rounded(): Float64Array {
    const [first] = this.layers;
    if (this.layers.length === 1) return first.slice();
    return first.map((_, cell) => roundedSum(this.layers.map((layer) => layer[cell])));
  }

  private addToCell(cell: number, value: number): void {
    for (let depth = 0, carry = value; carry !== 0; depth++) {
      if (depth === this.layers.length) this.layers.push(new Float64Array(this.size));
      const layer = this.layers[depth];
      const total = layer[cell] + carry;
      if (!Number.isFinite(total))
        throw new RangeError('a trial recorded a value that is not finite, or too large to square');
      carry = roundingError(layer[cell], carry, total);
      layer[cell] = total;
    }
  }
}

/** Equal sums may be split over layers differently, so the rounded ones are compared. */
export function isSameTally(first: TallyData, second: TallyData): boolean {
  const [own, other] = [first, second].map((data) => new Tally(data.layers[0].length).add(data).rounded());
  return (
    first.trials === second.trials && own.length === other.length && own.every((value, cell) => value === other[cell])
  );
}

/** Knuth's two-sum: a + b = total + the value returned, exactly. */
function roundingError(a: number, b: number, total: number): number {
  const part = total - a;
  return a - (total - part) + (b - part);
}

/** The double nearest to the exact sum, by way of Shewchuk's non-overlapping partial sums. */
function roundedSum(values: readonly number[]): number {
  let partials: number[] = [];
  for (let carry of values) {
    const next: number[] = [];
    for (const partial of partials) {
      const total = carry + partial;
      next.push(roundingError(carry, partial, total));
      carry = total;
    }
    partials = [...next, carry].filter((partial) => partial !== 0);
  }
  let total = partials.pop() ?? 0;
  for (let partial = partials.pop(); partial !== undefined; partial = partials.pop()) {
    const before = total;
    total += partial;
    const error = roundingError(before, partial, total);
    if (error === 0) continue;
    // A tie was rounded to even, but the smaller partials break it.
    const tieBroken = Math.sign(partials.at(-1) ?? 0) === Math.sign(error) && total + 2 * error - total === 2 * error;
    return tieBroken ? total + 2 * error : total;
  }
  return total;
}
