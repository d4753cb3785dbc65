import { range } from '../../../../shared/numerics/arrays.js';

/** What a chip with 0, 1, ... good leaves is worth: the largest bin that it fills, or 1 when it is whole. */
export function worthByGoodLeaves(leaves: number, bins: readonly number[]): number[] {
  const worth = range(leaves + 1).fill(0);
  for (const bin of [...bins, 1]) {
    const needed = Math.ceil(bin * leaves);
    worth[needed] = Math.max(worth[needed], bin);
  }
  for (let good = 1; good <= leaves; good++) worth[good] = Math.max(worth[good], worth[good - 1]);
  return worth;
}
