import type { Spares } from '../../../parts/spares/cover.js';
import { isRepairable } from '../die-state.js';
import { stackUp, type Bin, type Stack } from '../lot.js';

/**
 * After Chou et al.: a die that is short of spares pairs only with one that has just as many over, and the dies that
 * repair themselves then pair with each other. The states have no lone faults left.
 */
export function pairExactly(bins: readonly Bin[], spares: Spares): Stack[] {
  const stacks: Stack[] = [];
  for (const bin of bins.filter(({ state }) => !isRepairable(state, spares))) {
    const complement = bins.find(
      ({ state }) =>
        state.rows + bin.state.rows === 2 * spares.spareRows &&
        state.columns + bin.state.columns === 2 * spares.spareColumns,
    );
    if (complement) stackUp(bin, complement, stacks);
  }
  const sound = bins.filter(({ state }) => isRepairable(state, spares)).flatMap(({ dies }) => dies);
  for (let die = 1; die < sound.length; die += 2) stacks.push([sound[die - 1], sound[die]]);
  return stacks;
}
