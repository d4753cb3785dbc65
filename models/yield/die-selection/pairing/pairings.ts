import type { Spares } from '../../../parts/spares/cover.js';
import type { DieState } from '../die-state.js';
import { Bins, type Bin, type Lot, type Stack } from '../lot.js';
import type { Scheme } from '../schema.js';
import { pairExactly } from './exact-match.js';
import { pairNeediestFirst } from './neediest-first.js';
import { pairOptimally } from './optimal.js';

export const PAIRINGS: Record<Scheme['pairing'], (lot: Lot) => Stack[]> = {
  cond123: (lot) => pairNeediestFirst(lot.bins.list(), lot.spares),
  cond12: (lot) => pairNeediestFirst(withSinglesFixed(lot), lot.spares),
  exactMatch: (lot) => pairExactly(withSinglesFixed(lot), lot.spares),
  optimal: (lot) => pairOptimally(lot.bins.list(), lot.spares),
};

function withSinglesFixed({ bins, spares }: Lot): Bin[] {
  const fixed = new Bins();
  for (const { state, dies } of bins.list()) {
    const settled = fixSingles(state, spares);
    for (const die of dies) fixed.add(settled, die);
  }
  return fixed.list();
}

/** Lone faults take the die's own rows first, then the columns of both dies, then the other die's rows. */
function fixSingles({ rows, columns, singles }: DieState, { spareRows, spareColumns }: Spares): DieState {
  const ownRows = Math.min(singles, Math.max(0, spareRows - rows));
  const moreColumns = Math.min(singles - ownRows, 2 * spareColumns - columns);
  return { rows: rows + singles - moreColumns, columns: columns + moreColumns, singles: 0 };
}
