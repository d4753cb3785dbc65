import { InputError, type CampaignPath } from '../../../shared/errors.js';
import type { Rate } from './schema.js';

/** The faults of some equal parts, at a rate that is constant or steps with the system's age. */
export class Hazard {
  private readonly steps: readonly { from: number; until: number; hourly: number }[];

  constructor(rate: Rate, parts: number, path: CampaignPath) {
    const table = typeof rate === 'number' ? [{ fromHours: 0, fit: rate }] : rate;
    this.steps = table.map(({ fromHours, fit }, index) => {
      if (index === 0 ? fromHours !== 0 : fromHours <= table[index - 1].fromHours)
        throw new InputError('the steps must start at 0 hours and ascend', [...path, index, 'fromHours']);
      return { from: fromHours, until: table.at(index + 1)?.fromHours ?? Infinity, hourly: fit * parts * 1e-9 };
    });
  }

  /** The mean number of faults up to an age. */
  meanBy(hours: number): number {
    return this.steps.reduce(
      (mean, { from, until, hourly }) => mean + hourly * Math.max(0, Math.min(hours, until) - from),
      0,
    );
  }

  /** The age at which the mean reaches this; Infinity if it never does. */
  ageAt(mean: number): number {
    let left = mean;
    for (const { from, until, hourly } of this.steps) {
      if (hourly === 0) continue;
      if (from + left / hourly <= until) return from + left / hourly;
      left -= hourly * (until - from);
    }
    return Infinity;
  }
}
