import { lowestBit } from '../../../shared/numerics/bits.js';

/** Cells are flipped a nibble at a time. A flip is one number: 16 x the nibble + a mask of its four cells. */
export const NIBBLE = 4;

function flipOf(cell: number): number {
  return ((cell >> 2) << 4) | (1 << (cell & 3));
}

/** The lowest cell of a flip whose mask is not 0. `flip & (flip - 1)` then removes it. */
export function firstCellOf(flip: number): number {
  return ((flip >> 4) << 2) + lowestBit(flip);
}

export function cellsOf(flip: number): number[] {
  const cells = [];
  for (let rest = flip; (rest & 15) !== 0; rest &= rest - 1) cells.push(firstCellOf(rest));
  return cells;
}

/** The flips of one trial. They are XORed, so a cell that is listed twice is not flipped. */
export class Flips {
  count = 0;
  list: Int32Array;
  /** A chip that was drawn as dead, or -1. */
  deadChip = -1;

  constructor(capacity: number) {
    this.list = new Int32Array(capacity);
  }

  /** Makes room for this many more flips. */
  reserve(more: number): void {
    if (this.count + more <= this.list.length) return;
    const grown = new Int32Array(2 * (this.count + more));
    grown.set(this.list);
    this.list = grown;
  }

  /** Becomes the XOR of the two. */
  join(first: Flips, second: Flips): this {
    this.count = 0;
    this.reserve(first.count + second.count);
    const { list } = this;
    for (let index = 0; index < first.count; index++) list[index] = first.list[index];
    for (let index = 0; index < second.count; index++) list[first.count + index] = second.list[index];
    this.count = first.count + second.count;
    return this;
  }

  /** Becomes the other's cells, with a flip for each. */
  splitFrom({ list, count }: Flips): this {
    this.count = 0;
    this.reserve(NIBBLE * count);
    for (let index = 0; index < count; index++)
      for (let rest = list[index]; (rest & 15) !== 0; rest &= rest - 1) this.addCell(firstCellOf(rest));
    return this;
  }

  addCell(cell: number): void {
    this.list[this.count++] = flipOf(cell);
  }

  /** Flips `cells[first + i]` for each set bit i. */
  addMasked(cells: Int32Array, first: number, mask: number): void {
    for (let rest = mask; rest !== 0; rest &= rest - 1) this.addCell(cells[first + lowestBit(rest)]);
  }

  /** The same, faster, for `bits` cells that make up whole nibbles. */
  addNibbles(cells: Int32Array, first: number, bits: number, mask: number): void {
    const { list } = this;
    let { count } = this;
    for (let bit = 0; bit < bits; bit += NIBBLE) list[count++] = (cells[first + bit] << 2) | ((mask >>> bit) & 15);
    this.count = count;
  }
}

/** Questions about the cells that are left flipped once those listed twice have cancelled. */
export class NetFlips {
  /** All zero between calls. */
  private readonly nibbles: Uint8Array;

  constructor(cells: number) {
    this.nibbles = new Uint8Array(Math.ceil(cells / NIBBLE));
  }

  /** A set of cells, as `touches` takes it. */
  masksOf(cells: readonly number[]): Uint8Array {
    const masks = new Uint8Array(this.nibbles.length);
    for (const cell of cells) masks[cell >> 2] |= 1 << (cell & 3);
    return masks;
  }

  touches(flips: Flips, masks: Uint8Array): boolean {
    this.add(flips);
    return this.clear(flips, masks) !== 0;
  }

  areEqual(first: Flips, second: Flips): boolean {
    this.add(first);
    this.add(second);
    return (this.clear(first) | this.clear(second)) === 0;
  }

  private add({ list, count }: Flips): void {
    for (let index = 0; index < count; index++) this.nibbles[list[index] >> 4] ^= list[index] & 15;
  }

  /** Returns the OR of what was there, within the masks. */
  private clear({ list, count }: Flips, masks?: Uint8Array): number {
    const { nibbles } = this;
    let found = 0;
    for (let index = 0; index < count; index++) {
      const nibble = list[index] >> 4;
      found |= masks === undefined ? nibbles[nibble] : nibbles[nibble] & masks[nibble];
      nibbles[nibble] = 0;
    }
    return found;
  }
}
