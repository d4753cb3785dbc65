/** A run of cells across retired pages, each of which holds at least one weak cell. */
import { range, sum } from '../../../../shared/numerics/arrays.js';
import { addCapped, binomialAtLeast, binomialMass } from '../../../../shared/numerics/discrete.js';
import type { Random } from '../../../../shared/random/random.js';
import type { SparseWord } from '../../../parts/codes/sparse-word.js';
import { either } from '../../../parts/dram/weak-rate.js';
import type { Memory } from '../memory.js';
import { PAGE_BITS } from '../schema.js';

export class Span {
  /** The chance of each number of wrong cells. The last stands for `limit` or more. */
  readonly law: readonly number[];
  private readonly pieceLaws: number[][];
  /** The law of all pieces before each. */
  private readonly earlier: number[][];

  /** `pieces` are its cells in each page that it touches. */
  constructor(
    memory: Memory,
    private readonly pieces: readonly number[],
    limit: number,
  ) {
    this.pieceLaws = pieces.map((bits) => errorLaw(memory, bits, limit));
    this.earlier = [range(limit + 1).map((errors) => Number(errors === 0))];
    this.pieceLaws.forEach((law, piece) => this.earlier.push(addCapped(this.earlier[piece], law)));
    this.law = this.earlier[pieces.length];
  }

  /** Places exactly this many wrong cells, fewer than the limit. */
  draw(random: Random, errors: number, cells: SparseWord): SparseWord {
    const { pieces, pieceLaws, earlier } = this;
    cells.clear();
    for (let piece = pieces.length - 1, start = sum(pieces); piece >= 0; piece--) {
      const left = errors - cells.count;
      let here = 0;
      let pick = random.uniform() * earlier[piece + 1][left];
      while (here < left && (pick -= pieceLaws[piece][here] * earlier[piece][left - here]) > 0) here++;
      start -= pieces[piece];
      for (const end = cells.count + Math.min(here, pieces[piece]); cells.count < end;) {
        const cell = start + random.below(pieces[piece]);
        if (cells.indexOf(cell) < 0) cells.push(cell);
      }
    }
    return cells;
  }
}

export function piecesOf(start: number, bits: number): number[] {
  const first = Math.min(bits, PAGE_BITS - (start % PAGE_BITS));
  return first === bits ? [bits] : [first, ...piecesOf(0, bits - first)];
}

function errorLaw({ params, weakRate, badPageRate }: Memory, bits: number, limit: number): number[] {
  const { activation, softErrorRate } = params;
  const wrong = either(activation * weakRate, softErrorRate);
  const some = range(limit).map((index) => {
    const law = index + 1 === limit ? binomialAtLeast : binomialMass;
    const inGoodPage = (1 - badPageRate) * law(index + 1, bits, softErrorRate);
    return Math.max(0, law(index + 1, bits, wrong) - inGoodPage) / badPageRate;
  });
  return [Math.max(0, 1 - sum(some)), ...some];
}
