/** Private L1 caches kept coherent by an inclusive last level. It counts events, and knows nothing of time. */
import { InputError } from '../../../shared/errors.js';
import { positionsOf } from '../../../shared/model.js';
import type { Random } from '../../../shared/random/random.js';
import { Cache, MOST_FRAMES, NONE } from '../../parts/cache/cache.js';
import { Op, type AccessBatch } from '../../parts/traces/batch.js';
import { Entry } from './fault-map.js';
import { LastLevel } from './last-level.js';
import type { Params, Scheme } from './schema.js';

export const EVENTS = [
  'misses',
  'l1Misses',
  'llcHits',
  'transfers',
  'inclusionVictims',
  'promotions',
  'writebacks',
] as const;
export const Event = positionsOf(EVENTS);

export class Hierarchy {
  readonly counts = new Float64Array(EVENTS.length);
  private readonly last: LastLevel;
  /** By twice the core, plus 1 for instructions. A trace names its cores only as it goes. */
  private readonly byOwner: (Cache | undefined)[] = [];
  private readonly l1s: Cache[] = [];
  private readonly insertedMark: number;
  private readonly promotes: boolean;
  private readonly hasDeadSets: boolean;

  constructor(
    private readonly params: Pick<Params, 'sets' | 'ways' | 'l1' | 'forceOneWay'>,
    scheme: Scheme,
    entries: Uint8Array,
    ties: Random,
  ) {
    this.last = new LastLevel(params, entries, ties);
    this.insertedMark = scheme.replacement === 'nru' ? 1 : 0;
    this.promotes = scheme.kind === 'operational-tags' && scheme.faultAware;
    this.hasDeadSets = !params.forceOneWay;
  }

  play({ count, op, line: lines, core, warmup }: AccessBatch): void {
    const { split } = this.params.l1;
    for (let access = 0; access < count; access++) {
      const owner = 2 * core[access] + (split && op[access] === Op.Fetch ? 1 : 0);
      const l1 = this.byOwner[owner] ?? this.addL1(owner);
      const line = lines[access];
      const set = l1.setOf(line);
      const frame = l1.find(set, line);
      const writes = op[access] === Op.Write;
      if (frame === NONE) this.fetch(l1, set, line, writes);
      else {
        l1.touch(frame);
        if (!writes || l1.dirty[frame] === 1) continue;
        l1.dirty[frame] = 1;
        this.takeOver(l1, line, this.last.frameOf(line));
      }
    }
    if (warmup) this.counts.fill(0);
  }

  private fetch(l1: Cache, l1Set: number, line: number, writes: boolean): void {
    const { last, counts } = this;
    const set = last.cache.setOf(line);
    counts[Event.l1Misses]++;
    if (this.hasDeadSets && last.isDead(set)) {
      // With no tag for the line, inclusion keeps it out of the L1 too.
      counts[Event.misses]++;
      if (writes) counts[Event.writebacks]++;
      return;
    }
    const place = l1.victim(l1Set);
    if (l1.lines[place] !== NONE) this.release(l1, place);
    let frame = last.cache.find(set, line);
    if (frame === NONE) {
      counts[Event.misses]++;
      frame = this.insert(set, line);
    } else {
      last.marked[frame] = 1;
      if (last.entries[frame] === Entry.Data) counts[Event.llcHits]++;
      else counts[last.sharers[frame] > 0 ? Event.transfers : Event.misses]++;
      if (!writes && last.modified[frame] === 1) this.share(line, frame);
    }
    l1.fill(place, line, writes);
    last.sharers[frame]++;
    if (writes) this.takeOver(l1, line, frame);
  }

  private release(l1: Cache, place: number): void {
    const { last } = this;
    const line = l1.lines[place];
    let frame = last.frameOf(line);
    l1.invalidate(place);
    if (--last.sharers[frame] > 0) return;
    if (this.promotes && last.entries[frame] === Entry.TagOnly && last.marked[frame] === 1) {
      frame = this.promote(last.cache.setOf(line), frame);
    }
    if (last.modified[frame] === 1) this.absorb(frame);
  }

  /** Returns the line's new frame. */
  private promote(set: number, frame: number): number {
    const { last, counts } = this;
    const target = last.demoted(set);
    if (target === NONE) return frame;
    counts[Event.promotions]++;
    counts[Event.writebacks] += last.cache.dirty[target];
    last.cache.dirty[target] = 0;
    last.swap(frame, target);
    return target;
  }

  private insert(set: number, line: number): number {
    const { last, counts } = this;
    const frame = last.victim(set);
    if (last.sharers[frame] > 0) {
      counts[Event.inclusionVictims] += last.sharers[frame];
      this.invalidateCopies(last.cache.lines[frame], undefined);
    }
    counts[Event.writebacks] += last.cache.dirty[frame] | last.modified[frame];
    last.cache.fill(frame, line, false);
    last.sharers[frame] = last.modified[frame] = 0;
    last.marked[frame] = this.insertedMark;
    return frame;
  }

  /** The writer becomes the only sharer. Written data passes from the old owner to it, and not to memory. */
  private takeOver(writer: Cache, line: number, frame: number): void {
    const { last } = this;
    if (last.sharers[frame] > 1) this.invalidateCopies(line, writer);
    last.sharers[frame] = last.modified[frame] = 1;
  }

  /** MESI has no shared dirty state, so the owner gives up its data and keeps a clean copy. */
  private share(line: number, frame: number): void {
    for (const l1 of this.l1s) {
      const place = l1.find(l1.setOf(line), line);
      if (place !== NONE) l1.dirty[place] = 0;
    }
    this.absorb(frame);
  }

  /** Takes written data from an L1: into the entry if it has data, and else to memory. */
  private absorb(frame: number): void {
    const { last } = this;
    last.modified[frame] = 0;
    if (last.entries[frame] === Entry.Data) last.cache.dirty[frame] = 1;
    else this.counts[Event.writebacks]++;
  }

  private invalidateCopies(line: number, spared: Cache | undefined): void {
    for (const l1 of this.l1s) {
      const place = l1 === spared ? NONE : l1.find(l1.setOf(line), line);
      if (place !== NONE) l1.invalidate(place);
    }
  }

  private addL1(owner: number): Cache {
    const { sets, ways } = this.params.l1;
    if ((this.l1s.length + 1) * sets * ways > MOST_FRAMES / 16) {
      const message = `the L1 caches of all cores hold over ${MOST_FRAMES / 16} lines; make them smaller`;
      throw new InputError(message, ['params', 'l1']);
    }
    const l1 = new Cache(sets, ways);
    this.l1s.push(l1);
    return (this.byOwner[owner] = l1);
  }
}
