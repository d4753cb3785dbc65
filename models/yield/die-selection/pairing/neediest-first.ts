import type { Spares } from '../../../parts/spares/cover.js';
import { fit } from '../die-state.js';
import { stackUp, type Bin, type Stack } from '../lot.js';

/** Lee's method: the neediest die left takes the neediest one that fits it, or is scrapped. */
export function pairNeediestFirst(bins: readonly Bin[], spares: Spares): Stack[] {
  const stacks: Stack[] = [];
  bins.forEach((bin, index) => {
    for (let other = index; other < bins.length && bin.dies.length > 0; other++) {
      if (fit(bin.state, bins[other].state, spares)) stackUp(bin, bins[other], stacks);
    }
  });
  return stacks;
}
