import { uniformOf, type Random } from '../../../shared/random/random.js';

/** A strike takes two random words for its time and one for its cell. */
const STRIKE_WORDS = 3;
const MOST_STRIKES_AHEAD = 256;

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
  /** A cell is dead if it holds the number `unit`, so that opening another unit need not clear any. */
  private readonly isDead: Uint8Array;
  private unit = 1;
  /** Random words that are drawn ahead, since that is faster. Those from `nextWord` up to `filled` are still unused. */
  private readonly words = new Int32Array(STRIKE_WORDS * (1 + MOST_STRIKES_AHEAD));
  private readonly freshWords = this.words.subarray(STRIKE_WORDS);
  private nextWord = 0;
  private filled = 0;
  private readonly surplus: number;

  /** For up to 2^21 cells. Nothing else may draw from `random`. */
  constructor(
    readonly cells: number,
    private readonly random: Random,
  ) {
    this.order = new Int32Array(cells);
    this.products = new Float64Array(cells);
    this.foldedGaps = new Float64Array(cells);
    this.isDead = new Uint8Array(cells);
    this.surplus = (2 ** 32 % cells) | 0;
  }

  /** Turns to the unit with these two numbers, such as a trial and a page. */
  open(major: number, minor: number): this {
    this.unit = (this.unit % 255) + 1;
    if (this.unit === 1) this.isDead.fill(0);
    this.drawn = this.nextWord = this.filled = 0;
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
    if (foldedGaps[count - 1] === 0) return into.set(products.subarray(0, count), start);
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
    const { cells, isDead, order, products, foldedGaps, words, surplus, unit } = this;
    if (last >= cells) throw new RangeError(`${cells} cells have no fault of rank ${last}`);
    let rank = this.drawn;
    let product = rank > 0 ? products[rank - 1] : 1;
    let folded = rank > 0 ? foldedGaps[rank - 1] : 0;
    let next = this.nextWord;
    // A few more than asked for, which saves most calls.
    for (const end = Math.min(cells, last + 1 + Math.min(last, 24)); rank < end;) {
      if (next + STRIKE_WORDS > this.filled) next = this.refill(next, end - rank);
      const bits = words[next + 2];
      // As `Random.below` does, which draws again where keeping the word would favour some cells.
      if (Math.imul(bits, cells) >>> 0 < surplus) {
        words.copyWithin(next + 1, next, next + 2);
        next++;
        continue;
      }
      product *= uniformOf(words[next], words[next + 1]);
      next += STRIKE_WORDS;
      if (product < 1e-250) {
        folded -= Math.log(product);
        product = 1;
      }
      const cell = ((bits >>> 0) * cells * (1 / 0x100000000)) | 0;
      if (isDead[cell] === unit) continue;
      isDead[cell] = unit;
      order[rank] = cell;
      products[rank] = product;
      foldedGaps[rank++] = folded;
    }
    this.drawn = rank;
    this.nextWord = next;
  }

  /** Draws the words for some more strikes, after those that are left from `next` on. Returns the new `next`. */
  private refill(next: number, strikes: number): number {
    const { words } = this;
    const left = this.filled - next;
    for (let word = 0; word < left; word++) words[STRIKE_WORDS - left + word] = words[next + word];
    const count = STRIKE_WORDS * Math.min(strikes, MOST_STRIKES_AHEAD);
    this.random.fill(this.freshWords, count);
    this.filled = STRIKE_WORDS + count;
    return STRIKE_WORDS - left;
  }
}

/** Undoes `packHazards`, for a stream of so many cells. */
export function unpackHazard(packed: number, cells: number): number {
  return packed > 0 ? -Math.log(packed) / cells : -packed;
}
