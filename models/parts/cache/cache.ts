import { lowerBound } from '../../../shared/numerics/arrays.js';
import { bitsFor, isPowerOfTwo } from '../../../shared/numerics/bits.js';

/** No such frame, or no line. */
export const NONE = -1;

/** The most frames in one cache: 1 GiB of 64 B lines. */
export const MOST_FRAMES = 2 ** 24;

/** Stamps stay below this, so that they compare without a branch. */
const STAMP_LIMIT = 2 ** 29;
const DISABLED = 2 * STAMP_LIMIT;

/**
 * A set-associative cache of line numbers. A frame is a physical place, numbered `set * ways + way`.
 * `access` is a whole write-back, write-allocate LRU cache; other policies are built from the steps below it.
 */
export class Cache {
  /** The line in each frame, or NONE. */
  readonly lines: Float64Array;
  readonly dirty: Uint8Array;
  /** Within a set, a frame touched later has a higher stamp. Way 0 starts as the oldest. */
  readonly stamps: Int32Array;

  /** Counted by `access` alone. */
  hits = 0;
  misses = 0;
  writebacks = 0;
  /** The frame that the latest `access` used; NONE when its whole set is disabled. */
  frame = NONE;
  /** The line that the latest `access` sent to the next level, or NONE. */
  writtenBack = NONE;

  private readonly mask: number;
  /** By a hash of the line: the way where it was last found. A wrong hint costs only time. */
  private readonly hints: Uint8Array;
  private readonly hintShift: number;
  private clock = 0;

  constructor(
    readonly sets: number,
    readonly ways: number,
  ) {
    this.lines = new Float64Array(sets * ways);
    this.dirty = new Uint8Array(sets * ways);
    this.stamps = new Int32Array(sets * ways);
    this.hints = new Uint8Array(2 << bitsFor(sets * ways));
    this.hintShift = Math.clz32(this.hints.length) + 1;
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
    const { lines, ways, hints } = this;
    const base = set * ways;
    const slot = Math.imul(line, 0x9e3779b1) >>> this.hintShift;
    if (lines[base + hints[slot]] === line) return base + hints[slot];
    for (let way = 0; way < ways; way++) {
      if (lines[base + way] !== line) continue;
      hints[slot] = way;
      return base + way;
    }
    return NONE;
  }

  /** Makes an enabled frame the most recently used of its set. */
  touch(frame: number): void {
    if (this.clock === STAMP_LIMIT - 1) this.renumber();
    this.stamps[frame] = ++this.clock;
  }

  /** The oldest empty frame, else the oldest, among the ways from `firstWay` to before `endWay`; or NONE. */
  victim(set: number, firstWay = 0, endWay = this.ways): number {
    return this.lowest(set * this.ways + firstWay, set * this.ways + endWay, STAMP_LIMIT);
  }

  /** The least recently used enabled frame, even when another is empty; or NONE. */
  oldest(set: number, firstWay = 0, endWay = this.ways): number {
    return this.lowest(set * this.ways + firstWay, set * this.ways + endWay, 0);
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
    this.stamps[frame] = DISABLED;
  }

  isDisabled(frame: number): boolean {
    return this.stamps[frame] === DISABLED;
  }

  /** The frame with the lowest stamp, less a bonus if it is empty. Masks replace a branch that no CPU can predict. */
  private lowest(first: number, end: number, emptyBonus: number): number {
    const { lines, stamps } = this;
    let chosen = NONE;
    let least = STAMP_LIMIT;
    for (let frame = first; frame < end; frame++) {
      const step = (stamps[frame] - (lines[frame] === NONE ? emptyBonus : 0) - least) | 0;
      const lower = step >> 31;
      least = (least + (step & lower)) | 0;
      chosen = (chosen + ((frame - chosen) & lower)) | 0;
    }
    return chosen;
  }

  /** Replaces each stamp by its rank within its set. */
  private renumber(): void {
    const { stamps, ways } = this;
    for (let base = 0; base < stamps.length; base += ways) {
      const ascending = stamps.slice(base, base + ways).sort();
      for (let frame = base; frame < base + ways; frame++) {
        if (!this.isDisabled(frame)) stamps[frame] = lowerBound(ascending, stamps[frame]);
      }
    }
    this.clock = ways;
  }
}
