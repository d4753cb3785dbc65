import type { History } from '../../../../parts/dram/arrivals/history.js';
import type { Fault, Region } from '../../../../parts/dram/region.js';
import { lastScrubAt } from '../../../../parts/dram/scrubbing.js';
import { Lifespan } from './criterion.js';
import type { CutSets, Prefix } from './cut-sets.js';
import { Meeting } from './meeting.js';

/** Finds the cut sets of a history, by a depth-first search along the paths of their graph. */
export class CutSetCounter {
  private readonly meeting: Meeting;
  private readonly lockstep: number;
  readonly fewestFaults: number;
  private readonly list: Fault[] = [];
  private found = 0;
  private most = Infinity;

  constructor(private readonly cutSets: CutSets) {
    this.meeting = new Meeting(cutSets.hardware, cutSets.criterion);
    this.lockstep = cutSets.criterion.lockstep;
    this.fewestFaults = Math.min(...cutSets.complete.map(({ damage }) => damage.faults));
  }

  /** It stops counting at `most`. */
  count(history: History, most = Infinity): number {
    this.found = 0;
    this.most = most;
    for (let index = 0; index < history.count && history.count >= this.fewestFaults; index++) {
      const fault = history.faults[index];
      const prefix = this.cutSets.empty.next[2 * kindOf(fault)];
      this.list[0] = fault;
      if (prefix?.isCutSet) this.found++;
      else if (prefix) this.extend(history, prefix, fault);
    }
    return this.found;
  }

  private extend(history: History, prefix: Prefix, region: Region): void {
    const { list, lockstep, meeting } = this;
    const { faults } = prefix.damage;
    const latest = list[faults - 1];
    const groupEnd = latest.dimm - (latest.dimm % lockstep) + lockstep;
    for (let index = 0; index < history.count && this.found < this.most; index++) {
      const fault = history.faults[index];
      const order = fault.dimm === latest.dimm ? fault.device - latest.device : fault.dimm - latest.dimm;
      if (order < 0 || fault.dimm >= groupEnd || fault === latest) continue;
      const next = prefix.next[2 * kindOf(fault) + (order === 0 ? 1 : 0)];
      if (!next || !meeting.meets(region, fault) || !this.isLiveWithList(fault, faults)) continue;
      list[faults] = fault;
      if (next.isCutSet) this.found++;
      else this.extend(history, next, meeting.shared(region, fault));
    }
  }

  /** Spans of time that overlap two by two share a moment. */
  private isLiveWithList(fault: Fault, listed: number): boolean {
    for (let index = 0; index < listed; index++) {
      const other = this.list[index];
      if (other === fault) return false;
      if (!(other.time < fault.time ? this.isLiveAt(other, fault.time) : this.isLiveAt(fault, other.time)))
        return false;
    }
    return true;
  }

  private isLiveAt(fault: Fault, now: number): boolean {
    const lifespan = this.cutSets.lifespans[kindOf(fault)];
    if (lifespan !== Lifespan.untilScrub) return lifespan === Lifespan.lasting;
    return fault.time >= lastScrubAt(now, this.cutSets.criterion.scrubHours);
  }
}

function kindOf(fault: Fault): number {
  return 2 * fault.mode + (fault.permanent ? 1 : 0);
}
