import { range, sum } from '../../../../shared/numerics/arrays.js';
import { binomialAtLeast, binomialMass } from '../../../../shared/numerics/discrete.js';
import type { Protection } from '../protection.js';
import { silentShareFrom, storedShareRange } from './uncounted-errors.js';

/** The most stored errors, beyond those that the code corrects, that have states of their own. */
const WIDEST_MARGIN = 9;
/** Misreads that are counted one by one. */
const COUNTED_MISREADS = 12;

/** What a checked read makes of a word with some number of wrong cells. */
export interface ReadOutcome {
  /** The chance of seeing each number of errors that the code corrects. */
  readonly passes: readonly number[];
  readonly due: number;
  readonly sdc: number;
}

/**
 * How many wrong cells to count. With more, a read is taken to fail, which is wrong only when misreads hide enough of
 * them: a chance below `tolerance`. Telling DUE from SDC also needs the counts that a word may jump to at once.
 */
export function mostCounted(protection: Protection, tolerance: number, flipsPerStep: number | undefined): number {
  const { corrects, senseError, code, length } = protection;
  const needed = (chance: number): number =>
    Math.max(0, Math.ceil(Math.log(tolerance) / Math.log(Math.min(0.5, chance))) - 1);
  const forHiding = needed((corrects + WIDEST_MARGIN) * senseError);
  const forSplit = code && flipsPerStep !== undefined ? code.detects + 1 - corrects + needed(flipsPerStep) : 0;
  return Math.min(length, corrects + Math.min(WIDEST_MARGIN, Math.max(forHiding, forSplit)));
}

/**
 * How failures are split into DUE and SDC; false counts them all as DUEs. Where a code's silent shares are not known
 * exactly, they are estimated from uniform syndromes, or taken at the least or the most that they can be.
 */
export type Split = false | 'estimated' | 'least' | 'most';

/** `errors` is Infinity for more than are counted. */
export function silentShareOf({ code }: Protection, errors: number, split: Split): number {
  if (!split || !code) return split ? 1 : 0;
  const isUnknown = split !== 'estimated' && !code.hasExactShares && errors > code.exactUpTo;
  if (isUnknown) return split === 'least' ? 0 : errors < Infinity ? Math.min(1, code.silentShareBound(errors)) : 1;
  return errors < Infinity ? code.silentShare(errors) : code.acceptedShare();
}

/** An outcome for each count up to `most`, and one for more. */
export function readOutcomesOf(protection: Protection, most: number, split: Split): ReadOutcome[] {
  const { corrects, length, senseError } = protection;
  const mostErrors = Math.min(length, most + COUNTED_MISREADS);
  const ofRandomWord = silentShareOf(protection, Infinity, split);
  const ofMisreads = (split ? silentShareFrom(protection, mostErrors + 1, senseError) : undefined) ?? ofRandomWord;
  const ofStored = (split ? storedShareRange(protection, most)?.[split] : undefined) ?? ofRandomWord;
  const silent = range(mostErrors + 1).map((errors) =>
    errors > corrects ? silentShareOf(protection, errors, split) : 0,
  );
  const counted = range(most + 1).map((wrong): ReadOutcome => {
    const chances = silent.map(() => 0);
    let beyond = 0;
    for (let hidden = 0; hidden <= wrong; hidden++) {
      const chance = binomialMass(hidden, wrong, senseError);
      const shown = wrong - hidden;
      for (let errors = shown; errors <= mostErrors && chance > 0; errors++) {
        chances[errors] += chance * binomialMass(errors - shown, length - wrong, senseError);
      }
      beyond += chance * binomialAtLeast(mostErrors + 1 - shown, length - wrong, senseError);
    }
    const failing = (shareOf: (silentShare: number) => number): number =>
      sum(chances.map((chance, errors) => (errors > corrects ? chance * shareOf(silent[errors]) : 0))) +
      beyond * shareOf(ofMisreads);
    return {
      passes: chances.slice(0, corrects + 1),
      due: failing((share) => 1 - share),
      sdc: failing((share) => share),
    };
  });
  return [...counted, { passes: [], due: 1 - ofStored, sdc: ofStored }];
}
