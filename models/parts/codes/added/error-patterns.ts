import { range } from '../../../../shared/numerics/arrays.js';
import { seededRandom } from '../../../../shared/random/keys.js';
import { patterns } from '../exact-shares.js';
import { SparseWord } from '../sparse-word.js';

/** Errors to try on a decoder. They depend on `purpose` and not on a campaign's seed, so every thread finds the same. */
export class ErrorPatterns {
  readonly random;
  private readonly errors: SparseWord;
  private readonly order: number[];
  private readonly length: number;
  private readonly alphabet: number;

  constructor({ length, symbolBits }: { length: number; symbolBits: number }, purpose: string) {
    this.random = seededRandom(purpose);
    this.errors = new SparseWord(length);
    this.order = range(length);
    this.length = length;
    this.alphabet = 1 << symbolBits;
  }

  /** The number of patterns of `weight` bad symbols. */
  count(weight: number): number {
    return Number(patterns(this.length, this.alphabet, weight));
  }

  forEach(weight: number, visit: (errors: SparseWord) => void): void {
    const { errors, length, alphabet } = this;
    const extend = (placed: number, from: number): void => {
      errors.count = placed;
      if (placed === weight) return visit(errors);
      for (let position = from; position <= length - weight + placed; position++) {
        for (let value = 1; value < alphabet; value++) {
          errors.positions[placed] = position;
          errors.values[placed] = value;
          extend(placed + 1, position + 1);
        }
      }
    };
    extend(0, 0);
  }

  /** Uniform among the patterns of `weight` bad symbols. Like the others, valid until the next call. */
  draw(weight: number): SparseWord {
    const { errors, order, random } = this;
    errors.clear();
    for (let index = 0; index < weight; index++) {
      const pick = index + random.below(this.length - index);
      const position = order[pick];
      order[pick] = order[index];
      order[index] = position;
      errors.push(position, this.alphabet === 2 ? 1 : 1 + random.below(this.alphabet - 1));
    }
    return errors;
  }

  /** Neighbouring symbols with equal errors: common in hardware, and almost never drawn by chance. */
  drawBurst(weight: number): SparseWord {
    const { errors, random } = this;
    const [first, value] = [random.below(this.length - weight + 1), 1 + random.below(this.alphabet - 1)];
    errors.clear();
    for (let index = 0; index < weight; index++) errors.push(first + index, value);
    return errors;
  }

  /** Uniform among all words. */
  drawWord(): SparseWord {
    const errors = this.errors.clear();
    for (let position = 0; position < this.length; position++) {
      const value = this.random.below(this.alphabet);
      if (value !== 0) errors.push(position, value);
    }
    return errors;
  }
}
