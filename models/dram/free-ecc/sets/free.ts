/** Free ECC: check bits fill the fragments that compression leaves, or else spill into the top of the last way. */
import { BLOCK_BYTES } from '../../../parts/dram/bit-upsets.js';
import { Group, GROUPS, ZERO } from '../encodings.js';
import { NO_FIT, PairedSet } from './paired.js';
import { EMPTY, Form, storedBytes } from './set.js';

const SEGMENT_BYTES = 4;

/** Every other way may spill two segments, and the design allows 14. */
export const MOST_FREE_WAYS = 8;

export class FreeSet extends PairedSet {
  protected readonly refetchesClean: boolean = false;
  /** At the top of the last way. */
  private reservedBytes = 0;

  override offsetOf(slot: number): number {
    return super.offsetOf(slot) - (slot === 2 * this.ways - 1 ? this.reservedBytes : 0);
  }

  protected formIn(way: number, neighbour: number, encoding: number, dirty: boolean): number {
    const needsEcc = dirty || !this.refetchesClean || encoding === ZERO;
    const form = needsEcc ? this.formBeside(neighbour, encoding) : Form.ParityOnly;
    const isLast = way === this.ways - 1;
    if (isLast && form === Form.Spilled) return NO_FIT;
    const taken = (isLast ? this.reservedBytes : 0) + (neighbour === EMPTY ? 0 : this.sizes[neighbour]);
    return taken + storedBytes(encoding, form) <= BLOCK_BYTES ? form : NO_FIT;
  }

  private formBeside(neighbour: number, encoding: number): number {
    const group = GROUPS[encoding];
    if (group === Group.Raw) return Form.Spilled;
    if (group === Group.Small || neighbour === EMPTY || this.forms[neighbour] !== Form.InLine) return Form.InLine;
    const other = group === Group.Medium ? Group.Large : Group.Medium;
    return GROUPS[this.encodings[neighbour]] === other ? Form.Spilled : Form.InLine;
  }

  protected override store(slot: number, encoding: number, form: number): void {
    super.store(slot, encoding, form);
    this.reservedBytes += this.spillOf(slot);
    const last = 2 * (this.ways - 1);
    while (this.sizes[last] + this.sizes[last + 1] + this.reservedBytes > BLOCK_BYTES) {
      this.evict(this.oldest(last, last + 2));
    }
  }

  protected override remove(slot: number): void {
    this.reservedBytes -= this.spillOf(slot);
    super.remove(slot);
  }

  private spillOf(slot: number): number {
    if (this.forms[slot] !== Form.Spilled) return 0;
    return GROUPS[this.encodings[slot]] === Group.Raw ? 2 * SEGMENT_BYTES : SEGMENT_BYTES;
  }
}

export class FreeCleanSet extends FreeSet {
  protected override readonly refetchesClean = true;
}
