import { Tally, type TallyData } from '../shared/stats/tally.js';
import { Ranges, type Range } from './ranges.js';

export interface StoredSegment {
  readonly stratum: number;
  readonly first: number;
  readonly end: number;
  readonly done: readonly Range[];
  readonly tally: TallyData;
}

/** One stratum's trials between two checkpoints. Its shards may arrive in any order, and each trial counts once. */
export class Segment {
  readonly tally: Tally;
  private readonly done = new Ranges();
  /** Neither done nor handed out. */
  private readonly free = new Ranges();

  constructor(
    readonly stratum: number,
    readonly first: number,
    readonly end: number,
    tallySize: number,
    stored?: StoredSegment,
  ) {
    this.tally = new Tally(tallySize);
    this.free.add([first, end]);
    if (stored) this.tally.add(stored.tally);
    for (const range of stored?.done ?? []) this.markDone(range);
  }

  get complete(): boolean {
    return this.tally.trials === this.end - this.first;
  }

  get freeTrials(): number {
    return this.free.size;
  }

  /** Hands out the earliest free trials, at most `trials` of them. */
  take(trials: number): Range {
    const [first, end] = this.free.list[0];
    const range: Range = [first, Math.min(end, first + trials)];
    this.free.remove(range);
    return range;
  }

  giveBack(range: Range): void {
    this.free.add(range);
    for (const done of this.done.list) this.free.remove(done);
  }

  holds(stratum: number, range: Range): boolean {
    return stratum === this.stratum && range[0] >= this.first && range[1] <= this.end;
  }

  /** False, with nothing counted, when any of these trials was counted before. */
  commit(range: Range, tally: TallyData): boolean {
    if (this.done.overlaps(range)) {
      this.giveBack(range);
      return false;
    }
    this.tally.add(tally);
    this.markDone(range);
    return true;
  }

  toStored(): StoredSegment {
    return { stratum: this.stratum, first: this.first, end: this.end, done: [...this.done.list], tally: this.tally };
  }

  private markDone(range: Range): void {
    this.done.add(range);
    this.free.remove(range);
  }
}
