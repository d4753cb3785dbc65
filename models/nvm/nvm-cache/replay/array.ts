import type { Point } from '../../../../shared/model.js';
import { Cache, NONE } from '../../../parts/cache/cache.js';
import type { CacheDesign } from '../design.js';
import { Countdown } from './countdown.js';
import { Counts } from './counts.js';
import { createFlush, type Flush } from './flush.js';
import { SwapShift } from './swap-shift.js';

/** The cache's frames and their wear, under its leveling policies. The first `sramWays` of each set do not wear. */
export class NvmArray {
  readonly cache: Cache;
  readonly counts = new Counts();
  /** Writes to each frame, the warm-up included. */
  readonly wear: Float64Array;
  private readonly setWear: Float64Array;
  private readonly leveler: { map: SwapShift; countdown: Countdown } | undefined;
  private readonly flush: Flush | undefined;
  private readonly sramWays: number;
  private readonly emptyFirst: boolean;

  constructor({ sets, ways, sramWays, swapShift, flush, victim }: CacheDesign, point: Pick<Point, 'random'>) {
    this.cache = new Cache(sets, ways);
    this.wear = new Float64Array(sets * ways);
    this.setWear = new Float64Array(sets);
    this.leveler = swapShift && {
      map: new SwapShift(sets),
      countdown: new Countdown(swapShift, point.random('swaps')),
    };
    this.flush = flush && createFlush(flush, point.random('flushes'));
    this.sramWays = sramWays;
    this.emptyFirst = victim === 'empty-first';
  }

  /** The frame that holds a line, or NONE. */
  find(line: number): number {
    return this.cache.find(this.setOf(line), line);
  }

  /** Writes a line to its `frame`, or to a new one given NONE. True when a non-volatile frame took it. */
  write(line: number, dirty: boolean, frame: number): boolean {
    const { cache, sramWays } = this;
    const set = this.setOf(line);
    const hit = frame !== NONE;
    const target = hit ? frame : this.evict(set, dirty);
    if (target === NONE) {
      if (dirty) this.writeAround(NONE);
      return false;
    }
    const wears = target - set * cache.ways >= sramWays;
    if (hit && dirty && wears && this.flush?.(this.wear[target] - this.setWear[set] / this.wearingWays(set))) {
      this.counts.flushes++;
      this.writeAround(target);
      return false;
    }
    cache.fill(target, line, dirty || (hit && cache.dirty[target] === 1));
    if (wears) this.addWear(set, target);
    else this.counts.sramWrites++;
    return wears;
  }

  /** Sends a line's new data to memory, and drops the stale copy in `frame` unless that is NONE. */
  writeAround(frame: number): void {
    this.counts.memoryWrites++;
    if (frame !== NONE) this.cache.invalidate(frame);
  }

  private setOf(line: number): number {
    const logical = this.cache.setOf(line);
    return this.leveler ? this.leveler.map.physical(logical) : logical;
  }

  private wearingWays(set: number): number {
    const { cache } = this;
    let ways = 0;
    for (let way = this.sramWays; way < cache.ways; way++) if (!cache.isDisabled(set * cache.ways + way)) ways++;
    return ways;
  }

  private evict(set: number, forDirty: boolean): number {
    const { cache, sramWays } = this;
    const inSram = forDirty && sramWays > 0;
    const firstWay = inSram ? 0 : sramWays;
    const endWay = inSram ? sramWays : cache.ways;
    const frame = this.emptyFirst ? cache.victim(set, firstWay, endWay) : cache.oldest(set, firstWay, endWay);
    if (frame !== NONE) this.release(frame);
    return frame;
  }

  private release(frame: number): void {
    this.counts.memoryWrites += this.cache.dirty[frame];
    this.cache.invalidate(frame);
  }

  private addWear(set: number, frame: number): void {
    this.wear[frame]++;
    this.setWear[set]++;
    if (!this.leveler?.countdown.fires()) return;
    this.counts.swaps++;
    const { ways } = this.cache;
    for (const swapped of this.leveler.map.swap()) {
      for (let way = 0; way < ways; way++) this.release(swapped * ways + way);
    }
  }
}
