import { COLUMN, ROW, type FaultMap } from '../../maps/fault-map.js';
import { Cover, type Spares, type Verdict } from '../cover.js';
import type { Solver } from './solver.js';

/** The greedy baseline: a forced line if there is one, else the line with the most faults. */
export class RepairMostSolver implements Solver {
  readonly cover: Cover;

  constructor(map: FaultMap) {
    this.cover = new Cover(map);
  }

  solve(spares: Spares, listLines: boolean): Verdict {
    return this.cover.start(spares) ? finishGreedily(this.cover, listLines) : 'unrepaired';
  }
}

export function finishGreedily(cover: Cover, listLines: boolean): Verdict {
  while (cover.uncovered > 0) {
    const line = greedyLine(cover);
    if (!listLines && cover.live[line] === 1 && cover.left[ROW] > 0 && cover.left[COLUMN] > 0) {
      // Only lone faults are left, and each takes a spare from the richer side.
      if (cover.uncovered > cover.left[ROW] + cover.left[COLUMN]) return 'unrepaired';
      for (let single = 0; single < cover.uncovered; single++) cover.left[cover.richerSide()]--;
      break;
    }
    cover.replace(line);
    if (!cover.isWithinBudget()) return 'unrepaired';
  }
  return 'repaired';
}

/**
 * Ties go to the side with more spares, then to rows, then to the lowest address. A side without spares needs no test:
 * then every faulty line of the other side is forced. -1 when no fault is left.
 */
export function greedyLine(cover: Cover): number {
  const { live, left, isReplaced } = cover;
  const { sides, addresses, lines } = cover.map;
  const poorerSide = cover.richerSide() ^ 1;
  let best = -1;
  let bestRank = 1;
  for (let line = 0; line < lines; line++) {
    if (isReplaced[line] !== 0) continue;
    if (live[line] > left[sides[line] ^ 1]) return line;
    const rank = 2 * live[line] + (sides[line] ^ poorerSide);
    if (rank > bestRank || (rank === bestRank && best >= 0 && addresses[line] < addresses[best])) {
      best = line;
      bestRank = rank;
    }
  }
  return best;
}
