/** Repair as faults are found, with no choice taken back: as a Markov chain, and on real coordinates. */
import type { Random } from '../../../../shared/random/random.js';
import { spareLineChain, type Chain } from '../chain.js';
import { RetiredLines, shortageOf, type Cause, type Narrator, type Unit } from '../unit.js';
import type { FaultMeans, RamFault } from './faults.js';

/** Whether a lone faulty cell takes a column, given the spares left. */
export type CellRule = (rowsLeft: number, columnsLeft: number) => boolean;

/** As the papers word it, although it drains the scarcer kind first. */
export const paperRule: CellRule = (rowsLeft, columnsLeft) =>
  columnsLeft > 0 && (rowsLeft >= columnsLeft || rowsLeft === 0);

export const balancedRule: CellRule = (rowsLeft, columnsLeft) => columnsLeft >= rowsLeft;

/** Exact when the second line of a double fault is any other line with equal chance. */
export function oneByOneChain(size: number, spares: number, shares: FaultMeans, takesColumn: CellRule): Chain {
  const lines = size + spares;
  /** The chances that one line is live, and that both or exactly one of two are. */
  const liveChances = (left: number): { single: number; both: number; one: number } => {
    const live = size + left;
    const pairs = lines * (lines - 1);
    return { single: live / lines, both: (live * (live - 1)) / pairs, one: (2 * live * (lines - live)) / pairs };
  };
  return spareLineChain(spares, (rowsLeft, columnsLeft, spend) => {
    const [row, column] = [liveChances(rowsLeft), liveChances(columnsLeft)];
    const cellColumns = Number(takesColumn(rowsLeft, columnsLeft));
    spend(1 - cellColumns, cellColumns, shares.cell * row.single * column.single);
    for (const [live, key] of [
      [1, 'one'],
      [2, 'both'],
    ] as const) {
      const inRow = shares.twoCellsInRow * row.single * column[key];
      const inColumn = shares.twoCellsInColumn * column.single * row[key];
      spend(rowsLeft > 0 ? 1 : 0, rowsLeft > 0 ? 0 : live, inRow);
      spend(columnsLeft > 0 ? 0 : live, columnsLeft > 0 ? 1 : 0, inColumn);
      spend(live, 0, shares.twoRows * row[key]);
      spend(0, live, shares.twoColumns * column[key]);
    }
    spend(1, 0, shares.row * row.single);
    spend(0, 1, shares.column * column.single);
    spend(Infinity, Infinity, shares.chipKill);
  });
}

export class OneByOneUnit implements Unit {
  private readonly rows: RetiredLines;
  private readonly columns: RetiredLines;

  constructor(
    private readonly fault: RamFault,
    spares: number,
    private readonly takesColumn: CellRule,
  ) {
    this.rows = new RetiredLines(spares);
    this.columns = new RetiredLines(spares);
  }

  reset(): void {
    this.rows.count = this.columns.count = 0;
  }

  addFault(random: Random, narrate?: Narrator): Cause | undefined {
    const { fault, rows, columns } = this;
    fault.draw(random);
    narrate?.(fault.describe());
    const { type, row, column, otherRow, otherColumn } = fault;
    if (type === 'chipKill') return 'chip kill';
    const onLines = fault.isOnRows || fault.isOnColumns;
    let byColumns = fault.isOnColumns;
    if (!onLines) {
      if ((rows.has(row) && rows.has(otherRow)) || (columns.has(column) && columns.has(otherColumn))) return undefined;
      if (type === 'cell') byColumns = this.takesColumn(rows.left, columns.left);
      else byColumns = type === 'twoCellsInRow' ? rows.left === 0 : columns.left > 0;
    }
    const lines = byColumns ? columns : rows;
    lines.retire(byColumns ? column : row);
    lines.retire(byColumns ? otherColumn : otherRow);
    if (lines.left >= 0) return undefined;
    return onLines ? shortageOf(rows.left, columns.left) : 'rows and columns';
  }

  sparesUsed(): number {
    return this.rows.count + this.columns.count;
  }
}
