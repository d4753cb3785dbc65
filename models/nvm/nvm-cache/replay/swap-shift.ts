import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import { randomized } from './countdown.js';

export const swapShiftSchema = z
  .strictObject({
    interval: whole(1, 1e15).default(100_000).meta({ description: 'Array writes from one swap to the next.' }),
    randomized,
    rotationLimit: z.boolean().default(false).meta({
      description: 'Takes every set to have the same total wear, as it has after many rotations.',
    }),
  })
  .meta({ description: 'Swap-Shift (Wang 2014) levels wear between sets. With flush: polf, it makes i2WAP.' });

/** One logical set travels through the others, and each full journey shifts them all by one. */
export class SwapShift {
  private swapped = 0;
  private shift = 0;

  constructor(private readonly sets: number) {}

  physical(logical: number): number {
    if (logical === this.swapped) return this.shift;
    const set = logical + this.shift + (logical < this.swapped ? 1 : 0);
    return set >= this.sets ? set - this.sets : set;
  }

  /** Gives the two physical sets that change hands. */
  swap(): [number, number] {
    const pair: [number, number] = [this.shift, (this.swapped + 1 + this.shift) % this.sets];
    if (++this.swapped === this.sets - 1) {
      this.swapped = 0;
      this.shift = (this.shift + 1) % this.sets;
    }
    return pair;
  }
}
