import { range } from '../../../../shared/numerics/arrays.js';
import type { Remap } from './remap.js';

/** A bit for each part; logical part i is the ith healthy one. */
export const statusWordRemap: Remap = (working, spares, dead) => {
  const parts = range(working + spares);
  const healthy = parts.filter((part) => !dead.includes(part));
  return {
    state: `status ${parts.map((part) => Number(dead.includes(part))).join('')}`,
    partOf: (logical) => healthy[logical],
  };
};
