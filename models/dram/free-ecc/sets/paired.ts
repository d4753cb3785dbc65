/** Sets in which a block shares only its own way, with one neighbour. */
import { BLOCK_BYTES } from '../../../parts/dram/bit-upsets.js';
import { LENGTHS, RAW } from '../encodings.js';
import { CompressedSet, EMPTY, Form } from './set.js';

export const NO_FIT = -1;

export abstract class PairedSet extends CompressedSet {
  /** The first slot is packed from the way's start, and the second from its end. */
  offsetOf(slot: number): number {
    return (slot >> 1) * BLOCK_BYTES + (slot & 1 ? BLOCK_BYTES - this.sizes[slot] : 0);
  }

  /** The form that a block would take in a way beside `neighbour`, a slot in use or EMPTY; or NO_FIT. */
  protected abstract formIn(way: number, neighbour: number, encoding: number, dirty: boolean): number;

  protected place(encoding: number, dirty: boolean, oldSlot: number): number {
    const slot = this.choose(encoding, dirty, oldSlot);
    this.evict(slot);
    this.store(slot, encoding, this.formAt(slot, encoding, dirty));
    return slot;
  }

  private formAt(slot: number, encoding: number, dirty: boolean): number {
    return this.formIn(slot >> 1, this.lines[slot ^ 1] === EMPTY ? EMPTY : slot ^ 1, encoding, dirty);
  }

  /** Its own slot, an empty one, or the oldest block's that it fits; failing those, a whole way. */
  private choose(encoding: number, dirty: boolean, oldSlot: number): number {
    const { lines, ages } = this;
    if (oldSlot !== EMPTY && this.formAt(oldSlot, encoding, dirty) !== NO_FIT) return oldSlot;
    let victim = EMPTY;
    for (let slot = 0; slot < lines.length; slot++) {
      if (lines[slot] !== EMPTY && victim !== EMPTY && ages[slot] > ages[victim]) continue;
      if (this.formAt(slot, encoding, dirty) === NO_FIT) continue;
      if (lines[slot] === EMPTY) return slot;
      victim = slot;
    }
    if (victim !== EMPTY) return victim;
    // Only the last way can be too small for a block on its own.
    const usable = this.formIn(this.ways - 1, EMPTY, encoding, dirty) === NO_FIT ? this.ways - 1 : this.ways;
    const first = this.oldest(0, 2 * usable) & ~1;
    this.evict(first + 1);
    return first;
  }
}

export class FixedSet extends PairedSet {
  protected formIn(_way: number, neighbour: number, encoding: number): number {
    const shares = neighbour === EMPTY || Math.max(LENGTHS[encoding], this.sizes[neighbour]) <= BLOCK_BYTES / 2;
    return shares ? Form.Separate : NO_FIT;
  }
}

export class ConvergentSet extends PairedSet {
  protected formIn(_way: number, neighbour: number, encoding: number): number {
    return neighbour === EMPTY || LENGTHS[encoding] + this.sizes[neighbour] <= BLOCK_BYTES ? Form.Separate : NO_FIT;
  }
}

/** A conventional cache, which stores every block raw. */
export class UncompressedSet extends ConvergentSet {
  override access(line: number, write: boolean): number {
    return super.access(line, write, RAW);
  }
}
