import { COLUMN, ROW, type FaultMap } from './fault-map.js';
import { Cover, type Spares, type RepairOutcome } from './cover.js';
import { BEYOND, FrontierSearch } from './frontier.js';
import { leadingElementsOf, repairWithFewest } from './leading-elements.js';
import type { Solver } from './solver.js';

/** Nearly every sparse map needs fewer branches than this, which cost less than a matching. */
const QUICK_NODES = 48;

/** Repairs whatever can be repaired, with the fewest lines. */
export class OptimalSolver implements Solver {
  readonly cover: Cover;
  readonly search: FrontierSearch;

  constructor(
    map: FaultMap,
    private readonly maxNodes: number,
  ) {
    this.cover = new Cover(map);
    this.search = new FrontierSearch(this.cover);
  }

  solve(spares: Spares, listLines: boolean): RepairOutcome {
    const { cover, search, maxNodes } = this;
    if (!cover.start(spares) || !cover.replaceForced()) return 'unrepaired';
    const rows = cover.left[ROW];
    const columns = cover.left[COLUMN];
    // Now no row holds more faults than there are spare columns, and the other way round.
    if (cover.uncovered > 2 * rows * columns) return 'unrepaired';
    if (!search.run(rows, columns, Math.min(QUICK_NODES, maxNodes))) {
      const leading = leadingElementsOf(cover);
      if (leading.count > rows + columns) return 'unrepaired';
      if (repairWithFewest(cover, leading)) return 'repaired';
      if (!search.run(rows, columns, maxNodes)) return 'undecided';
    }
    const usedRows = search.cheapestRows(rows);
    if (usedRows < 0) return 'unrepaired';
    const keptColumns = columns - search.frontier[usedRows];
    if (listLines) return this.chooseLines(rows - usedRows, keptColumns);
    cover.left[ROW] -= usedRows;
    cover.left[COLUMN] = keptColumns;
    return 'repaired';
  }

  /** Given that a repair leaves these spares over: keeps the busiest line whenever the rest can still be repaired. */
  private chooseLines(keptRows: number, keptColumns: number): RepairOutcome {
    const { cover, search } = this;
    while (cover.uncovered > 0) {
      let busiest = -1;
      for (let line = 0; line < cover.map.lines; line++) {
        if (cover.isOpen(line) && (busiest < 0 || cover.live[line] > cover.live[busiest])) busiest = line;
      }
      cover.replace(busiest);
      const [rows, columns] = [cover.left[ROW] - keptRows, cover.left[COLUMN] - keptColumns];
      if (rows >= 0 && columns >= 0) {
        if (!search.run(rows, columns, this.maxNodes)) return 'undecided';
        if (search.frontier[rows] < BEYOND) continue;
      }
      cover.undo(cover.count - 1);
      cover.replaceCrossing(busiest);
    }
    return 'repaired';
  }
}
