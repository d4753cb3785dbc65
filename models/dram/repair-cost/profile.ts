import { Cache, NONE } from '../../parts/cache/cache.js';
import type { CacheGeometry } from '../../parts/cache/geometry.js';
import { Op } from '../../parts/traces/batch.js';
import type { ReplaySummary } from '../../parts/traces/replay.js';
import type { Workload } from '../../parts/traces/workload.js';

/** What every set would miss and write back with any number of its ways locked, at `set * (ways + 1) + locked`. */
export interface Profile extends CacheGeometry {
  readonly misses: Float64Array;
  readonly writebacks: Float64Array;
  readonly summary: ReplaySummary;
}

/**
 * One replay serves every number of ways, because an LRU set of k ways holds the k most recent lines, and a line that is
 * dirty with k ways is dirty with more.
 */
export async function profileOf(workload: Workload, { sets, ways }: CacheGeometry): Promise<Profile> {
  const stacks = new Stacks(sets, ways);
  const summary = await workload.replay(({ count, warmup, line, op }) => {
    for (let at = 0; at < count; at++) stacks.access(line[at], op[at] === Op.Write, warmup ? 0 : 1);
  });
  const { missesFrom: misses, writebacks } = stacks;
  for (let first = 0; first < misses.length; first += ways + 1) {
    for (let locked = 1; locked <= ways; locked++) misses[first + locked] += misses[first + locked - 1];
  }
  return { sets, ways, misses, writebacks, summary };
}

class Stacks {
  /** Accesses by the fewest locked ways with which they miss. */
  readonly missesFrom: Float64Array;
  readonly writebacks: Float64Array;
  private readonly cache: Cache;
  /** Each frame's place in its set, from 1 for the most recent; `ways` + 1 while it is empty. */
  private readonly depths: Uint16Array;
  /** The fewest ways with which each frame's line is dirty; `ways` + 1 if there are none. */
  private readonly dirtyFrom: Uint16Array;

  constructor(
    sets: number,
    private readonly ways: number,
  ) {
    this.cache = new Cache(sets, ways);
    this.missesFrom = new Float64Array(sets * (ways + 1));
    this.writebacks = new Float64Array(sets * (ways + 1));
    this.depths = new Uint16Array(sets * ways).fill(ways + 1);
    this.dirtyFrom = new Uint16Array(sets * ways).fill(ways + 1);
  }

  /** `weight` is 0 during the warm-up. */
  access(line: number, write: boolean, weight: number): void {
    const { cache, ways, depths, dirtyFrom, writebacks } = this;
    const set = cache.setOf(line);
    const allLocked = set * (ways + 1) + ways;
    const found = cache.find(set, line);
    const depth = found === NONE ? ways + 1 : depths[found];
    const frame = found === NONE ? cache.victim(set) : found;
    this.missesFrom[allLocked - (depth - 1)] += weight;
    for (let other = set * ways, end = other + ways; other < end; other++) {
      // A line that sinks past depth k is evicted from the set that has k ways.
      const passed = depths[other];
      if (passed >= depth) continue;
      depths[other] = passed + 1;
      if (dirtyFrom[other] > passed) continue;
      dirtyFrom[other] = passed + 1;
      writebacks[allLocked - passed] += weight;
    }
    cache.fill(frame, line, false);
    depths[frame] = 1;
    if (!write) return;
    dirtyFrom[frame] = 1;
    // With no way left, the write goes straight through.
    writebacks[allLocked] += weight;
  }
}
