import { isPowerOfTwo } from '../../../shared/numerics/bits.js';

/** No such frame, or no line. */
export const NONE = -1;

/** The most frames in one cache: 1 GiB of 64 B lines. */
export const MOST_FRAMES = 2 ** 24;

/**
 * A set-associative cache of line numbers. A frame is a physical place, numbered `set * ways + way`.
 * `access` is a whole write-back, write-allocate LRU cache; other policies are built from the steps below it.
 */
export class Cache {
  /** The line in each frame, or NONE. */
  readonly lines: Float64Array;
  readonly dirty: Uint8Array;
  /** When each frame was last touched. Way 0 starts as the oldest; a disabled frame has Infinity. */
  readonly stamps: Float64Array;

  /** Counted by `access` alone. */
  hits = 0;
  misses = 0;
  writebacks = 0;
  /** The frame that the latest `access` used; NONE when its whole set is disabled. */
  frame = NONE;
  /** The line that the latest `access` sent to the next level, or NONE. */
  writtenBack = NONE;

  private readonly mask: number;
  private clock = 0;

  constructor(
    readonly sets: number,
    readonly ways: number,
  ) {
    this.lines = new Float64Array(sets * ways);
    this.dirty = new Uint8Array(sets * ways);
    this.stamps = new Float64Array(sets * ways);
    this.mask = isPowerOfTwo(sets) ? sets - 1 : NONE;
    this.reset();
  }

  /** Empties the cache, enables every frame and clears the counts. */
  reset(): void {
    this.lines.fill(NONE);
    this.dirty.fill(0);
    this.stamps.fill(0);
    this.clock = 0;
    this.clearCounts();
  }

  clearCounts(): void {
    this.hits = this.misses = this.writebacks = 0;
  }

  /** True on a hit. With its whole set disabled, a read misses and a write misses and goes straight through. */
  access(line: number, write: boolean, set = this.setOf(line)): boolean {
    let frame = this.find(set, line);
    this.writtenBack = NONE;
    if (frame !== NONE) {
      this.hits++;
      this.frame = frame;
      this.touch(frame);
      if (write) this.dirty[frame] = 1;
      return true;
    }
    this.misses++;
    this.frame = frame = this.victim(set);
    if (frame === NONE ? write : this.dirty[frame] === 1) {
      this.writtenBack = frame === NONE ? line : this.lines[frame];
      this.writebacks++;
    }
    if (frame !== NONE) this.fill(frame, line, write);
    return false;
  }

  /** The line modulo the number of sets. Masking keeps the low bits of any safe integer, however large. */
  setOf(line: number): number {
    return this.mask === NONE ? (line % this.sets) | 0 : line & this.mask;
  }

  /** The frame that holds a line, or NONE. Recency is left alone. */
  find(set: number, line: number): number {
    const { lines, ways } = this;
    for (let frame = set * ways, end = frame + ways; frame < end; frame++) if (lines[frame] === line) return frame;
    return NONE;
  }

  /** Makes an enabled frame the most recently used of its set. */
  touch(frame: number): void {
    this.stamps[frame] = ++this.clock;
  }

  /** The oldest empty frame, else the oldest, among the ways from `firstWay` to before `endWay`; or NONE. */
  victim(set: number, firstWay = 0, endWay = this.ways): number {
    const { lines, stamps } = this;
    const base = set * this.ways;
    const emptyBonus = this.clock + 1;
    let chosen = NONE;
    let least = Infinity;
    for (let frame = base + firstWay, end = base + endWay; frame < end; frame++) {
      const rank = lines[frame] === NONE ? stamps[frame] - emptyBonus : stamps[frame];
      if (rank < least) {
        least = rank;
        chosen = frame;
      }
    }
    return chosen;
  }

  /** The least recently used enabled frame, even when another is empty; or NONE. */
  oldest(set: number, firstWay = 0, endWay = this.ways): number {
    const { stamps } = this;
    const base = set * this.ways;
    let chosen = NONE;
    let least = Infinity;
    for (let frame = base + firstWay, end = base + endWay; frame < end; frame++) {
      if (stamps[frame] < least) {
        least = stamps[frame];
        chosen = frame;
      }
    }
    return chosen;
  }

  /** Overwrites a frame and touches it. Write its old line back first if that is dirty. */
  fill(frame: number, line: number, dirty: boolean): void {
    this.lines[frame] = line;
    this.dirty[frame] = dirty ? 1 : 0;
    this.touch(frame);
  }

  /** Drops a frame's line, dirty or not, and leaves its age alone. */
  invalidate(frame: number): void {
    this.lines[frame] = NONE;
    this.dirty[frame] = 0;
  }

  /** Takes a faulty or locked frame out of use until `reset`. */
  disable(frame: number): void {
    this.invalidate(frame);
    this.stamps[frame] = Infinity;
  }

  isDisabled(frame: number): boolean {
    return this.stamps[frame] === Infinity;
  }
}
