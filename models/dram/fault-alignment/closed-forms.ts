import { atLeast, exact } from '../../../shared/declare.js';
import type { ClosedForm } from '../../../shared/model.js';
import { range, sum } from '../../../shared/numerics/arrays.js';
import { addCapped, binomialMass } from '../../../shared/numerics/discrete.js';
import { bitsOf, MODES, type FaultSource } from './faults.js';
import type { Scheme } from './schema.js';

/** Below this, sampling would see too few successes. */
const RARE = 1e-4;

/** Exact where nothing can move, and where there are more dead chips than any arrangement has room for. */
export function separableChance({ params, columns }: FaultSource, scheme: Scheme): ClosedForm | undefined {
  const { rows, chipKills } = params;
  if (scheme.kind !== 'card-swap' && chipKills > rows * scheme.corrects)
    return exact(0, 'more dead chips than the rows can hold', { preferred: true });
  if (scheme.kind !== 'none' && !('registerBits' in scheme && scheme.registerBits === 0)) return undefined;
  // Chips that die independently, given their total, are a uniform choice.
  const chance = chipKills / (rows * columns);
  const cells = range(chipKills + 2);
  const inRow = cells.map((dead) =>
    dead <= Math.min(columns, scheme.corrects) ? binomialMass(dead, columns, chance) : 0,
  );
  const inAll = range(rows - 1).reduce((total) => addCapped(inRow, total), inRow);
  const value = Math.min(1, inAll[chipKills] / binomialMass(chipKills, rows * columns, chance));
  return exact(value, 'counting the placements with no row overfull', { preferred: value < RARE });
}

/** What no realignment can save: each logic fault, and each card that the early service would find with a large fault. */
export function leastReplacements({ params, chips, logic }: FaultSource): ClosedForm {
  const { cards, hours, service, modes } = params;
  const large = MODES.filter((mode) => bitsOf(mode, params) > service.maxBadBits);
  const largeShare = sum(large.map((mode) => modes[mode])) / sum(Object.values(modes));
  const visit = service.atHours <= hours ? service.atHours : 0;
  const found = -Math.expm1((-largeShare * chips.hazardAt(visit)) / cards) * Math.exp(-logic.hazardAt(visit) / cards);
  return atLeast(logic.hazardAt(hours) + cards * found, 'logic faults and the early service');
}
