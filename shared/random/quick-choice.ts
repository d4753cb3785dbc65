import { bitsFor } from '../numerics/bits.js';
import { aliasTable } from './distributions.js';
import type { Random } from './random.js';

/** Like `WeightedChoice`, and as exact, but nearly always from one 32-bit number and with no branch to mispredict. */
export class QuickChoice {
  private readonly indexBits: number;
  /** For each column of the alias table: its chance of being kept in steps of 2^-(30 - indexBits), and the remainder. */
  private readonly steps: Int32Array;
  private readonly remainders: Float64Array;
  /** Each column's alias, and then itself. */
  private readonly outcomes: Int32Array;

  constructor(weights: readonly number[]) {
    this.indexBits = bitsFor(weights.length);
    const { keep, alias } = aliasTable(Array.from({ length: 1 << this.indexBits }, (_, at) => weights.at(at) ?? 0));
    const scaled = keep.map((chance) => Math.min(1, chance) * ((2 ** 30) >> this.indexBits));
    this.steps = Int32Array.from(scaled, Math.floor);
    this.remainders = scaled.map((value) => value % 1);
    this.outcomes = Int32Array.from({ length: 2 * keep.length }, (_, at) => (at & 1 ? at >> 1 : alias[at >> 1]));
  }

  draw(random: Random): number {
    const bits = random.int32() >>> 2;
    const column = bits & (this.steps.length - 1);
    const excess = (bits >> this.indexBits) - this.steps[column];
    if (excess === 0 && random.uniform() < this.remainders[column]) return column;
    return this.outcomes[2 * column + (excess >>> 31)];
  }
}
