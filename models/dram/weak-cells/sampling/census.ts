/** One stack, as the number of its words in each class. */
import { range } from '../../../../shared/numerics/arrays.js';
import { binomial } from '../../../../shared/random/distributions.js';
import type { Random } from '../../../../shared/random/random.js';
import { mostMarked, wordClasses, type Chances, type LikelyClass } from '../cells.js';
import { Blind } from '../schemes/blind.js';
import { Erasure } from '../schemes/erasure.js';
import type { Protection } from '../schemes/protection.js';

/** The chance, for each class left out, that a stack has such a word. */
const NEGLECTED = 1e-24;

export function mostMarkedInStack({ length, words }: Protection, chances: Chances): number | undefined {
  return mostMarked(length, chances, NEGLECTED / words);
}

export class Census {
  /** Rarest first. */
  readonly classes: readonly LikelyClass[];
  /** The words of each class that are read from DRAM, or that would be if an erasure scheme did not hold them. */
  readonly counts: Float64Array;
  /** The words with each number of flags. */
  readonly byFlags: Float64Array;
  private readonly classesByFlags: number[][];
  tableWords = 0;
  repairedWords = 0;
  hasOverflow = false;

  constructor(
    readonly protection: Protection,
    chances: Chances,
  ) {
    const most = mostMarkedInStack(protection, chances) ?? 0;
    this.classes = wordClasses(protection.length, chances, most)
      .filter(({ chance }) => chance * protection.words > NEGLECTED)
      .sort((a, b) => a.chance - b.chance);
    this.counts = new Float64Array(this.classes.length);
    this.byFlags = new Float64Array(most + 1);
    this.classesByFlags = range(most + 1).map(() => []);
    this.classes.forEach(({ flagged }, index) => this.classesByFlags[flagged].push(index));
  }

  /** Codes of one size that are given the same stream get the same stack. */
  draw(random: Random): this {
    const { classes, counts, byFlags, protection } = this;
    byFlags.fill(0);
    let [left, chanceLeft] = [protection.words, 1];
    for (let index = 0; index < classes.length; index++) {
      const { chance, flagged } = classes[index];
      counts[index] = index === classes.length - 1 ? left : binomial(random, left, chance / chanceLeft);
      byFlags[flagged] += counts[index];
      left -= counts[index];
      chanceLeft -= chance;
    }
    if (protection instanceof Erasure) this.fillStores(protection, random);
    if (protection instanceof Blind) this.repairMostFlagged(protection.repairEntries, random);
    return this;
  }

  private fillStores(erasure: Erasure, random: Random): void {
    const { flagged, parts, entriesPerPart } = erasure.virtualRepair();
    this.repairedWords = this.byFlags.subarray(flagged).reduce((total, count) => total + count, 0);
    this.tableWords = 0;
    this.hasOverflow = false;
    for (const table of erasure.tables()) {
      const listed = this.byFlags.at(table.flagged) ?? 0;
      this.tableWords += listed;
      this.hasOverflow ||= listed > table.entriesPerPart;
    }
    const served = Math.ceil(erasure.words / parts);
    let left = this.repairedWords;
    for (let words = erasure.words; left > entriesPerPart && !this.hasOverflow; words -= served) {
      const held = hypergeometric(random, words, left, Math.min(words, served));
      this.hasOverflow = held > entriesPerPart;
      left -= held;
    }
  }

  private repairMostFlagged(entries: number, random: Random): void {
    const { counts, byFlags } = this;
    let free = entries;
    for (let flagged = byFlags.length - 1; flagged > 0 && free > 0; flagged--) {
      let candidates = byFlags[flagged];
      for (const index of this.classesByFlags[flagged]) {
        const taken = free >= candidates ? counts[index] : hypergeometric(random, candidates, counts[index], free);
        candidates -= counts[index];
        counts[index] -= taken;
        free -= taken;
      }
    }
    this.repairedWords = entries - free;
  }
}

/** How many of `drawn` items, taken from `total` without replacement, are among `marked` ones. */
export function hypergeometric(random: Random, total: number, marked: number, drawn: number): number {
  let found = 0;
  // Each round keeps every item with the same chance, and then draws the shortfall or gives the surplus back.
  for (let sign = 1; drawn > 0 && marked > 0;) {
    const chance = drawn / total;
    const kept = binomial(random, marked, chance);
    const keptInAll = kept + binomial(random, total - marked, chance);
    found += sign * kept;
    if (keptInAll <= drawn) [total, marked, drawn] = [total - keptInAll, marked - kept, drawn - keptInAll];
    else [total, marked, drawn, sign] = [keptInAll, kept, keptInAll - drawn, -sign];
  }
  return found;
}
