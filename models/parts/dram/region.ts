import { lowerBound } from '../../../shared/numerics/arrays.js';
import { lowBits, popCount } from '../../../shared/numerics/bits.js';

const NO_ROWS = new Int32Array(0);

/** The banks that one mask holds. */
export const MASK_BANKS = 32;

/** Times in steps of this many to the hour name an arrival's random stream, so that all schemes see the same flips. */
export const TICKS = 2 ** 20;

/** A box of cells within a device position. Fields stay apart, since a packed address would pass 32 bits. */
export class Region {
  rankMask = 0;
  /** Bank b is covered when bit b mod 32 of the first is set, and bit floor(b / 32) of the second. */
  bankMask = 0;
  highBankMask = 1;
  firstRow = 0;
  lastRow = 0;
  /** When not empty, only these rows, ascending. */
  rowList: Int32Array = NO_ROWS;
  firstColumn = 0;
  lastColumn = 0;
  /**
   * When set, rows and columns are bit patterns with gaps: the address bits in which the first and the last differ are
   * free, and the others are fixed. It is only set where all sizes, spans and other regions are aligned powers of two.
   */
  isMasked = false;

  get bankCount(): number {
    return popCount(this.bankMask) * popCount(this.highBankMask);
  }

  get rowCount(): number {
    return this.rowList.length || this.countBetween(this.firstRow, this.lastRow);
  }

  /** The words of `span` aligned columns that it touches in each row. */
  wordCount(span: number): number {
    return this.countBetween(wordOf(this.firstColumn, span), wordOf(this.lastColumn, span));
  }

  /** The number of one of those words, ascending. */
  wordAt(index: number, span: number): number {
    return this.addressAt(index, wordOf(this.firstColumn, span), wordOf(this.lastColumn, span));
  }

  hasWord(word: number, span: number): boolean {
    const [first, last] = [wordOf(this.firstColumn, span), wordOf(this.lastColumn, span)];
    return this.isMasked ? patternsMeet(word, word, first, last) : first <= word && word <= last;
  }

  rowAt(index: number): number {
    return this.rowList.length > 0 ? this.rowList[index] : this.addressAt(index, this.firstRow, this.lastRow);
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
    if (this.rowList.length > 0) return this.rowList[lowerBound(this.rowList, row)] === row;
    return !this.isMasked || patternsMeet(row, row, this.firstRow, this.lastRow);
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
      (this.highBankMask & other.highBankMask) !== 0 &&
      (!(this.isMasked || other.isMasked) || this.sharesPatterns(other, span)) &&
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
      (other.highBankMask & ~this.highBankMask) === 0 &&
      (!this.isMasked || this.containsPatterns(other, span)) &&
      (this.rowList.length === 0 || this.rowList.filter((row) => other.hasRow(row)).length === other.rowCount)
    );
  }

  /** The whole words that two meeting regions share. */
  intersection(other: Region, span: number): Region {
    const shared = new Region();
    shared.rankMask = this.rankMask & other.rankMask;
    shared.bankMask = this.bankMask & other.bankMask;
    shared.highBankMask = this.highBankMask & other.highBankMask;
    const isMasked = (shared.isMasked = this.isMasked || other.isMasked);
    const later = (a: number, b: number): number => (isMasked ? a | b : Math.max(a, b));
    const earlier = (a: number, b: number): number => (isMasked ? a & b : Math.min(a, b));
    shared.firstColumn = span * wordOf(later(this.firstColumn, other.firstColumn), span);
    shared.lastColumn = span * wordOf(earlier(this.lastColumn, other.lastColumn), span) + span - 1;
    if (this.rowList.length > 0) shared.listRows(this.rowList.filter((row) => other.hasRow(row)));
    else if (other.rowList.length > 0) shared.listRows(other.rowList.filter((row) => this.hasRow(row)));
    else shared.setRows(later(this.firstRow, other.firstRow), earlier(this.lastRow, other.lastRow));
    return shared;
  }

  private countBetween(first: number, last: number): number {
    return this.isMasked ? 1 << popCount(first ^ last) : last - first + 1;
  }

  private addressAt(index: number, first: number, last: number): number {
    if (!this.isMasked) return first + index;
    let address = first;
    for (let free = first ^ last, rest = index; rest !== 0; free &= free - 1, rest >>= 1)
      if (rest & 1) address |= free & -free;
    return address;
  }

  private sharesPatterns(other: Region, span: number): boolean {
    return (
      patternsMeet(this.firstColumn & -span, this.lastColumn | (span - 1), other.firstColumn, other.lastColumn) &&
      (this.rowList.length + other.rowList.length > 0 ||
        patternsMeet(this.firstRow, this.lastRow, other.firstRow, other.lastRow))
    );
  }

  private containsPatterns(other: Region, span: number): boolean {
    const inColumns = (column: number): boolean => this.hasWord(wordOf(column, span), span);
    const corners = other.rowList.length > 0 ? [...other.rowList] : [other.firstRow, other.lastRow];
    return inColumns(other.firstColumn) && inColumns(other.lastColumn) && corners.every((row) => this.hasRow(row));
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
  /** A position in the hardware's `modes`. */
  mode = 0;
  permanent = false;
  /** An aligned group of pins, and the same as a mask, which holds on devices of up to 32. */
  firstPin = 0;
  pins = 0;
  pinMask = 0;
  /** True for a fault that only a hot DIMM's extra rate brought about: a fresh DIMM in that slot does not see it. */
  surplus = false;

  setPins(first: number, count: number): void {
    this.firstPin = first;
    this.pins = count;
    this.pinMask = lowBits(Math.min(32, count)) << first;
  }
}

/** A pattern's first address has its free bits clear, and its last has them set. */
function patternsMeet(first: number, last: number, otherFirst: number, otherLast: number): boolean {
  return ((first | otherFirst) & ~(last & otherLast)) === 0;
}

export function wordOf(column: number, span: number): number {
  return (column / span) | 0;
}
