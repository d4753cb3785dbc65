import { lowerBound } from '../../../shared/numerics/arrays.js';

const NO_ROWS = new Int32Array(0);

/** A box of cells within a device position. Fields stay apart, since a packed address would pass 32 bits. */
export class Region {
  rankMask = 0;
  bankMask = 0;
  firstRow = 0;
  lastRow = 0;
  /** When not empty, only these rows, ascending. */
  rowList: Int32Array = NO_ROWS;
  firstColumn = 0;
  lastColumn = 0;

  get rowCount(): number {
    return this.rowList.length || this.lastRow - this.firstRow + 1;
  }

  rowAt(index: number): number {
    return this.rowList.length > 0 ? this.rowList[index] : this.firstRow + index;
  }

  setRows(first: number, last: number): void {
    this.firstRow = first;
    this.lastRow = last;
    this.rowList = NO_ROWS;
  }

  listRows(ascending: Int32Array): void {
    this.firstRow = ascending[0];
    this.lastRow = ascending[ascending.length - 1];
    this.rowList = ascending;
  }

  hasRow(row: number): boolean {
    if (row < this.firstRow || row > this.lastRow) return false;
    return this.rowList.length === 0 || this.rowList[lowerBound(this.rowList, row)] === row;
  }

  /** Whether the two share a word of `span` aligned columns. */
  meets(other: Region, span: number): boolean {
    return (
      (this.bankMask & other.bankMask) !== 0 &&
      (this.rankMask & other.rankMask) !== 0 &&
      this.firstRow <= other.lastRow &&
      other.firstRow <= this.lastRow &&
      wordOf(this.firstColumn, span) <= wordOf(other.lastColumn, span) &&
      wordOf(other.firstColumn, span) <= wordOf(this.lastColumn, span) &&
      (this.rowList.length + other.rowList.length === 0 || this.sharesListedRow(other))
    );
  }

  /** Whether this touches every word that the other touches. */
  contains(other: Region, span: number): boolean {
    return (
      (other.bankMask & ~this.bankMask) === 0 &&
      (other.rankMask & ~this.rankMask) === 0 &&
      this.firstRow <= other.firstRow &&
      other.lastRow <= this.lastRow &&
      wordOf(this.firstColumn, span) <= wordOf(other.firstColumn, span) &&
      wordOf(other.lastColumn, span) <= wordOf(this.lastColumn, span) &&
      (this.rowList.length === 0 || this.rowList.filter((row) => other.hasRow(row)).length === other.rowCount)
    );
  }

  /** The whole words that two meeting regions share. */
  intersection(other: Region, span: number): Region {
    const shared = new Region();
    shared.rankMask = this.rankMask & other.rankMask;
    shared.bankMask = this.bankMask & other.bankMask;
    shared.firstColumn = span * wordOf(Math.max(this.firstColumn, other.firstColumn), span);
    shared.lastColumn = span * wordOf(Math.min(this.lastColumn, other.lastColumn), span) + span - 1;
    if (this.rowList.length > 0) shared.listRows(this.rowList.filter((row) => other.hasRow(row)));
    else if (other.rowList.length > 0) shared.listRows(other.rowList.filter((row) => this.hasRow(row)));
    else shared.setRows(Math.max(this.firstRow, other.firstRow), Math.min(this.lastRow, other.lastRow));
    return shared;
  }

  private sharesListedRow(other: Region): boolean {
    return this.rowList.length > 0 ? this.rowList.some((row) => other.hasRow(row)) : other.sharesListedRow(this);
  }
}

/** A fault is the region it spoils; no bit is ever stored. */
export class Fault extends Region {
  /** In hours. */
  time = 0.5;
  dimm = 0;
  device = 0;
  mode = 0;
  permanent = false;
  pinMask = 0;
  /** True for a fault that only a hot DIMM's extra rate brought about: a fresh DIMM in that slot does not see it. */
  surplus = false;
}

export function wordOf(column: number, span: number): number {
  return (column / span) | 0;
}
