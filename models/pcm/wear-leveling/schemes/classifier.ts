import { bitsFor } from '../../../../shared/numerics/bits.js';
import type { Random } from '../../../../shared/random/random.js';

export interface ClassifierShape {
  readonly dimensions: number;
  /** In each dimension; a power of two. */
  readonly counters: number;
  /** The low bits of a counter, which the score ignores. */
  readonly slackBits: number;
}

/** The bits of a counter above its slack, the sign among them. */
export const SCORE_BITS = 3;

/** Judges a line hot when, under several random hashes, its counters stand out from the others. */
export class Classifier {
  readonly counts: Int32Array;
  private readonly keys: Int32Array;
  private readonly hashBits: number;
  private readonly most: number;

  constructor(
    private readonly shape: ClassifierShape,
    private readonly random: Random,
  ) {
    this.counts = new Int32Array(shape.dimensions * shape.counters);
    this.keys = new Int32Array(shape.dimensions);
    this.hashBits = bitsFor(shape.counters);
    this.most = (1 << (SCORE_BITS + shape.slackBits - 1)) - 1;
    this.reset();
  }

  reset(): void {
    this.counts.fill(0);
    for (let dimension = 0; dimension < this.keys.length; dimension++) this.keys[dimension] = this.random.int32();
  }

  isHot(line: number): boolean {
    const { dimensions, slackBits } = this.shape;
    let score = 0;
    for (let dimension = 0; dimension < dimensions; dimension++)
      score += this.counts[this.indexOf(dimension, line)] >> slackBits;
    return score > 0;
  }

  train(line: number): void {
    const { counts, most } = this;
    const { dimensions, counters } = this.shape;
    for (let dimension = 0; dimension < dimensions; dimension++) {
      const own = this.indexOf(dimension, line);
      const raised = Math.min(most, counts[own] + counters - 1);
      for (let at = dimension * counters, end = at + counters; at < end; at++) if (counts[at] >= -most) counts[at]--;
      counts[own] = raised;
    }
  }

  /** XORs the chunks of the line's keyed bits together, by folding. */
  private indexOf(dimension: number, line: number): number {
    const { counters } = this.shape;
    let hash = line & this.keys[dimension];
    for (let shift = this.hashBits; shift < 32; shift *= 2) hash ^= hash >>> shift;
    return dimension * counters + (hash & (counters - 1));
  }
}
