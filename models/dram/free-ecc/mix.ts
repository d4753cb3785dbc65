/** How well lines compress, where a workload carries no data. */
import { InputError } from '../../../shared/errors.js';
import { sum } from '../../../shared/numerics/arrays.js';
import { square } from '../../../shared/numerics/power.js';
import { ENCODING_NAMES, Group, GROUPS } from './encodings.js';
import type { Params } from './schema.js';

const ILLUSTRATIVE: NonNullable<Params['mix']> = { zero: 0.1, B8D1: 0.3, B8D2: 0.15, B4D2: 0.25, raw: 0.2 };

/** Published shares are rounded, so they need not add up exactly. */
const SLACK = 0.01;

/** The share of each encoding. */
export function sharesOf(mix: Params['mix'] = ILLUSTRATIVE): number[] {
  const shares = ENCODING_NAMES.map((name) => mix[name] ?? 0);
  const total = sum(shares);
  if (Math.abs(total - 1) > SLACK) {
    throw new InputError(`the shares add up to ${Number(total.toPrecision(6))}; make them add up to 1`, [
      'params',
      'mix',
    ]);
  }
  return shares.map((share) => share / total);
}

export function describeMix(shares: readonly number[]): string {
  return shares
    .flatMap((share, at) => (share > 0 ? `${ENCODING_NAMES[at]} ${Number(share.toPrecision(3))}` : []))
    .join(', ');
}

/** The chance that two independent compressible lines fit one way with their check bits; null if there are none. */
export function pairsWithoutSpill(shares: readonly number[]): number | null {
  const [small, medium, large] = [Group.Small, Group.Medium, Group.Large].map((group) =>
    sum(shares.filter((_, at) => GROUPS[at] === group)),
  );
  const total = small + medium + large;
  return total > 0 ? 1 - (large * large + 2 * medium * large) / square(total) : null;
}
