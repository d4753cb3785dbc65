import { z } from 'zod';
import type { Random } from '../../../../shared/random/random.js';

export const randomized = z.boolean().default(false).meta({
  description: 'Draws each interval anew, from half to one and a half times the mean, so no program can time it.',
});

/** Fires on every so many events. */
export class Countdown {
  private left: number;

  constructor(
    private readonly settings: { readonly interval: number; readonly randomized: boolean },
    private readonly random: Random,
  ) {
    this.left = settings.interval;
  }

  fires(): boolean {
    if (--this.left > 0) return false;
    const { interval, randomized } = this.settings;
    const halfWidth = Math.floor(interval / 2);
    this.left = randomized ? interval - halfWidth + this.random.below(2 * halfWidth + 1) : interval;
    return true;
  }
}
