/** Importance sampling of the errors that a Reed-Solomon decoder accepts wrongly, which may be one in millions. */
import { range, sum } from '../../../../shared/numerics/arrays.js';
import { logChoose } from '../../../../shared/numerics/discrete.js';
import { WeightedChoice } from '../../../../shared/random/distributions.js';
import type { Random } from '../../../../shared/random/random.js';
import type { Code } from '../../../parts/codes/code.js';
import { isSilent } from '../../../parts/codes/decoder.js';
import { SparseWord } from '../../../parts/codes/sparse-word.js';

/** The ways of splitting a decoder's corrections between good and bad positions. */
interface Splits {
  readonly list: readonly { outside: number; inside: number }[];
  readonly choice: WeightedChoice;
  /** The errors that all of them can give, over all errors of that many symbols. */
  readonly weight: number;
}

/** A bound on the weight of any draw, and so on the share of any number of bad symbols that is accepted wrongly. */
export function mostMiscorrected(code: Code): number {
  return code.acceptedShare() * Math.exp(-code.length * Math.log1p(-1 / (1 << code.symbolBits)));
}

/**
 * An accepted error is a codeword plus a correctable pattern, in one way only. So a pattern is drawn, then a codeword on
 * its positions and the bad ones, and the decoder is run on their sum if that is wrong in just the bad positions.
 */
export class Miscorrections {
  private readonly splits: (Splits | undefined)[] = [];
  private readonly errors: SparseWord;
  private readonly solved: SparseWord;
  private readonly support: Int32Array;
  private readonly checks: number;
  private readonly alphabet: number;

  constructor(private readonly code: Code) {
    this.errors = new SparseWord(code.length);
    this.solved = new SparseWord(code.length);
    this.support = new Int32Array(code.length);
    this.checks = code.length - code.dataSymbols;
    this.alphabet = 1 << code.symbolBits;
  }

  /** Its mean is the share of errors at these positions, more than the code corrects, that are accepted wrongly. */
  draw(positions: readonly number[], random: Random): number {
    const { errors, solved, support, alphabet } = this;
    const bad = positions.length;
    const { list, choice, weight } = (this.splits[bad] ??= this.tabulate(bad));
    if (list.length === 0) return 0;
    const { outside, inside } = list[choice.draw(random)];
    this.drawSupport(positions, outside, inside, random);

    errors.clear();
    solved.clear();
    for (let index = 0; index < bad + outside; index++) {
      const value = index < this.checks ? 0 : random.below(alphabet);
      if (index < this.checks) solved.push(support[index]);
      else if (value !== 0) errors.push(support[index], value);
    }
    const decoder = this.code.decoder();
    decoder.decode(errors, solved, 0);
    decoder.applyFix(errors);

    for (let index = bad; index < bad + outside; index++) {
      const at = errors.indexOf(support[index]);
      if (at < 0) return 0;
      errors.flip(support[index], errors.values[at]);
    }
    for (let index = 0; index < inside; index++) errors.flip(support[index], 1 + random.below(alphabet - 1));
    return errors.count === bad && isSilent(decoder.decode(errors)) ? weight : 0;
  }

  /** The bad positions with `inside` random ones first, and then `outside` random good ones. */
  private drawSupport(positions: readonly number[], outside: number, inside: number, random: Random): void {
    const { support } = this;
    const shuffleIn = (index: number, end: number): void => {
      const pick = index + random.below(end - index);
      [support[index], support[pick]] = [support[pick], support[index]];
    };
    support.set(positions);
    for (let position = 0, next = positions.length; position < support.length; position++)
      if (!positions.includes(position)) support[next++] = position;
    for (let index = 0; index < inside; index++) shuffleIn(index, positions.length);
    for (let index = 0; index < outside; index++) shuffleIn(positions.length + index, support.length);
  }

  private tabulate(bad: number): Splits {
    const { code, checks, alphabet } = this;
    const list = range(Math.min(code.corrects, code.length - bad) + 1)
      .filter((outside) => bad + outside > checks)
      .flatMap((outside) => range(code.corrects - outside + 1).map((inside) => ({ outside, inside })));
    const shares = list.map(({ outside, inside }) => {
      const places = logChoose(code.length - bad, outside) + logChoose(bad, inside);
      return Math.exp(places + (bad + outside - checks) * Math.log(alphabet) + (inside - bad) * Math.log(alphabet - 1));
    });
    return { list, choice: new WeightedChoice(shares), weight: sum(shares) };
  }
}
