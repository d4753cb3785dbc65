/** The baseline: a code that ignores the test's flags, perhaps with the most flagged words kept on the logic die. */
import { approximate, atMost, exact } from '../../../../shared/declare.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import type { ClosedForm } from '../../../../shared/model.js';
import { range, sum } from '../../../../shared/numerics/arrays.js';
import { binomialAtLeast, binomialMass } from '../../../../shared/numerics/discrete.js';
import { buildCode, type Code } from '../../../parts/codes/code.js';
import { NO_ERROR, UNDETECTED, type Outcome } from '../../../parts/codes/decoder.js';
import type { SparseWord } from '../../../parts/codes/sparse-word.js';
import { overFlags, type Chances, type Stack } from '../cells.js';
import { MOST_CORRECTED, type SchemeOf } from '../schema.js';
import { unsafeChance, wordsIn, type Protection } from './protection.js';

const BARE_WORD_BITS = 64;
const MOST_DATA_BITS = 8192;
/** Silent shares are taken one by one for t + 1 up to t + this many errors. */
const COUNTED_ERRORS = 12;

export function checkWordCode(code: Code, path: CampaignPath): void {
  if (code.symbolBits !== 1) throw new InputError('weak cells fail one by one; use a binary code such as a bch', path);
  if (code.corrects > MOST_CORRECTED || code.dataSymbols > MOST_DATA_BITS) {
    const limits = `at most ${MOST_DATA_BITS} data bits and t = ${MOST_CORRECTED}`;
    throw new InputError(`a word may have ${limits}; for longer codes use the model data-dependent-ecc`, path);
  }
}

export class Blind implements Protection {
  readonly length: number;
  readonly dataBits: number;
  readonly checkBits: number;
  readonly words: number;
  readonly corrects: number;
  readonly repairEntries: number;
  private readonly code: Code | undefined;

  constructor(
    scheme: SchemeOf<'blind'>,
    private readonly stack: Stack,
    path: CampaignPath,
  ) {
    this.code = buildCode(scheme.code, [...path, 'code']);
    if (this.code) checkWordCode(this.code, [...path, 'code']);
    this.length = this.code?.length ?? BARE_WORD_BITS;
    this.dataBits = this.code?.dataSymbols ?? BARE_WORD_BITS;
    this.checkBits = this.length - this.dataBits;
    this.words = wordsIn(stack.params, this.dataBits);
    this.corrects = this.code?.corrects ?? 0;
    this.repairEntries = scheme.virtualRepairEntries;
  }

  tolerated(_flagged: number, wrongFlagged: number): number {
    return this.corrects - wrongFlagged;
  }

  read(errors: SparseWord): Outcome {
    return this.code?.decoder().decode(errors) ?? (errors.count > 0 ? UNDETECTED : NO_ERROR);
  }

  decodedFailure(chances: Chances): ClosedForm | undefined {
    return this.code?.isAdded ? atMost(unsafeChance(this, chances), "the decoder's promise") : undefined;
  }

  exposedShare(flagged: number): number {
    if (flagged === 0 || this.repairEntries === 0) return 1;
    const expected = this.words * binomialMass(flagged, this.length, this.stack.read.flagged);
    return Math.min(1, Math.max(0, (this.leftOver(flagged) - this.leftOver(flagged + 1)) / expected));
  }

  /** The mean number of words in virtual repair. */
  repairedWords(): number {
    const { words, repairEntries } = this;
    const chance = binomialAtLeast(1, this.length, this.stack.read.flagged);
    return repairEntries === 0 ? 0 : words * chance - this.leftOver(1);
  }

  /** The chance that a read is accepted wrongly. */
  silentChance(): ClosedForm {
    const { code, corrects, length } = this;
    const chances = this.stack.read;
    const counts = range(Math.min(COUNTED_ERRORS, length - corrects)).map((past) => corrects + 1 + past);
    const weighted = (shares: readonly number[]): number =>
      overFlags(length, chances, (flagged) => {
        const chanceOf = (errors: number): number =>
          sum(
            range(Math.min(errors, flagged) + 1).map(
              (wrong) =>
                binomialMass(wrong, flagged, chances.wrongIfFlagged) *
                binomialMass(errors - wrong, length - flagged, chances.wrongIfUnflagged),
            ),
          );
        return this.exposedShare(flagged) * sum(counts.map((errors, index) => shares[index] * chanceOf(errors)));
      });
    const uncounted = Math.max(0, unsafeChance(this, chances) - weighted(counts.map(() => 1)));
    const counted = weighted(counts.map((errors) => code?.silentShare(errors) ?? 1));
    const value = counted + uncounted * (code?.acceptedShare() ?? 1);
    return !code || (code.hasExactShares && uncounted <= 1e-9 * value)
      ? exact(value, "the code's weight distribution")
      : approximate(value, code.isAdded ? "the decoder's measured shares" : 'uniform syndromes');
  }

  /** The mean number of words with at least this many flags that find no entry. */
  private leftOver(flagged: number): number {
    const { words, repairEntries } = this;
    const chance = binomialAtLeast(flagged, this.length, this.stack.read.flagged);
    return (
      words * chance * binomialAtLeast(repairEntries, words - 1, chance) -
      repairEntries * binomialAtLeast(repairEntries + 1, words, chance)
    );
  }
}
