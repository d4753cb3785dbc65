/** Repair with every fault in view: the array is lost only when no choice of lines covers them all. */
import type { Random } from '../../../../shared/random/random.js';
import { COLUMN, FaultMap, ROW } from '../../../parts/spares/fault-map.js';
import { OptimalSolver } from '../../../parts/spares/optimal.js';
import { RetiredLines, shortageOf, type Cause, type Narrator, type Unit } from '../unit.js';
import type { RamFault } from './faults.js';

export const MOST_BRANCHES = 100_000;

export class OptimalUnit implements Unit {
  private readonly faultyRows: RetiredLines;
  private readonly faultyColumns: RetiredLines;
  /** As row * lines + column. */
  private readonly cells = new Set<number>();
  /** The spares left by some repair of the faults so far. Until they run out, there is no need to search. */
  private rowsLeft = 0;
  private columnsLeft = 0;
  private solver = new OptimalSolver(new FaultMap(64), MOST_BRANCHES);

  constructor(
    private readonly fault: RamFault,
    private readonly spares: number,
  ) {
    this.faultyRows = new RetiredLines(spares);
    this.faultyColumns = new RetiredLines(spares);
  }

  reset(): void {
    this.faultyRows.count = this.faultyColumns.count = 0;
    if (this.cells.size > 0) this.cells.clear();
    this.rowsLeft = this.columnsLeft = this.spares;
  }

  addFault(random: Random, narrate?: Narrator): Cause | undefined {
    const { fault, faultyRows, faultyColumns, cells } = this;
    fault.draw(random);
    narrate?.(fault.describe());
    const { type, row, column, otherRow, otherColumn, lines } = fault;
    if (type === 'chipKill') return 'chip kill';
    if (fault.isOnRows) this.rowsLeft -= retireBoth(faultyRows, row, otherRow);
    else if (fault.isOnColumns) this.columnsLeft -= retireBoth(faultyColumns, column, otherColumn);
    else {
      const known = cells.size;
      if (cells.add(row * lines + column).add(otherRow * lines + otherColumn).size === known) return undefined;
      if (type === 'cell' ? this.rowsLeft > this.columnsLeft : type === 'twoCellsInRow') this.rowsLeft--;
      else this.columnsLeft--;
    }
    if (this.rowsLeft >= 0 && this.columnsLeft >= 0) return undefined;
    return shortageOf(faultyRows.left, faultyColumns.left) ?? this.search();
  }

  sparesUsed(): number {
    this.search();
    return 2 * this.spares - this.rowsLeft - this.columnsLeft;
  }

  private search(): Cause | undefined {
    const { faultyRows, faultyColumns, cells } = this;
    const { lines } = this.fault;
    if (cells.size > this.solver.cover.map.capacity)
      this.solver = new OptimalSolver(new FaultMap(2 * cells.size), MOST_BRANCHES);
    const { map, left } = this.solver.cover;
    map.clear();
    for (const cell of cells) {
      const [row, column] = [Math.floor(cell / lines), cell % lines];
      if (!faultyRows.has(row) && !faultyColumns.has(column)) map.addCell(row, column);
    }
    const verdict = this.solver.solve({ spareRows: faultyRows.left, spareColumns: faultyColumns.left }, false);
    if (verdict !== 'repaired') return verdict === 'undecided' ? verdict : 'rows and columns';
    this.rowsLeft = left[ROW];
    this.columnsLeft = left[COLUMN];
    return undefined;
  }
}

/** Gives the number of lines that were new. */
function retireBoth(lines: RetiredLines, first: number, second: number): number {
  const before = lines.count;
  lines.retire(first);
  lines.retire(second);
  return lines.count - before;
}
