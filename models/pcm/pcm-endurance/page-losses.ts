/** Exact means for a device of independent pages, as integrals over wear. */
import { anyOf } from '../../../shared/numerics/discrete.js';
import { integrate } from '../../../shared/numerics/quadrature.js';
import { betainc } from '../../../shared/numerics/special.js';
import type { UnitLife } from '../../parts/endurance/unit-life.js';

const TOLERANCE = 1e-8;
const ALL_BUT_NONE = 1 - 1e-14;
/** The shares of lost pages, and the standard deviations from an order statistic's mean, at which integrals are split. */
const SHARES = [1e-12, 1e-6, 1e-3, 0.1, 0.5, 0.9, 0.999, 1 - 1e-6];
const DEVIATIONS = [-8, -3, 0, 3, 8, 40];

export function meanPageLife(life: UnitLife): number {
  return overWear(life, (lost) => 1 - lost, [ALL_BUT_NONE]);
}

/** The mean wear at loss number `rank` among `pages`. */
export function meanWearAtLoss(life: UnitLife, rank: number, pages: number): number {
  return overWear(life, (lost) => fewerLostThan(rank, pages, lost), sharesAround(rank, pages));
}

/** The mean wear that a page has absorbed by then: it wears while it lives and too few of the others are lost. */
export function meanAbsorbedAtLoss(life: UnitLife, rank: number, pages: number): number {
  return overWear(life, (lost) => (1 - lost) * fewerLostThan(rank, pages - 1, lost), sharesAround(rank, pages));
}

export function medianFirstLoss(life: UnitLife, pages: number): number {
  return life.wearAt(anyOf(0.5, 1 / pages));
}

function fewerLostThan(rank: number, pages: number, lostShare: number): number {
  if (rank > pages) return 1;
  return rank === 1 ? 1 - anyOf(lostShare, pages) : betainc(lostShare, rank, pages - rank + 1, true, true);
}

function sharesAround(rank: number, pages: number): number[] {
  const mean = rank / (pages + 1);
  const deviation = Math.sqrt((mean * (1 - mean)) / (pages + 2));
  return DEVIATIONS.map((count) => Math.min(ALL_BUT_NONE, mean + count * deviation)).filter((share) => share > 0);
}

/** From 0 to the last of the ascending `shares`. */
function overWear(life: UnitLife, integrand: (lostShare: number) => number, shares: readonly number[]): number {
  const all = [...shares, ...SHARES.filter((share) => share < shares[shares.length - 1])];
  const breaks = [0, ...all.map((share) => life.wearAt(share))].sort((a, b) => a - b);
  return integrate((wear) => integrand(life.lostShare(wear)), [...new Set(breaks)], TOLERANCE);
}
