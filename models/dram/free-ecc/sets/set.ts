/** One set of a compressed cache. Each way has two tags, so slots 2w and 2w + 1 are neighbours in way w. */
import { GROUPS, Group, LENGTHS, wordsIn } from '../encodings.js';

export const EMPTY = -1;

/** Where a block's check bits are. */
export const Form = {
  /** In an array of their own, for each 8 bytes of the way. */
  Separate: 0,
  /** After the block. */
  InLine: 1,
  /** A parity byte with the block, and check bits in segments of the last way. */
  Spilled: 2,
  /** A parity byte alone: the block is clean, so it can be fetched again. */
  ParityOnly: 3,
} as const;

/** A raw block keeps its parity in the tag. A large one keeps the check byte that its segment has no room for. */
export function storedBytes(encoding: number, form: number): number {
  const length = LENGTHS[encoding];
  if (form === Form.Separate || GROUPS[encoding] === Group.Raw) return length;
  if (form === Form.InLine) return length + wordsIn(length);
  return length + (form === Form.Spilled && GROUPS[encoding] === Group.Large ? 2 : 1);
}

/** Running totals, shared by all sets of a cache. */
export class Counts {
  resident = 0;
  spilled = 0;
  accesses = 0;
  hits = 0;
  writebacks = 0;
  extraEccWrites = 0;
  /** `resident` and `spilled`, added up after each access. */
  residentSum = 0;
  spilledSum = 0;

  /** Ends the warm-up. */
  restart(): void {
    this.accesses = this.hits = this.writebacks = this.extraEccWrites = this.residentSum = this.spilledSum = 0;
  }
}

export abstract class CompressedSet {
  readonly lines: number[];
  readonly encodings: number[];
  readonly forms: number[];
  /** Bytes that each slot takes in the data array; 0 when it is empty. */
  readonly sizes: number[];
  protected readonly ages: number[];
  private readonly dirty: number[];
  private clock = 0;

  constructor(
    readonly ways: number,
    protected readonly counts: Counts,
  ) {
    const slots = (value: number): number[] => new Array<number>(2 * ways).fill(value);
    this.lines = slots(EMPTY);
    this.encodings = slots(0);
    this.forms = slots(0);
    this.sizes = slots(0);
    this.ages = slots(0);
    this.dirty = slots(0);
  }

  /** `encoding` is that of the data written, or of those that a miss would fetch. Returns the slot stored to, or EMPTY. */
  access(line: number, write: boolean, encoding: number): number {
    const { counts } = this;
    const found = this.lines.indexOf(line);
    const stores = write || found === EMPTY;
    let slot = found;
    if (stores) {
      if (found !== EMPTY) this.remove(found);
      slot = this.place(encoding, write, found);
      this.lines[slot] = line;
      this.dirty[slot] = Number(write);
    }
    this.ages[slot] = ++this.clock;
    counts.accesses++;
    if (found !== EMPTY) counts.hits++;
    counts.residentSum += counts.resident;
    counts.spilledSum += counts.spilled;
    return stores ? slot : EMPTY;
  }

  /** Where a resident block starts, in bytes from the start of the set. */
  abstract offsetOf(slot: number): number;

  /** Makes room, calls `store` and returns the slot. `oldSlot` is where a written block was, or EMPTY. */
  protected abstract place(encoding: number, dirty: boolean, oldSlot: number): number;

  protected store(slot: number, encoding: number, form: number): void {
    this.encodings[slot] = encoding;
    this.forms[slot] = form;
    this.sizes[slot] = storedBytes(encoding, form);
    this.counts.resident++;
    if (form !== Form.Spilled) return;
    this.counts.spilled++;
    this.counts.extraEccWrites++;
  }

  protected evict(slot: number): void {
    if (this.lines[slot] === EMPTY) return;
    this.counts.writebacks += this.dirty[slot];
    this.remove(slot);
  }

  protected remove(slot: number): void {
    this.lines[slot] = EMPTY;
    this.sizes[slot] = 0;
    this.counts.resident--;
    if (this.forms[slot] === Form.Spilled) this.counts.spilled--;
  }

  /** The least recently used block in these slots; EMPTY if there is none. */
  protected oldest(first: number, end: number): number {
    let chosen = EMPTY;
    for (let slot = first; slot < end; slot++) {
      if (this.lines[slot] !== EMPTY && (chosen === EMPTY || this.ages[slot] < this.ages[chosen])) chosen = slot;
    }
    return chosen;
  }
}
