import type { CacheDesign } from './design.js';
import type { EntryJudge } from './entry-judge.js';

/**
 * Keeps watch on `wanted` usable units in every set, as a SAT solver does on a clause's literals. A hit elsewhere cannot
 * leave the set with fewer, so it is passed over. When a watched unit is lost, the set's next usable one takes its place.
 */
export class WatchedUnits {
  /** Where most entries are watched, it looks only at the hits that `Hits` notices from this number on. Else Infinity. */
  readonly fewestHits: number;
  private readonly isWatched: Uint8Array;
  private readonly watchedAtStart: Uint8Array;
  /** Per set: the entries that have been tried, after those that are watched at the start. */
  private readonly tried: Uint16Array;
  private readonly ways: number;
  private readonly unitEntries: number;
  private readonly wantedEntries: number;
  private found = new Int32Array(0);

  constructor(
    { params, division }: CacheDesign,
    private readonly judge: EntryJudge,
    wanted: number,
  ) {
    const { sets, ways } = params;
    this.ways = ways;
    this.unitEntries = judge.unitEntries;
    this.wantedEntries = (wanted * this.unitEntries) | 0;
    this.isWatched = new Uint8Array(sets * ways);
    this.watchedAtStart = new Uint8Array(sets * ways);
    for (let set = 0; set < sets; set++) this.watchedAtStart.fill(1, set * ways, set * ways + this.wantedEntries);
    this.fewestHits = 2 * wanted <= division.unitsPerSet ? Infinity : judge.allHits.length > 1 ? 1 : judge.fewestHits;
    this.tried = new Uint16Array(sets);
  }

  startDie(): void {
    this.isWatched.set(this.watchedAtStart);
    this.tried.fill(0);
  }

  /** In place of all batches so far, if none of them was taken. False if a set is short of usable units. */
  catchUp(): boolean {
    const { judge, ways, unitEntries, wantedEntries } = this;
    for (let first = 0; first < this.isWatched.length; first += ways) {
      for (let entry = first; entry < first + wantedEntries; entry += unitEntries) {
        if (judge.isUnitLost(entry) && this.replace(entry) >= 0) return false;
      }
    }
    return true;
  }

  /** Returns the sets that lost a watched unit and had none to take its place, once for each such unit. */
  takeBatch(): Int32Array {
    const { judge, isWatched } = this;
    const hitCount = judge.allHits.reduce((total, hits) => total + hits.end - hits.start, 0);
    if (this.found.length <= hitCount) this.found = new Int32Array(2 * hitCount + 1);
    const { found } = this;
    let suspects = 0;
    for (const { slice, start, end, noticedEntries, noticed } of judge.allHits) {
      if (this.fewestHits === Infinity) suspects = this.addWatched(slice.cells, start, end, suspects);
      else suspects = this.addWatched(noticedEntries, 0, noticed, suspects);
    }
    suspects = judge.keepSuspects(found, suspects);
    let short = 0;
    for (let suspect = 0; suspect < suspects; suspect++) {
      const entry = found[suspect];
      if (isWatched[entry] === 0 || !judge.isSuspectLost(entry)) continue;
      const set = this.replace(entry);
      if (set >= 0) found[short++] = set;
    }
    return found.subarray(0, short);
  }

  /** Lists the watched entries that were hit. That is a coin toss to the processor, so no branch hangs on it. */
  private addWatched(entries: Int32Array, start: number, end: number, listed: number): number {
    const { found, isWatched } = this;
    let count = listed;
    for (let hit = start; hit < end; hit++) {
      const entry = entries[hit];
      found[count] = entry;
      count = (count + isWatched[entry]) | 0;
    }
    return count;
  }

  /** Returns the entry's set if it has no unit left to watch, and else -1. */
  private replace(lost: number): number {
    const { judge, ways, unitEntries, tried } = this;
    const set = (lost / ways) | 0;
    this.watch(lost & -unitEntries, 0);
    while (this.wantedEntries + tried[set] < judge.dataEntries) {
      const entry = set * ways + this.wantedEntries + tried[set];
      tried[set] += unitEntries;
      if (judge.isUnitLost(entry)) continue;
      this.watch(entry, 1);
      return -1;
    }
    return set;
  }

  private watch(firstEntry: number, isWatched: number): void {
    this.isWatched[firstEntry] = this.isWatched[firstEntry + this.unitEntries - 1] = isWatched;
  }
}
