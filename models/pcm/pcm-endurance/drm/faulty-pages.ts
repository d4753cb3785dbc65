import { lowestBit } from '../../../../shared/numerics/bits.js';
import type { FaultStream } from '../../../parts/endurance/fault-stream.js';
import { byteOf } from '../device.js';

export const NO_PAGE = -1;

/**
 * The bytes that each page's earliest faults kill, and first-fit pairing by them. Each unmatched page has a slot, and for
 * every 32 slots a word for each byte says in which of them that byte is dead, so one OR compares with 32 pages.
 */
export class FaultyPages {
  /** Those that a scan of the unmatched list, page by page, would have made. */
  comparisons = 0;
  /** How many of its faults each page has had. It must not change while the page is unmatched. */
  readonly counts: Int32Array;
  /** The slots of the unmatched pages, the oldest first. */
  readonly unmatched: number[] = [];
  private readonly groups: { readonly deadIn: Int32Array; taken: number }[] = [];
  private readonly pageIn: Int32Array;
  /** For each slot, when its page began to wait. */
  private readonly arrivals: Float64Array;
  private arrived = 0;

  constructor(
    pages: number,
    readonly depth: number,
    private readonly pageBytes: number,
    /** `depth` entries for each page, in the order of the faults. */
    readonly bytes: Uint16Array = new Uint16Array(pages * depth),
  ) {
    this.counts = new Int32Array(pages);
    this.pageIn = new Int32Array(pages);
    this.arrivals = new Float64Array(pages);
  }

  load(page: number, stream: FaultStream): void {
    const { bytes, depth } = this;
    const cells = stream.cellsUpTo(depth - 1);
    for (let rank = 0; rank < depth; rank++) bytes[page * depth + rank] = byteOf(cells[rank]);
  }

  /** Takes the oldest compatible page off the unmatched list; with none, adds this page to it and gives NO_PAGE. */
  match(page: number): number {
    const { unmatched, groups, arrivals } = this;
    let oldest = -1;
    for (let group = 0; group < groups.length; group++) {
      for (let fits = this.compatibleIn(group, page); fits !== 0; fits &= fits - 1) {
        const slot = 32 * group + lowestBit(fits);
        if (oldest < 0 || arrivals[slot] < arrivals[oldest]) oldest = slot;
      }
    }
    if (oldest < 0) {
      this.comparisons += unmatched.length;
      this.wait(page);
      return NO_PAGE;
    }
    const place = unmatched.indexOf(oldest);
    this.comparisons += place + 1;
    unmatched.splice(place, 1);
    this.mark(oldest, false);
    return this.pageIn[oldest];
  }

  /** Adds a page to the unmatched list, whatever it is compatible with. */
  wait(page: number): void {
    const { groups } = this;
    let group = 0;
    while (group < groups.length && groups[group].taken === -1) group++;
    if (group === groups.length) groups.push({ deadIn: new Int32Array(this.pageBytes), taken: 0 });
    const { taken } = groups[group];
    const slot = 32 * group + 31 - Math.clz32(~taken & (taken + 1));
    this.pageIn[slot] = page;
    this.arrivals[slot] = this.arrived++;
    this.unmatched.push(slot);
    this.mark(slot, true);
  }

  /** The unmatched pages that share no dead byte with this one. */
  compatibleWith(page: number): number[] {
    const fits = this.groups.map((_, group) => this.compatibleIn(group, page));
    return this.unmatched.filter((slot) => (fits[slot >> 5] >> slot) & 1).map((slot) => this.pageIn[slot]);
  }

  /** A bit for each slot of the group. */
  private compatibleIn(group: number, page: number): number {
    const { bytes } = this;
    const { deadIn, taken } = this.groups[group];
    let clashes = ~taken;
    let at = page * this.depth;
    const end = at + this.counts[page];
    // Four bytes to a branch, since this is the hottest loop of a DRM life.
    for (; at + 4 <= end && clashes !== -1; at += 4) {
      clashes |= deadIn[bytes[at]] | deadIn[bytes[at + 1]] | deadIn[bytes[at + 2]] | deadIn[bytes[at + 3]];
    }
    for (; at < end && clashes !== -1; at++) clashes |= deadIn[bytes[at]];
    return ~clashes;
  }

  private mark(slot: number, isTaken: boolean): void {
    const { bytes } = this;
    const group = this.groups[slot >> 5];
    const { deadIn } = group;
    const page = this.pageIn[slot];
    const others = ~(1 << slot);
    const own = isTaken ? ~others : 0;
    group.taken = (group.taken & others) | own;
    for (let at = page * this.depth, end = at + this.counts[page]; at < end; at++) {
      const byte = bytes[at];
      deadIn[byte] = (deadIn[byte] & others) | own;
    }
  }
}
