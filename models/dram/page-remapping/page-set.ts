import { lowestBit, popCount } from '../../../shared/numerics/bits.js';
import type { Random } from '../../../shared/random/random.js';

/** The bad pages of a memory, a bit each. */
export class PageSet {
  private readonly bits: Int32Array;

  constructor(readonly pages: number) {
    this.bits = new Int32Array((pages + 31) >>> 5);
  }

  /** Pages go bad in the order of their leakage, so with one stream a higher rate only adds to a lower one's set. */
  draw(random: Random, badPageRate: number): this {
    this.bits.fill(0);
    const strikes = -this.pages * Math.log1p(-badPageRate);
    for (let level = random.exponential(); level < strikes; level += random.exponential()) {
      const page = random.below(this.pages);
      this.bits[page >>> 5] |= 1 << page;
    }
    return this;
  }

  has(page: number): boolean {
    return (this.bits[page >>> 5] & (1 << page)) !== 0;
  }

  toggle(page: number): void {
    this.bits[page >>> 5] ^= 1 << page;
  }

  size(): number {
    return this.bits.reduce((total, word) => total + popCount(word), 0);
  }

  /** The first member from this page on; `pages` when there is none. */
  next(page: number): number {
    const { bits } = this;
    let index = page >>> 5;
    if (index >= bits.length) return this.pages;
    let word = bits[index] & (-1 << page);
    while (word === 0) {
      if (++index === bits.length) return this.pages;
      word = bits[index];
    }
    return 32 * index + lowestBit(word);
  }
}
