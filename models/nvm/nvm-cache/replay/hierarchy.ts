import { InputError } from '../../../../shared/errors.js';
import { MOST_FRAMES, NONE } from '../../../parts/cache/cache.js';
import type { CacheDesign } from '../design.js';
import type { NvmArray } from './array.js';
import type { Front } from './front.js';
import { entryOf, Liveness, OBSERVED } from './liveness.js';
import type { ObstructionMonitor } from './obstruction.js';
import { Mark, PrivateCache } from './private-cache.js';
import { RequestQueue } from './queue.js';

/** How a lookup in the last level ends. With `movedDirty`, the L2 now holds the only current copy. */
const Found = { nowhere: 0, clean: 1, keptDirty: 2, movedDirty: 3 } as const;

/** The workload enters private SRAM L2s, whose misses and victims queue for the non-volatile last level. */
export class Hierarchy implements Front {
  readonly queue: RequestQueue;
  readonly privateCaches: (PrivateCache | undefined)[] = [];
  private readonly observerStride: number;
  private readonly keepCopies: boolean;
  private frames = 0;

  constructor(
    private readonly array: NvmArray,
    private readonly monitor: ObstructionMonitor | undefined,
    private readonly design: CacheDesign,
    private readonly l2: NonNullable<CacheDesign['l2']>,
  ) {
    this.queue = new RequestQueue(array, design, l2);
    this.observerStride = l2.sets / l2.observers;
    this.keepCopies = design.virtualHybrid?.keepCopies ?? false;
  }

  access(line: number, write: boolean, core: number, time: number, pc: number): void {
    this.queue.advance(time);
    const own = (this.privateCaches[core] ??= this.createPrivateCache());
    const { cache } = own;
    const set = cache.setOf(line);
    let frame = cache.find(set, line);
    if (frame === NONE) frame = this.fetch(own, set, line, core, entryOf(pc));
    cache.touch(frame);
    own.entries[frame] = entryOf(pc);
    if (!write) return;
    cache.dirty[frame] = 1;
    own.marks[frame] |= Mark.stored;
    if (!this.keepCopies) return;
    const copy = this.array.find(line);
    if (copy !== NONE) this.array.cache.invalidate(copy);
  }

  drain(): void {
    this.queue.advance(Infinity);
  }

  private fetch(own: PrivateCache, set: number, line: number, core: number, entry: number): number {
    const { cache, liveness } = own;
    const { monitor, design } = this;
    const obstructive = monitor?.bypasses(core, this.queue.now) ?? false;
    const observer = set % this.observerStride === 0;
    const found = this.lookUp(line);
    const hit = found !== Found.nowhere;
    monitor?.observe(core, false, hit);
    if (observer) liveness.observeMiss(line, hit);
    const score = observer ? OBSERVED : liveness.score(entry);
    if (!hit && design.inclusion === 'inclusive') this.send(line, false, score, obstructive);

    const frame = own.victim(set);
    const victim = cache.lines[frame];
    if (victim !== NONE) {
      if (observer) liveness.observeEviction(victim, own.entries[frame]);
      const dirty = cache.dirty[frame] === 1;
      if (dirty || (design.inclusion !== 'inclusive' && !this.holds(victim))) {
        this.array.counts.writeRequests++;
        monitor?.observe(core, true, this.holds(victim));
        this.send(victim, dirty, own.scores[frame], obstructive);
      }
    }
    cache.fill(frame, line, found === Found.movedDirty);
    own.scores[frame] = score;
    own.marks[frame] = found >= Found.keptDirty ? Mark.wasDirtyBelow : 0;
    return frame;
  }

  private lookUp(line: number): number {
    const { array, queue } = this;
    const { cache, counts } = array;
    const exclusive = this.design.inclusion === 'exclusive';
    counts.lookups++;
    counts.readRequests++;
    const queued = queue.queuedWrite(line);
    if (queued) {
      if (exclusive) queue.cancel(queued);
      return queued.dirty ? (exclusive ? Found.movedDirty : Found.keptDirty) : Found.clean;
    }
    const frame = array.find(line);
    if (frame === NONE) {
      counts.misses++;
      counts.memoryReads++;
      return Found.nowhere;
    }
    const dirty = cache.dirty[frame] === 1;
    const moves = exclusive && !this.keepCopies;
    if (moves) cache.invalidate(frame);
    else if (!exclusive) cache.touch(frame);
    queue.read(line);
    return dirty ? (moves ? Found.movedDirty : Found.keptDirty) : Found.clean;
  }

  private send(line: number, dirty: boolean, score: number, obstructive: boolean): void {
    if (obstructive || (score === 0 && this.design.writeBypass?.kind === 'dead')) this.queue.bypass(line, dirty);
    else this.queue.write(line, dirty, score);
  }

  private holds(line: number): boolean {
    return this.array.find(line) !== NONE || this.queue.queuedWrite(line) !== undefined;
  }

  private createPrivateCache(): PrivateCache {
    this.frames += this.l2.sets * this.l2.ways;
    if (this.frames > MOST_FRAMES / 4) {
      throw new InputError(`the L2s of all cores hold over ${MOST_FRAMES / 4} lines; make them smaller`, [
        'params',
        'l2',
      ]);
    }
    const liveness = new Liveness((line) => this.holds(line));
    return new PrivateCache(this.l2, liveness, this.design.virtualHybrid?.dirtyLimit ?? 0);
  }
}
