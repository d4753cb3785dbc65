/** What the factory test and one read make of a word's cells. */
import { binomialAtLeast, binomialMass } from '../../../shared/numerics/discrete.js';
import type { Params } from './schema.js';
import { either } from '../../parts/dram/weak-rate.js';

/** The most flagged or wrong cells in a word that the samplers can list. */
export const MOST_MARKED = 48;

export interface Chances {
  readonly flagged: number;
  /** That a cell is wrong, given that it is flagged, and given that it is not. */
  readonly wrongIfFlagged: number;
  readonly wrongIfUnflagged: number;
}

/** The hardware that all schemes share. */
export interface Stack {
  readonly params: Params;
  readonly weakRate: number;
  /** In one read of a new stack. */
  readonly read: Chances;
  /** Over very many reads, in which every weak cell is wrong at some time. Soft errors are left out. */
  readonly lasting: Chances;
}

export interface WordClass {
  readonly flagged: number;
  readonly wrongFlagged: number;
  readonly wrongUnflagged: number;
}

export interface LikelyClass extends WordClass {
  readonly chance: number;
}

export function stackOf(params: Params, weakRate: number): Stack {
  const { missRate, falseAlarmRate = weakRate } = params;
  const [caught, missed] = [weakRate * (1 - missRate), weakRate * missRate];
  const flagged = caught + (1 - weakRate) * falseAlarmRate;
  const lasting = {
    flagged,
    wrongIfFlagged: caught > 0 ? caught / flagged : 0,
    wrongIfUnflagged: missed > 0 ? missed / (missed + (1 - weakRate) * (1 - falseAlarmRate)) : 0,
  };
  return { params, weakRate, lasting, read: withErrors(lasting, params.softErrorRate, params.activation) };
}

/** Keeps the share `kept` of the errors, and adds others that strike any cell. */
export function withErrors(chances: Chances, added: number, kept = 1): Chances {
  return {
    flagged: chances.flagged,
    wrongIfFlagged: either(kept * chances.wrongIfFlagged, added),
    wrongIfUnflagged: either(kept * chances.wrongIfUnflagged, added),
  };
}

export function bitError({ flagged, wrongIfFlagged, wrongIfUnflagged }: Chances): number {
  return flagged * wrongIfFlagged + (1 - flagged) * wrongIfUnflagged;
}

/** The most marked cells that need listing if a chance of `tolerance` may be left out; undefined if too many. */
export function mostMarked(length: number, chances: Chances, tolerance: number): number | undefined {
  const marked = either(chances.flagged, chances.wrongIfUnflagged);
  for (let most = 0; most <= MOST_MARKED; most++) {
    if (binomialAtLeast(most + 1, length, marked) <= tolerance) return most;
  }
  return undefined;
}

/** Every class with at most `most` marked cells. Each comes after those that it holds. */
export function wordClasses(length: number, chances: Chances, most: number): LikelyClass[] {
  const classes: LikelyClass[] = [];
  for (let flagged = 0; flagged <= most; flagged++) {
    const ofFlags = binomialMass(flagged, length, chances.flagged);
    const elsewhere = Array.from({ length: most - flagged + 1 }, (_, wrong) =>
      binomialMass(wrong, length - flagged, chances.wrongIfUnflagged),
    );
    for (let wrongFlagged = 0; wrongFlagged <= flagged; wrongFlagged++) {
      const ofWrong = ofFlags * binomialMass(wrongFlagged, flagged, chances.wrongIfFlagged);
      elsewhere.forEach((chance, wrongUnflagged) =>
        classes.push({ flagged, wrongFlagged, wrongUnflagged, chance: ofWrong * chance }),
      );
    }
  }
  return classes;
}

/** The mean, over a word's number of flagged cells, of a chance. */
export function overFlags(length: number, chances: Chances, chanceGiven: (flagged: number) => number): number {
  let total = 0;
  for (let flagged = 0; flagged <= length; flagged++) {
    const mass = binomialMass(flagged, length, chances.flagged);
    if (mass > 0) total += mass * chanceGiven(flagged);
    if (flagged > length * chances.flagged && mass <= 1e-18 * total) break;
  }
  return Math.min(1, total);
}
