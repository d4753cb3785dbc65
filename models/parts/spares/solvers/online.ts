import type { Random } from '../../../../shared/random/random.js';
import { COLUMN, ROW, type FaultMap } from '../fault-map.js';
import { Cover, type Spares, type RepairOutcome } from '../cover.js';
import type { Solver } from '../solver.js';

/** Decides as faults arrive: a fault waits with a spare held for it, until a second one in its line commits that line. */
export class OnlineSolver implements Solver {
  readonly cover: Cover;
  /** For each line of a waiting fault, that fault's other line; otherwise -1. */
  private readonly partners: Int32Array;

  constructor(map: FaultMap) {
    this.cover = new Cover(map);
    this.partners = new Int32Array(map.degrees.length);
  }

  solve(spares: Spares, listLines: boolean, coins: Random): RepairOutcome {
    const { cover, partners } = this;
    const { ends, cells, lines, sides } = cover.map;
    if (!cover.start(spares)) return 'unrepaired';
    for (let line = 0; line < lines; line++) partners[line] = -1;
    let waiting = 0;
    for (let cell = 0; cell < cells; cell++) {
      const row = ends[2 * cell];
      const column = ends[2 * cell + 1];
      if (cover.isReplaced[row] !== 0 || cover.isReplaced[column] !== 0) continue;
      if (partners[row] < 0 && partners[column] < 0) {
        partners[row] = column;
        partners[column] = row;
        waiting++;
      } else {
        const line = partners[column] < 0 || (partners[row] >= 0 && coins.int32() < 0) ? row : column;
        partners[partners[line]] = -1;
        partners[line] = -1;
        cover.replace(line);
        waiting--;
      }
      if (!cover.isWithinBudget() || waiting > cover.left[ROW] + cover.left[COLUMN]) return 'unrepaired';
    }
    for (let row = 0; row < lines; row++) {
      if (sides[row] !== ROW || partners[row] < 0) continue;
      if (listLines) cover.replace(cover.richerSide() === ROW ? row : partners[row]);
      else cover.left[cover.richerSide()]--;
    }
    return 'repaired';
  }
}
