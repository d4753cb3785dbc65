/** Estimates how far a fast engine's life may be off for one input. docs/models/wear-leveling.md sets it against measurements. */
import { square } from '../../../shared/numerics/power.js';
import type { LimitLaw } from './limits.js';
import type { Params } from './params.js';
import type { Bursts } from './workloads/bursts.js';

/** The wear that a fast engine leaves out of a frame. */
export interface Omission {
  /** Its variance, for each write that the frame takes. */
  readonly dispersion: number;
  /** Writes that a frame may be off by at any time, which do not add up over a life. */
  readonly lead: number;
}

export const NOTHING_OMITTED: Omission = { dispersion: 0, lead: 0 };

/** What expected shares leave out, where lines stay in a frame for between so many demand writes. */
export function burstsWithin(bursts: Bursts, shortest: number, longest = shortest): Omission {
  let dispersion = bursts.dispersion(longest);
  for (let stay = shortest; stay < longest; stay *= 8) dispersion = Math.max(dispersion, bursts.dispersion(stay));
  return { dispersion, lead: Math.min(bursts.lead, longest) };
}

/** The fast life over the true one, less 1, if the omitted wear alone decided which frame fails. Other causes mask it. */
export function likelyBias({ dispersion, lead }: Omission, { lines, endurance }: Params, law: LimitLaw): number {
  const weakest = Math.ceil(endurance * law.line.wearAt(0.5 / lines));
  if (weakest === 0) return 0;
  // The first to fail is the extreme of many like frames, or else one weak frame that is a standard deviation ahead.
  const spread = Math.sqrt(dispersion * Math.max((2 * Math.log(lines)) / law.typical, 1 / weakest));
  // Solves wear + spread x sqrt(wear) = 1, for the expected wear as a share of the limit.
  const wear = square((Math.sqrt(spread * spread + 4) - spread) / 2);
  return 1 / Math.min(wear, Math.max(0, 1 - lead / weakest)) - 1;
}
