/**
 * A stack's life as good cells turn weak, on counts of words. Time is the hazard of one cell. A word with few marked
 * cells can neither fail nor be promoted, so it is skipped ahead to the arrival that makes it matter.
 */
import { InputError } from '../../../../shared/errors.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { binomialAtMost, binomialMass } from '../../../../shared/numerics/discrete.js';
import { binomial } from '../../../../shared/random/distributions.js';
import type { Random } from '../../../../shared/random/random.js';
import { Erasure } from '../schemes/erasure.js';
import type { Protection } from '../schemes/protection.js';
import type { Census } from './census.js';
import { WatchedWords } from './watched-words.js';

/** By then every cell is weak. */
export const LAST_HAZARD = 50;
const WINDOW_GROWTH = 1.25;
const MOST_EVENTS = 2e7;

export class FieldLife {
  readonly watched: WatchedWords;
  private readonly watchedFrom: number;
  /** The quiet words by their number of marked cells, and a bound on each one's rate of becoming watched. */
  private readonly quiet: Float64Array;
  private readonly bounds: Float64Array;
  private readonly quietClasses: number[][];

  constructor(private readonly census: Census) {
    const { protection, classes } = census;
    this.watched = new WatchedWords(protection);
    this.watchedFrom = fewestThatMatter(protection);
    this.quiet = new Float64Array(this.watchedFrom);
    this.bounds = new Float64Array(this.watchedFrom);
    this.quietClasses = range(this.watchedFrom).map((marked) =>
      range(classes.length)
        .filter((index) => classes[index].flagged + classes[index].wrongUnflagged === marked)
        .reverse(),
    );
  }

  /** When a word first becomes unsafe; Infinity if none ever does. */
  run(random: Random): number {
    const { census, watched, quiet, bounds } = this;
    if (!this.start(random)) return 0;
    let [now, windowEnd] = [0, 0];
    for (let events = 0; now < LAST_HAZARD; events++) {
      if (events > MOST_EVENTS) {
        throw new InputError(
          `a stack sees over ${MOST_EVENTS} events before its first failure; lower capacityBytes or the tables' sizes`,
          ['params', 'capacityBytes'],
        );
      }
      if (now >= windowEnd) {
        windowEnd = Math.max(WINDOW_GROWTH * now, 1 / (census.protection.words * census.protection.length));
        // The rate only rises with time.
        for (let marked = 0; marked < quiet.length; marked++) bounds[marked] = this.wakingRate(marked, windowEnd);
      }
      let rate = watched.goodCells;
      for (let marked = 0; marked < quiet.length; marked++) rate += quiet[marked] * bounds[marked];
      now = Math.min(windowEnd, now + random.exponential() / rate);
      if (now < windowEnd && !this.step(random, now, random.uniform() * rate)) return now;
    }
    return Infinity;
  }

  private start(random: Random): boolean {
    const { classes, counts, hasOverflow } = this.census.draw(random);
    this.quiet.fill(0);
    this.watched.clear();
    let isSafe = !hasOverflow;
    for (let index = 0; index < classes.length && isSafe; index++) {
      const { flagged, wrongFlagged, wrongUnflagged } = classes[index];
      if (flagged + wrongUnflagged < this.watchedFrom) this.quiet[flagged + wrongUnflagged] += counts[index];
      else if (counts[index] > 0) isSafe = this.watched.admit(flagged, wrongFlagged, wrongUnflagged, counts[index]);
    }
    if (isSafe) this.watched.promoteAll();
    return isSafe;
  }

  /** False when the event makes a word unsafe. */
  private step(random: Random, now: number, pick: number): boolean {
    const { quiet, bounds } = this;
    for (let marked = 0; marked < quiet.length; marked++) {
      if ((pick -= quiet[marked] * bounds[marked]) >= 0) continue;
      return random.uniform() * bounds[marked] > this.wakingRate(marked, now) || this.wake(random, marked, now);
    }
    return this.watched.weakenCell(random);
  }

  private wake(random: Random, marked: number, now: number): boolean {
    const { classes, counts } = this.census;
    let pick = random.below(this.quiet[marked]--);
    const index = this.quietClasses[marked].find((at) => (pick -= counts[at]) < 0) ?? 0;
    counts[index]--;
    const { flagged, wrongFlagged, wrongUnflagged } = classes[index];
    const turned = binomial(random, flagged - wrongFlagged, -Math.expm1(-now));
    return this.watched.wake(flagged, wrongFlagged + turned, wrongUnflagged + this.watchedFrom - marked);
  }

  /** The hazard of becoming watched, for a word that began with this many marked cells and is still quiet. */
  private wakingRate(marked: number, now: number): number {
    const { length } = this.census.protection;
    const [spare, turned] = [this.watchedFrom - 1 - marked, -Math.expm1(-now)];
    const stillQuiet = binomialAtMost(spare, length - marked, turned);
    const atBrink = stillQuiet > 1e-280 ? binomialMass(spare, length - marked, turned) / stillQuiet : 1;
    return (length - this.watchedFrom + 1) * atBrink;
  }
}

/** The fewest flagged or weak cells with which a word may fail, be promoted or take an entry. */
function fewestThatMatter(protection: Protection): number {
  const toFail = protection.tolerated(0, 0) + 1;
  if (!(protection instanceof Erasure)) return toFail;
  const { corrects, tableCount, scheme } = protection;
  return Math.max(1, Math.min(toFail, tableCount + 1, scheme.promotion ? corrects - scheme.promotion.margin : toFail));
}
