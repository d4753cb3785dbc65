import { COLUMN, ROW, type FaultMap } from '../fault-map.js';
import { Cover, type Spares, type RepairOutcome } from '../cover.js';
import type { Solver } from '../solver.js';

/** The greedy baseline: a forced line if there is one, else the line with the most faults. */
export class RepairMostSolver implements Solver {
  readonly cover: Cover;

  constructor(map: FaultMap) {
    this.cover = new Cover(map);
  }

  solve(spares: Spares, listLines: boolean): RepairOutcome {
    return this.cover.start(spares) ? finishGreedily(this.cover, listLines) : 'unrepaired';
  }
}

export function finishGreedily(cover: Cover, listLines: boolean): RepairOutcome {
  const { left } = cover;
  const busy = cover.listBusy(cover.scratch);
  while (cover.uncovered > 0 && left[ROW] > 0 && left[COLUMN] > 0) {
    const line = bestListed(cover, busy);
    if (line < 0 && !listLines) {
      // Only lone faults are left, and each takes a spare from the richer side.
      if (cover.uncovered > left[ROW] + left[COLUMN]) return 'unrepaired';
      for (let single = 0; single < cover.uncovered; single++) left[cover.richerSide()]--;
      return 'repaired';
    }
    cover.replace(line < 0 ? loneLine(cover) : line);
  }
  // Once a side has no spare, every faulty line of the other is forced.
  return cover.replaceForced() ? 'repaired' : 'unrepaired';
}

/** The next line to replace, given that a fault is left. */
export function greedyLine(cover: Cover): number {
  const forced = cover.forcedLine();
  const line = forced >= 0 ? forced : bestListed(cover, cover.listBusy(cover.scratch));
  return line >= 0 ? line : loneLine(cover);
}

/**
 * Among the first `count` lines of the scratch list: a forced one, or the busiest with two faults or more, or -1. Ties go
 * to the side with more spares, then to rows, then to the lowest address.
 */
function bestListed(cover: Cover, count: number): number {
  const { live, left, isReplaced, scratch } = cover;
  const { sides, addresses } = cover.map;
  const poorerSide = cover.richerSide() ^ 1;
  let best = -1;
  let bestRank = 3;
  for (let at = 0; at < count; at++) {
    const line = scratch[at];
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

/** When every fault is alone in its lines: the lowest of them on the side with more spares. */
function loneLine(cover: Cover): number {
  const { sides, addresses, lines } = cover.map;
  const side = cover.richerSide();
  let lowest = -1;
  for (let line = 0; line < lines; line++) {
    if (sides[line] === side && cover.isOpen(line) && (lowest < 0 || addresses[line] < addresses[lowest]))
      lowest = line;
  }
  return lowest;
}
