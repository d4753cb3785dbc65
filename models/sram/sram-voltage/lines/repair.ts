import { InputError } from '../../../../shared/errors.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { COLUMN, FaultMap, ROW } from '../../../parts/spares/fault-map.js';
import { OptimalSolver } from '../../../parts/spares/optimal.js';
import type { CacheDesign } from '../design.js';
import type { Losses } from '../losses.js';
import type { LineLayout } from './layout.js';

const MOST_NODES = 1e7;
/** In place of a column: the fault is in a tag, which only a row can replace. */
const WHOLE_ROW = -1;

interface Bank {
  readonly faults: { row: number; column: number }[];
  /** A repair of all those faults. */
  rows: Set<number>;
  columns: Set<number>;
}

/**
 * Keeps each bank repaired as its faults appear. The exact solver is asked only when the repair in hand cannot take in a
 * new fault, and it starts afresh, so a die works for as long as any choice of lines would do.
 */
export class LineRepair {
  private banks: Bank[] = [];
  private solver = new OptimalSolver(new FaultMap(64), MOST_NODES);

  constructor(
    private readonly design: CacheDesign,
    private readonly layout: LineLayout,
    private readonly losses: Losses,
  ) {}

  startDie(): void {
    this.banks = range(this.design.params.banks).map(() => ({ faults: [], rows: new Set(), columns: new Set() }));
  }

  /** `cell` is any data cell of a codeword that is past correction. */
  failCodeword(cell: number, hazard: number): void {
    const { params, segment } = this.design;
    const codeword = Math.floor((cell % params.entryBits) / segment.dataBits);
    this.fail(Math.floor(cell / params.entryBits), codeword, hazard);
  }

  failTag(entry: number, hazard: number): void {
    this.fail(entry, WHOLE_ROW, hazard);
  }

  private fail(entry: number, codeword: number, hazard: number): void {
    if (this.losses.breakHazard < Infinity) return;
    const { ways, banks, entriesPerRow } = this.design.params;
    const { spareRows, spareColumns, columns } = this.layout;
    const set = Math.floor(entry / ways);
    const place = Math.floor(set / banks) * ways + (entry % ways);
    const row = Math.floor(place / entriesPerRow);
    const column = codeword === WHOLE_ROW ? WHOLE_ROW : (place % entriesPerRow) * (columns / entriesPerRow) + codeword;
    const bank = this.banks[set % banks];
    bank.faults.push({ row, column });
    if (bank.rows.has(row) || bank.columns.has(column)) return;
    if (column !== WHOLE_ROW && bank.columns.size < spareColumns) bank.columns.add(column);
    else if (bank.rows.size < spareRows) bank.rows.add(row);
    else if (!this.repairAfresh(bank)) {
      this.losses.stop(
        hazard,
        `no choice of spare lines covers the ${bank.faults.length} faults of bank ${set % banks}`,
      );
    }
  }

  private repairAfresh(bank: Bank): boolean {
    const { faults } = bank;
    if (faults.length > this.solver.cover.map.capacity) {
      this.solver = new OptimalSolver(new FaultMap(2 * faults.length), MOST_NODES);
    }
    const { cover } = this.solver;
    cover.map.clear();
    for (const { row, column } of faults) if (column === WHOLE_ROW) cover.map.addFaultyLine(ROW, row);
    for (const { row, column } of faults) if (column !== WHOLE_ROW) cover.map.addCell(row, column);
    const verdict = this.solver.solve(this.layout, true);
    if (verdict === 'undecided') {
      throw new InputError('a bank is too dense with faults to solve exactly; give it fewer spare lines', ['schemes']);
    }
    if (verdict === 'unrepaired') return false;
    bank.rows = new Set(cover.addresses(ROW));
    bank.columns = new Set(cover.addresses(COLUMN));
    return true;
  }
}
