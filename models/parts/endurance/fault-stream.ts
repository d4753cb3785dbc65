import type { Random } from '../../../shared/random/random.js';

/**
 * The faults of one page or line in the order they occur, drawn only as far as they are read. They do not depend on the
 * endurance law: `EnduranceLaw.wearAt(deadShareAt(rank))` says when one occurs.
 *
 * On the scale of cumulative hazard every cell is struck at rate 1, and dies at its first strike. The sum of exponential
 * gaps is kept as a product of uniforms, so a fault whose time nobody asks for costs no logarithm.
 */
export class FaultStream {
  /** How many faults are known so far. */
  drawn = 0;
  private readonly order: Int32Array;
  private readonly products: Float64Array;
  /** What was taken out of the product to keep it from underflowing. */
  private readonly foldedGaps: Float64Array;
  private readonly isDead: Uint8Array;

  constructor(
    readonly cells: number,
    private readonly random: Random,
  ) {
    this.order = new Int32Array(cells);
    this.products = new Float64Array(cells);
    this.foldedGaps = new Float64Array(cells);
    this.isDead = new Uint8Array(cells);
  }

  /** Turns to the unit with these two numbers, such as a trial and a page. */
  open(major: number, minor: number): this {
    for (let rank = 0; rank < this.drawn; rank++) this.isDead[this.order[rank]] = 0;
    this.drawn = 0;
    this.random.rekey(major, minor);
    return this;
  }

  /** The cell of the fault with this rank, from 0 to `cells` - 1. */
  cellAt(rank: number): number {
    if (rank >= this.drawn) this.drawUpTo(rank);
    return this.order[rank];
  }

  /** The cells of all faults up to this rank, in an array that is reused. */
  cellsUpTo(rank: number): Int32Array {
    if (rank >= this.drawn) this.drawUpTo(rank);
    return this.order;
  }

  /** Stores the first `count` hazards with no logarithm: as the product while that suffices, and then as their negative. */
  packHazards(into: Float64Array, start: number, count: number): void {
    if (count > this.drawn) this.drawUpTo(count - 1);
    const { products, foldedGaps } = this;
    for (let rank = 0; rank < count; rank++) {
      into[start + rank] = foldedGaps[rank] === 0 ? products[rank] : -this.hazardAt(rank);
    }
  }

  /** The quantile of that cell's life. */
  deadShareAt(rank: number): number {
    return -Math.expm1(-this.hazardAt(rank));
  }

  /** -log(1 - deadShareAt(rank)), which is cheaper. */
  hazardAt(rank: number): number {
    if (rank >= this.drawn) this.drawUpTo(rank);
    return (this.foldedGaps[rank] - Math.log(this.products[rank])) / this.cells;
  }

  private drawUpTo(last: number): void {
    const { random, cells, isDead } = this;
    if (last >= cells) throw new RangeError(`${cells} cells have no fault of rank ${last}`);
    let rank = this.drawn;
    let product = rank > 0 ? this.products[rank - 1] : 1;
    let folded = rank > 0 ? this.foldedGaps[rank - 1] : 0;
    // A few more than asked for, which saves most calls.
    for (const end = Math.min(cells, last + 1 + Math.min(last, 24)); rank < end;) {
      product *= random.uniform();
      if (product < 1e-250) {
        folded -= Math.log(product);
        product = 1;
      }
      const cell = random.below(cells);
      if (isDead[cell] !== 0) continue;
      isDead[cell] = 1;
      this.order[rank] = cell;
      this.products[rank] = product;
      this.foldedGaps[rank++] = folded;
    }
    this.drawn = rank;
  }
}

/** Undoes `packHazards`, for a stream of so many cells. */
export function unpackHazard(packed: number, cells: number): number {
  return packed > 0 ? -Math.log(packed) / cells : -packed;
}
