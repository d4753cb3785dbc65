/** What each scheme provides. */
import type { ClosedForm } from '../../../../shared/model.js';
import { binomialAtLeast, binomialMass } from '../../../../shared/numerics/discrete.js';
import type { Outcome } from '../../../parts/codes/decoder.js';
import type { SparseWord } from '../../../parts/codes/sparse-word.js';
import { overFlags, type Chances, type WordClass } from '../cells.js';
import type { Params } from '../schema.js';

export interface Protection {
  readonly length: number;
  readonly dataBits: number;
  readonly checkBits: number;
  /** In the whole stack. */
  readonly words: number;
  /** The most wrong unflagged cells that such a word is sure to survive: below 0 for none. */
  tolerated(flagged: number, wrongFlagged: number): number;
  read(errors: SparseWord, flags: SparseWord): Outcome;
  /** The chance that `read` fails, where that is not simply the chance of being unsafe. */
  decodedFailure?(chances: Chances): ClosedForm | undefined;
  /** The share of words with this many flags that stay in DRAM, where that depends on the stack's other words. */
  exposedShare?(flagged: number): number;
}

export function wordsIn({ capacityBytes }: Params, dataBits: number): number {
  return Math.floor((8 * capacityBytes) / dataBits);
}

export function addressBits(words: number): number {
  return Math.ceil(Math.log2(words));
}

export function isSafe(protection: Protection, word: WordClass): boolean {
  return word.wrongUnflagged <= protection.tolerated(word.flagged, word.wrongFlagged);
}

/** The chance that a word is not sure to survive a read. */
export function unsafeChance(protection: Protection, chances: Chances): number {
  const { length } = protection;
  return overFlags(length, chances, (flagged) => {
    if (protection.tolerated(flagged, flagged) === Infinity) return 0;
    let unsafe = 0;
    for (let wrong = 0; wrong <= flagged; wrong++) {
      const tolerated = protection.tolerated(flagged, wrong);
      if (tolerated < 0) {
        unsafe += binomialAtLeast(wrong, flagged, chances.wrongIfFlagged);
        break;
      }
      const beyond = binomialAtLeast(tolerated + 1, length - flagged, chances.wrongIfUnflagged);
      unsafe += binomialMass(wrong, flagged, chances.wrongIfFlagged) * beyond;
    }
    return unsafe * (protection.exposedShare?.(flagged) ?? 1);
  });
}
