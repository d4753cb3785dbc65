import { pow } from '../../../shared/numerics/power.js';

export const ROW = 0;
export const COLUMN = 1;
export type Side = typeof ROW | typeof COLUMN;

/**
 * One die's faults as a bipartite graph: the lines (rows and columns) that hold a fault are its vertices, and the faulty
 * cells its edges. Its size follows the faults, never the array. Cell c has the links 2c, at its row, and 2c + 1.
 */
export class FaultMap {
  cells = 0;
  lines = 0;
  /** The lines that are faulty as a whole. They are added first, so they are the lowest-numbered. */
  faultyLines = 0;
  readonly sides: Uint8Array;
  readonly addresses: Int32Array;
  /** The faulty cells on each line. */
  readonly degrees: Int32Array;
  /** Each line's links form a list that ends at -1. */
  readonly firstLink: Int32Array;
  readonly nextLink: Int32Array;
  /** The line at each link; `ends[link ^ 1]` is the line that crosses it there. */
  readonly ends: Int32Array;
  /** A hash table of line numbers plus 1, and where each line sits in it. */
  private readonly slots: Int32Array;
  private readonly slotOfLine: Int32Array;
  private readonly shift: number;

  /** `capacity` is the most faults, cells and whole lines together, that will be added. */
  constructor(readonly capacity: number) {
    const most = 2 * capacity + 2;
    this.sides = new Uint8Array(most);
    this.addresses = new Int32Array(most);
    this.degrees = new Int32Array(most);
    this.firstLink = new Int32Array(most);
    this.nextLink = new Int32Array(most);
    this.ends = new Int32Array(most);
    this.slotOfLine = new Int32Array(most);
    this.shift = Math.clz32(Math.max(255, 2 * most));
    this.slots = new Int32Array(pow(2, 32 - this.shift));
  }

  clear(): void {
    for (let line = 0; line < this.lines; line++) this.slots[this.slotOfLine[line]] = 0;
    this.cells = this.lines = this.faultyLines = 0;
  }

  /** Call before any `addCell`. False for a line that is faulty already. */
  addFaultyLine(side: Side, address: number): boolean {
    if (this.lineAt(side, address) < this.faultyLines) return false;
    this.faultyLines++;
    return true;
  }

  /** False, and nothing is added, for a cell that is faulty already or lies on a faulty line. */
  addCell(rowAddress: number, columnAddress: number): boolean {
    if (this.faultyLines > 0 && (this.isFaulty(ROW, rowAddress) || this.isFaulty(COLUMN, columnAddress))) return false;
    const row = this.lineAt(ROW, rowAddress);
    const column = this.lineAt(COLUMN, columnAddress);
    if (this.degrees[row] < this.degrees[column] ? this.meets(row, column) : this.meets(column, row)) return false;
    this.link(2 * this.cells, row);
    this.link(2 * this.cells + 1, column);
    this.cells++;
    return true;
  }

  /** The number of the line with this address, or -1 if it holds no fault. */
  find(side: Side, address: number): number {
    return this.slots[this.slotOf(side, address)] - 1;
  }

  /** The cells' numbers, by row and then by column. */
  rowMajorCells(): Int32Array {
    const { addresses, ends } = this;
    const order = new Int32Array(this.cells);
    for (let cell = 0; cell < order.length; cell++) order[cell] = cell;
    return order.sort(
      (a, b) =>
        addresses[ends[2 * a]] - addresses[ends[2 * b]] || addresses[ends[2 * a + 1]] - addresses[ends[2 * b + 1]],
    );
  }

  private isFaulty(side: Side, address: number): boolean {
    const line = this.find(side, address);
    return line >= 0 && line < this.faultyLines;
  }

  private slotOf(side: Side, address: number): number {
    const { slots, addresses, sides } = this;
    let slot = Math.imul(2 * address + side, 0x9e3779b1) >>> this.shift;
    for (let line = slots[slot] - 1; line >= 0; line = slots[slot] - 1) {
      if (addresses[line] === address && sides[line] === side) break;
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  private lineAt(side: Side, address: number): number {
    const slot = this.slotOf(side, address);
    if (this.slots[slot] > 0) return this.slots[slot] - 1;
    const line = this.lines++;
    this.slots[slot] = line + 1;
    this.slotOfLine[line] = slot;
    this.sides[line] = side;
    this.addresses[line] = address;
    this.degrees[line] = 0;
    this.firstLink[line] = -1;
    return line;
  }

  private meets(line: number, other: number): boolean {
    for (let link = this.firstLink[line]; link >= 0; link = this.nextLink[link]) {
      if (this.ends[link ^ 1] === other) return true;
    }
    return false;
  }

  private link(link: number, line: number): void {
    this.ends[link] = line;
    this.nextLink[link] = this.firstLink[line];
    this.firstLink[line] = link;
    this.degrees[line]++;
  }
}
