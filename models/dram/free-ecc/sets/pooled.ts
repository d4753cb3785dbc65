import { sum } from '../../../../shared/numerics/arrays.js';
import { BLOCK_BYTES } from '../../../parts/dram/bit-upsets.js';
import { LENGTHS } from '../encodings.js';
import { CompressedSet, EMPTY, Form } from './set.js';

/** The whole set is one pool of bytes, kept compact in the order of the slots. */
export class PooledSet extends CompressedSet {
  private usedBytes = 0;

  offsetOf(slot: number): number {
    return sum(this.sizes.slice(0, slot));
  }

  protected place(encoding: number): number {
    while (this.usedBytes + LENGTHS[encoding] > this.ways * BLOCK_BYTES || !this.lines.includes(EMPTY)) {
      this.evict(this.oldest(0, this.lines.length));
    }
    const slot = this.lines.indexOf(EMPTY);
    this.store(slot, encoding, Form.Separate);
    this.usedBytes += this.sizes[slot];
    return slot;
  }

  protected override remove(slot: number): void {
    this.usedBytes -= this.sizes[slot];
    super.remove(slot);
  }
}
