import { Cache, NONE } from '../../../parts/cache/cache.js';
import type { CacheGeometry } from '../../../parts/cache/geometry.js';
import type { Liveness } from './liveness.js';

/** A line is frequently dirty once it has both marks. */
export const Mark = { wasDirtyBelow: 1, stored: 2 } as const;
const FREQUENTLY_DIRTY = Mark.wasDirtyBelow | Mark.stored;

/** One core's SRAM L2, with what the policies note about each line. */
export class PrivateCache {
  readonly cache: Cache;
  readonly scores: Uint8Array;
  /** The predictor entry of the instruction that touched each line last. */
  readonly entries: Uint8Array;
  readonly marks: Uint8Array;

  constructor(
    { sets, ways }: CacheGeometry,
    readonly liveness: Liveness,
    private readonly dirtyLimit: number,
  ) {
    this.cache = new Cache(sets, ways);
    this.scores = new Uint8Array(sets * ways);
    this.entries = new Uint8Array(sets * ways);
    this.marks = new Uint8Array(sets * ways);
  }

  /** The LRU frame, passing over frequently dirty lines while the set has few. */
  victim(set: number): number {
    const { cache, marks } = this;
    const oldest = cache.victim(set);
    if (this.dirtyLimit === 0 || marks[oldest] !== FREQUENTLY_DIRTY) return oldest;
    let frequent = 0;
    let other = NONE;
    for (let frame = set * cache.ways; frame < (set + 1) * cache.ways; frame++) {
      if (marks[frame] === FREQUENTLY_DIRTY) frequent++;
      else if (other === NONE || cache.stamps[frame] < cache.stamps[other]) other = frame;
    }
    return frequent < this.dirtyLimit && other !== NONE ? other : oldest;
  }
}
