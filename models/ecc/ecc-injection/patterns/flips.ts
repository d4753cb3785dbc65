/** Cells are flipped a nibble at a time. A flip is one number: 16 x the nibble + a mask of its four cells. */
export const NIBBLE = 4;

export function flipOf(cell: number): number {
  return ((cell >> 2) << 4) | (1 << (cell & 3));
}

/** The lowest cell of a flip whose mask is not 0. `flip & (flip - 1)` then removes it. */
export function firstCellOf(flip: number): number {
  return ((flip >> 4) << 2) + 31 - Math.clz32(flip & -flip);
}

export function cellsOf(flip: number): number[] {
  const cells = [];
  for (let rest = flip; (rest & 15) !== 0; rest &= rest - 1) cells.push(firstCellOf(rest));
  return cells;
}

/** The flips of one trial. They are XORed, so a cell that is listed twice is not flipped. */
export class Flips {
  count = 0;
  readonly list: Int32Array;

  constructor(capacity: number) {
    this.list = new Int32Array(capacity);
  }

  addCell(cell: number): void {
    this.list[this.count++] = flipOf(cell);
  }

  /** Flips `cells[first + i]` for each set bit i. */
  addMasked(cells: Int32Array, first: number, mask: number): void {
    for (let rest = mask; rest !== 0; rest &= rest - 1) this.addCell(cells[first + 31 - Math.clz32(rest & -rest)]);
  }

  /** The same, faster, for `bits` cells that make up whole nibbles. */
  addNibbles(cells: Int32Array, first: number, bits: number, mask: number): void {
    const { list } = this;
    let { count } = this;
    for (let bit = 0; bit < bits; bit += NIBBLE) list[count++] = (cells[first + bit] << 2) | ((mask >>> bit) & 15);
    this.count = count;
  }
}
