import { Cache, NONE } from '../../../parts/cache/cache.js';
import type { CacheGeometry } from '../../../parts/cache/geometry.js';
import type { Raim5 } from '../schema.js';

export interface Groups {
  readonly lines: number;
  /** From one line of a group to the next. */
  readonly stride: number;
  hasParity(line: number): boolean;
}

/** A write-back LRU cache in front of RAIM-5 memory, which counts line transfers. */
export class ParityCache {
  reads = 0;
  writes = 0;
  /** Dirty victims with parity, and those of them whose whole group was at hand. */
  victims = 0;
  completeVictims = 0;
  ganged = 0;
  redirtied = 0;
  private readonly cache: Cache;
  /** By frame: cleaned by a gang write-back, and not written since. */
  private readonly cleaned: Uint8Array;
  private readonly checked: boolean;

  constructor(
    { sets, ways }: CacheGeometry,
    private readonly groups: Groups,
    private readonly scheme: Pick<Raim5, 'writeback' | 'gang' | 'reads'>,
  ) {
    this.cache = new Cache(sets, ways);
    this.cleaned = new Uint8Array(sets * ways);
    this.checked = scheme.reads === 'checked';
  }

  clearCounts(): void {
    this.reads = this.writes = this.victims = this.completeVictims = this.ganged = this.redirtied = 0;
    this.cleaned.fill(0);
  }

  access(line: number, write: boolean): void {
    const { cache, cleaned } = this;
    const frame = this.frameOf(line);
    if (frame === NONE) {
      this.reads++;
      if (this.checked && this.groups.hasParity(line)) this.fetchCompanions(line);
      this.install(line, write);
      return;
    }
    cache.touch(frame);
    if (!write) return;
    cache.dirty[frame] = 1;
    this.redirtied += cleaned[frame];
    cleaned[frame] = 0;
  }

  /** Checking reads the other data lines and the parity, cached or not. */
  private fetchCompanions(line: number): void {
    const { lines, stride } = this.groups;
    this.reads += lines;
    for (let member = 0, other = this.firstOfGroup(line); member < lines; member++, other += stride)
      if (other !== line && this.frameOf(other) === NONE) this.install(other, false);
  }

  private install(line: number, dirty: boolean): void {
    const { cache } = this;
    const frame = cache.victim(cache.setOf(line));
    if (cache.dirty[frame] === 1) this.writeBack(cache.lines[frame]);
    cache.fill(frame, line, dirty);
    this.cleaned[frame] = 0;
  }

  private writeBack(line: number): void {
    this.writes++;
    if (!this.groups.hasParity(line)) return;
    const { lines, stride } = this.groups;
    const { gang, writeback } = this.scheme;
    // Memory's copy of a dirty companion is what parity covers, so it must be read unless the companion is written too.
    let missing = 0;
    let written = 1;
    for (let member = 0, other = this.firstOfGroup(line); member < lines; member++, other += stride) {
      if (other === line) continue;
      const frame = this.frameOf(other);
      if (frame !== NONE && this.cache.dirty[frame] === 0) continue;
      if (frame === NONE || !gang) missing++;
      else {
        this.cache.dirty[frame] = 0;
        this.cleaned[frame] = 1;
        written++;
      }
    }
    const toPatch = written + 1;
    this.reads += writeback === 'recompute' ? missing : writeback === 'patch' ? toPatch : Math.min(missing, toPatch);
    this.writes += written;
    this.ganged += written - 1;
    this.victims++;
    if (missing === 0) this.completeVictims++;
  }

  private firstOfGroup(line: number): number {
    const { lines, stride } = this.groups;
    return line - stride * (Math.floor(line / stride) % lines);
  }

  private frameOf(line: number): number {
    return this.cache.find(this.cache.setOf(line), line);
  }
}
