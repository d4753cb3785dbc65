import { sum } from '../../../../shared/numerics/arrays.js';
import type { Params } from '../schema.js';
import { bankSetsOf, type BankSet } from './translation.js';

/** Each set of banks keeps its share of the frames, rounded down. */
function framesIn({ size }: BankSet, { frames, groups, banks }: Params): number {
  return Math.floor((frames * size) / (groups * banks));
}

export function framesWith(healthy: number, params: Params): number {
  return sum(bankSetsOf(healthy).map((set) => framesIn(set, params)));
}

/** Demand paging under global LRU, over banks that each serve one reference in a cycle. */
export class PagedMemory {
  cycles = 0;
  pageFaults = 0;
  private readonly frameOf = new Map<number, number>();
  /** By frame. They grow as frames are first used, from the largest set down. */
  private readonly pages: number[] = [];
  private readonly sets: BankSet[] = [];
  /** A ring in the order of use, in which the newest frame is followed by the oldest. */
  private readonly newer: number[] = [];
  private readonly older: number[] = [];
  private newest = 0;
  private readonly frames: number;
  private readonly busyIn: Float64Array;
  private cycle = 0;
  private issuesLeft = 0;

  constructor(
    private readonly healthy: number,
    private readonly params: Params,
  ) {
    this.frames = framesWith(healthy, params);
    this.busyIn = new Float64Array(healthy);
  }

  clearCounts(): void {
    this.cycles = this.pageFaults = this.issuesLeft = 0;
  }

  /** `words` are word addresses. */
  play(words: Float64Array, count: number): void {
    const { busyIn, pages, sets } = this;
    const { pageWords, maxIssue = this.healthy } = this.params;
    for (let at = 0; at < count; at++) {
      const page = Math.floor(words[at] / pageWords);
      if (pages.length === 0 || pages[this.newest] !== page) this.turnTo(page);
      const { first, size } = sets[this.newest];
      const bank = first + (words[at] & (size - 1));
      if (this.issuesLeft === 0 || busyIn[bank] === this.cycle) {
        this.cycle++;
        this.cycles++;
        this.issuesLeft = maxIssue;
      }
      busyIn[bank] = this.cycle;
      this.issuesLeft--;
    }
  }

  private turnTo(page: number): void {
    const { frameOf, pages, newer, older } = this;
    let frame = frameOf.get(page);
    if (frame === undefined) {
      // The first page is resident from the start.
      if (pages.length > 0) this.pageFaults++;
      frame = pages.length < this.frames ? this.freeFrame() : newer[this.newest];
      if (frame < pages.length) frameOf.delete(pages[frame]);
      frameOf.set((pages[frame] = page), frame);
    }
    if (frame === this.newest) return;
    newer[older[frame]] = newer[frame];
    older[newer[frame]] = older[frame];
    newer[frame] = newer[this.newest];
    older[frame] = this.newest;
    older[newer[frame]] = newer[this.newest] = frame;
    this.newest = frame;
  }

  private freeFrame(): number {
    const frame = this.pages.length;
    let end = 0;
    this.sets.push(bankSetsOf(this.healthy).filter((set) => frame < (end += framesIn(set, this.params)))[0]);
    this.newer.push(frame);
    this.older.push(frame);
    return frame;
  }
}
