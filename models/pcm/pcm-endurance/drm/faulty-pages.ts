import type { FaultStream } from '../../../parts/endurance/fault-stream.js';
import { CELLS_PER_BYTE } from '../device.js';

/** The bytes that each page's earliest faults kill, and first-fit pairing by them. */
export class FaultyPages {
  comparisons = 0;
  /** `depth` entries for each page, in the order of the faults. */
  readonly bytes: Uint16Array;
  /** How many of its faults each page has had. */
  readonly counts: Int32Array;
  /** The oldest first. */
  readonly unmatched: number[] = [];
  private readonly isDead: Uint8Array;

  constructor(
    pages: number,
    readonly depth: number,
    pageBytes: number,
  ) {
    this.bytes = new Uint16Array(pages * depth);
    this.counts = new Int32Array(pages);
    this.isDead = new Uint8Array(pageBytes);
  }

  load(page: number, stream: FaultStream): void {
    const { bytes, depth } = this;
    for (let rank = 0; rank < depth; rank++) bytes[page * depth + rank] = stream.cellAt(rank) / CELLS_PER_BYTE;
  }

  /** Takes the oldest compatible page off the unmatched list; with none, adds this page to it and gives -1. */
  match(page: number): number {
    const { unmatched } = this;
    this.mark(page, 1);
    let place = 0;
    while (place < unmatched.length && this.clashes(unmatched[place])) place++;
    this.mark(page, 0);
    this.comparisons += Math.min(place + 1, unmatched.length);
    if (place < unmatched.length) return unmatched.splice(place, 1)[0];
    unmatched.push(page);
    return -1;
  }

  /** The earlier pages that share no dead byte with this one. */
  compatibleBefore(page: number): number[] {
    const found: number[] = [];
    this.mark(page, 1);
    for (let other = 0; other < page; other++) if (!this.clashes(other)) found.push(other);
    this.mark(page, 0);
    return found;
  }

  private mark(page: number, value: number): void {
    const { bytes, isDead } = this;
    for (let at = page * this.depth, end = at + this.counts[page]; at < end; at++) isDead[bytes[at]] = value;
  }

  private clashes(page: number): boolean {
    const { bytes, isDead } = this;
    let at = page * this.depth;
    const end = at + this.counts[page];
    // Four bytes to a branch, since this is the hottest loop of a DRM life.
    for (; at + 4 <= end; at += 4) {
      if (isDead[bytes[at]] | isDead[bytes[at + 1]] | isDead[bytes[at + 2]] | isDead[bytes[at + 3]]) return true;
    }
    for (; at < end; at++) if (isDead[bytes[at]]) return true;
    return false;
  }
}
