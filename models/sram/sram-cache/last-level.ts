import type { Random } from '../../../shared/random/random.js';
import { Cache, NONE } from '../../parts/cache/cache.js';
import type { CacheGeometry } from '../../parts/cache/geometry.js';
import { Entry } from './fault-map.js';

/** Above the standing of any entry that may be chosen. */
const EXCLUDED = 5;

/** The shared cache with its directory. What an entry is stays with the frame; the rest belongs to its line. */
export class LastLevel {
  readonly cache: Cache;
  /** The L1 caches that hold the line. */
  readonly sharers: Uint16Array;
  /** Whether its one sharer has written it. */
  readonly modified: Uint8Array;
  /** The replacement policy's bit. */
  readonly marked: Uint8Array;
  private readonly tied: Int32Array;

  constructor(
    { sets, ways }: CacheGeometry,
    readonly entries: Uint8Array,
    private readonly ties: Random,
  ) {
    this.cache = new Cache(sets, ways);
    this.sharers = new Uint16Array(sets * ways);
    this.modified = new Uint8Array(sets * ways);
    this.marked = new Uint8Array(sets * ways);
    this.tied = new Int32Array(ways);
  }

  frameOf(line: number): number {
    return this.cache.find(this.cache.setOf(line), line);
  }

  isDead(set: number): boolean {
    const { ways } = this.cache;
    for (let frame = set * ways; frame < (set + 1) * ways; frame++) if (this.entries[frame] !== Entry.Off) return false;
    return true;
  }

  /** Where a new line goes, whether or not the entry has data: lines that no L1 holds leave first. */
  victim(set: number): number {
    const frame = this.choose(set, Entry.TagOnly, 0);
    const { sharers, marked, cache } = this;
    if (cache.lines[frame] === NONE || sharers[frame] > 0 || marked[frame] === 0) return frame;
    // Every line that no L1 holds is marked, so they all lose their marks.
    for (let other = set * cache.ways; other < (set + 1) * cache.ways; other++)
      if (sharers[other] === 0) marked[other] = 0;
    return frame;
  }

  /** The data entry that a promoted line takes, or NONE. Lines that an L1 holds give way first, as it has their data. */
  demoted(set: number): number {
    return this.choose(set, Entry.Data, 1);
  }

  swap(first: number, second: number): void {
    swapIn(this.cache.lines, first, second);
    swapIn(this.sharers, first, second);
    swapIn(this.modified, first, second);
    swapIn(this.marked, first, second);
  }

  /** An empty entry, else by whether it is shared and then by its mark. Ties are random: any order would favour a way. */
  private choose(set: number, leastEntry: number, sharedFirst: number): number {
    const { entries, sharers, marked, tied } = this;
    const { lines, ways } = this.cache;
    let least = EXCLUDED;
    let count = 0;
    for (let frame = set * ways, end = frame + ways; frame < end; frame++) {
      if (entries[frame] < leastEntry) continue;
      const standing = lines[frame] === NONE ? 0 : 1 + 2 * ((sharers[frame] > 0 ? 1 : 0) ^ sharedFirst) + marked[frame];
      if (standing > least) continue;
      if (standing < least) count = 0;
      least = standing;
      tied[count++] = frame;
    }
    return count === 0 ? NONE : tied[count === 1 ? 0 : this.ties.below(count)];
  }
}

function swapIn(values: Float64Array | Uint16Array | Uint8Array, first: number, second: number): void {
  const kept = values[first];
  values[first] = values[second];
  values[second] = kept;
}
