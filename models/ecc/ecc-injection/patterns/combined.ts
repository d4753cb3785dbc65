/** Patterns made of other parts. */
import { sum } from '../../../../shared/numerics/arrays.js';
import { WeightedChoice } from '../../../../shared/random/distributions.js';
import type { Random } from '../../../../shared/random/random.js';
import type { Flips } from '../../../parts/access/flips.js';
import type { PatternPart } from './pattern.js';

/** One of several lists of parts, drawn by weight. */
export class Mix implements PatternPart {
  readonly forms = Infinity;
  readonly mostFlips: number;
  private readonly choice: WeightedChoice;

  constructor(private readonly options: readonly { weight: number; parts: readonly PatternPart[] }[]) {
    this.mostFlips = Math.max(...options.map(({ parts }) => sum(parts.map((part) => part.mostFlips))));
    this.choice = new WeightedChoice(options.map(({ weight }) => weight));
  }

  draw(flips: Flips, random: Random): void {
    const { parts } = this.options[this.choice.draw(random)];
    for (let index = 0; index < parts.length; index++) parts[index].draw(flips, random);
  }
}

/** Parts that each lie in a chip of their own. */
export class DistinctChips implements PatternPart {
  readonly forms: number;
  readonly mostFlips: number;
  private readonly isTaken: Uint8Array;

  /** By part, and then by the chip that it is confined to. */
  constructor(private readonly parts: readonly (readonly PatternPart[])[]) {
    this.forms = parts.reduce((product, byChip, index) => product * (byChip.length - index) * byChip[0].forms, 1);
    this.mostFlips = sum(parts.map(([part]) => part.mostFlips));
    this.isTaken = new Uint8Array(parts[0].length);
  }

  draw(flips: Flips, random: Random): void {
    const { parts, isTaken } = this;
    for (let index = 0; index < parts.length; index++) {
      let chip = random.below(isTaken.length);
      while (isTaken[chip] === 1) chip = random.below(isTaken.length);
      isTaken[chip] = 1;
      parts[index][chip].draw(flips, random);
    }
    for (let chip = 0; chip < isTaken.length; chip++) isTaken[chip] = 0;
  }

  forEach(flips: Flips, visit: () => void, taken: readonly number[] = []): void {
    if (taken.length === this.parts.length) return visit();
    this.parts[taken.length].forEach((part, chip) => {
      const next = [...taken, chip];
      if (!taken.includes(chip)) part.forEach?.(flips, () => this.forEach(flips, visit, next));
    });
  }
}
