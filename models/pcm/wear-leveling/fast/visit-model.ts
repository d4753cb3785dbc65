/** One-level Security Refresh in closed form: each round, every hot line spends a fixed dwell on a random frame. */
import { InputError } from '../../../../shared/errors.js';
import { sum } from '../../../../shared/numerics/arrays.js';
import { anyOf, poissonAtLeast } from '../../../../shared/numerics/discrete.js';
import { bisect } from '../../../../shared/numerics/roots.js';
import type { Life, Trial } from '../trial.js';
import { hotLinesOf, wholeWrites } from './hot-lines.js';
import { overheadOf, roundWritesOf, type Profile, type RefreshLayout } from './refresh-layout.js';

/** Fewer stays to a failure make their fixed length a poor guess, and more make the Poisson tail slow. */
const FATAL_STAYS = { least: 4, most: 1e9 };

export interface LifeLaw {
  /** Demand writes by which the device has surely failed. */
  readonly longest: number;
  failedBy(writes: number): number;
}

/** Undefined where the model does not hold. `share` is that of all `count` hot lines together. */
export function visitModel(layout: RefreshLayout, limit: number, count: number, share: number): LifeLaw | undefined {
  const { lines } = layout;
  const roundWrites = roundWritesOf(layout);
  const dwell = (roundWrites * share) / count;
  if (!(limit / dwell >= FATAL_STAYS.least && limit / dwell <= FATAL_STAYS.most)) return undefined;
  const evenWear = (1 - share + overheadOf(layout)) / lines;

  return {
    longest: limit / evenWear,
    failedBy(writes) {
      const fatal = Math.ceil((limit - evenWear * writes) / dwell);
      return anyOf(poissonAtLeast(fatal, (writes * count) / roundWrites / lines), lines);
    },
  };
}

export function visitModelLife(trial: Trial, { shares }: Profile, layout: RefreshLayout): Life {
  const hot = hotLinesOf(shares);
  const law = visitModel(layout, trial.limits.typical, hot.lines.length, sum(hot.shares));
  if (!law) {
    throw new InputError(
      `the visit model needs hot lines that wear a frame out in ${FATAL_STAYS.least} to ${FATAL_STAYS.most} stays; use fast`,
      ['params', 'engine'],
    );
  }
  const chance = trial.random('keys').uniform();
  const end = bisect((writes) => law.failedBy(writes) >= chance, 0, Math.min(trial.horizon, law.longest));
  return {
    writes: wholeWrites(end),
    remaps: end * overheadOf(layout),
    usage() {
      throw new InputError('the visit model knows nothing of single frames; use fast', ['params', 'engine']);
    },
  };
}
