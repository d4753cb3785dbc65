import { range, sum } from '../../../../shared/numerics/arrays.js';
import { binomialAtLeast, binomialMass } from '../../../../shared/numerics/discrete.js';
import { once } from '../../../../shared/once.js';
import { WeightedChoice } from '../../../../shared/random/distributions.js';
import type { Random } from '../../../../shared/random/random.js';
import type { Flips } from '../../../parts/access/flips.js';
import { DistinctDraw, type PatternPart } from './pattern.js';
import type { Units } from './units.js';

/** The numbers of flipped cells that a stratum holds, both ends included. */
export interface WeightRange {
  readonly least: number;
  readonly most: number;
}

export const ANY_WEIGHT: WeightRange = { least: 0, most: Infinity };

/** Every cell flips independently, given that the number that do is within a range. */
export class RandomErrors implements PatternPart {
  readonly forms = Infinity;
  readonly mostFlips: number;
  /** Of the range. */
  readonly probability: number;
  private readonly least: number;
  private readonly tables: () => { cells: Int32Array; places: DistinctDraw; weights: WeightedChoice };

  constructor(bits: Units, rate: number, { least, most }: WeightRange) {
    this.least = least;
    this.mostFlips = Math.min(most, bits.count);
    const masses = (): number[] =>
      range(Math.max(0, this.mostFlips - least + 1)).map((extra) => binomialMass(least + extra, bits.count, rate));
    this.probability = most === Infinity ? binomialAtLeast(least, bits.count, rate) : sum(masses());
    this.tables = once(() => ({
      cells: bits.cells(),
      places: new DistinctDraw(bits.count),
      weights: new WeightedChoice(masses()),
    }));
  }

  draw(flips: Flips, random: Random): void {
    if (this.probability === 0) return;
    const { cells, places, weights } = this.tables();
    const count = this.least + weights.draw(random);
    const drawn = places.draw(count, random);
    for (let index = 0; index < count; index++) flips.addCell(cells[drawn[index]]);
  }
}
