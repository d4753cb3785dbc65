import { IndexedHeap } from '../../../../shared/numerics/heap.js';
import { bisectWhole } from '../../../../shared/numerics/roots.js';
import { unpackHazard, type FaultStream } from '../../../parts/endurance/fault-stream.js';
import type { CapacityHistory } from '../capacity.js';
import type { Device } from '../device.js';
import type { DrmScheme } from '../schema.js';
import { FaultyPages, NO_PAGE } from './faulty-pages.js';
import { releaseMemory, takeMemory } from './memory.js';
import { peakComparisons, type Work } from './peak-load.js';

/** A relative difference that no rounding in the law or the clock can undo. */
const SMALLEST_CLEAR = 1e-3;

/** A packed hazard, and the number of a byte. */
export const BYTES_PER_FAULT = 10;

export interface PoolLife {
  pairings: number;
  comparisons: number;
  peakComparisons: number;
  firstRetirement: number;
  /** At the age of the request metrics: pages' worth of data, and how much of it needs a backup page. */
  serving: number;
  backups: number;
}

/**
 * Dynamically Replicated Memory (Ipek et al. 2010) in one pool of pages, for one life. Most faults change nothing, so a
 * new pair looks ahead to the one that ends it. A page's wear is the clock less the time it has spent unmatched.
 */
export class DrmPool {
  private readonly faulty: FaultyPages;
  private readonly limit: number;
  private readonly memory: ArrayBuffer;
  /** As `FaultStream` packs them. */
  private readonly hazards: Float64Array;
  /** The wear at which each page passes the fault limit. */
  private readonly retirements: Float64Array;
  private readonly idleTimes: Float64Array;
  private readonly partners: Int32Array;
  /** How many faults a page is known to have had when its pair ends. */
  private readonly countsAtEnd: Int32Array;
  /** Each pristine page, and of each pair the page whose fault ends it, by the clock at which that comes. */
  private readonly events: IndexedHeap;
  /** Per byte, the rank of the first fault in it of the page being looked at, plus `stamp`. Less is stale. */
  private readonly firstFaults: Int32Array;
  private stamp = 0;
  private clock = 0;
  private pairs = 0;
  private pairings = 0;
  private pristine: number;
  private absorbed = 0;
  private firstRetirement = Infinity;
  private readonly work: Work = { absorbed: [], comparisons: [] };

  constructor(
    private readonly device: Device,
    private readonly scheme: DrmScheme,
    readonly pages: number,
  ) {
    this.limit = scheme.faultLimit;
    this.pristine = pages;
    const faults = pages * (this.limit + 1);
    this.memory = takeMemory(BYTES_PER_FAULT * faults);
    this.hazards = new Float64Array(this.memory, 0, faults);
    const bytes = new Uint16Array(this.memory, this.hazards.byteLength, faults);
    this.faulty = new FaultyPages(pages, this.limit + 1, device.params.pageBytes, bytes);
    this.retirements = new Float64Array(pages);
    this.idleTimes = new Float64Array(pages);
    this.partners = new Int32Array(pages).fill(NO_PAGE);
    this.countsAtEnd = new Int32Array(pages).fill(1);
    this.events = new IndexedHeap(pages);
    this.firstFaults = new Int32Array(device.params.pageBytes);
  }

  load(page: number, stream: FaultStream): void {
    const { depth } = this.faulty;
    this.faulty.load(page, stream);
    stream.packHazards(this.hazards, page * depth, depth);
    this.retirements[page] = this.clockAt(page, this.limit);
    this.events.set(page, this.clockAt(page, 0));
  }

  /** Once every page is loaded. */
  run(history: CapacityHistory): PoolLife {
    const { requestWear } = this.device;
    this.runUntil(requestWear, history);
    const isInUse = this.events.size > 0;
    const serving = isInUse ? this.pristine + this.pairs : 0;
    const backups = isInUse ? this.backupsAt(requestWear) : 0;
    this.runUntil(Infinity, history);
    releaseMemory(this.memory);
    return {
      pairings: this.pairings,
      comparisons: this.faulty.comparisons,
      peakComparisons: peakComparisons(this.work),
      // Pages that all end up unmatched are lost when the last pair is.
      firstRetirement: Math.min(this.firstRetirement, this.clock),
      serving,
      backups,
    };
  }

  private runUntil(clock: number, history: CapacityHistory): void {
    while (this.events.size > 0 && this.events.firstKey <= clock) this.takeEvent(history);
  }

  private takeEvent(history: CapacityHistory): void {
    const { events, partners, faulty, work } = this;
    const page = events.first;
    const partner = partners[page];
    // Idle times are rounded sums, which must not turn the clock back.
    const clock = Math.max(this.clock, events.firstKey);
    this.absorbed += (clock - this.clock) * (this.pristine + 2 * this.pairs);
    this.clock = clock;
    events.delete(page);
    faulty.counts[page] = this.countsAtEnd[page];
    if (partner === NO_PAGE) this.pristine--;
    else {
      faulty.counts[partner] = this.faultsBefore(partner, clock, this.countsAtEnd[partner]);
      partners[page] = partners[partner] = NO_PAGE;
      this.pairs--;
    }
    if (faulty.counts[page] > this.limit) this.firstRetirement = Math.min(this.firstRetirement, clock);
    else this.match(page);
    if (partner !== NO_PAGE) this.match(partner);
    history.change(clock, this.pristine + this.pairs, this.pristine + 2 * this.pairs);
    work.absorbed.push(this.absorbed);
    work.comparisons.push(faulty.comparisons);
  }

  private clockAt(page: number, rank: number): number {
    const { law, pageCells } = this.device;
    const hazard = unpackHazard(this.hazards[page * this.faulty.depth + rank], pageCells);
    return this.idleTimes[page] + law.wearAt(-Math.expm1(-hazard));
  }

  private faultsBefore(page: number, clock: number, atLeast: number): number {
    const { hazards, limit, device } = this;
    const first = page * this.faulty.depth;
    // A guess on the packed scale costs no inverse of the law.
    const wear = clock - this.idleTimes[page];
    const packed = Math.exp(device.pageCells * Math.log1p(-device.law.deadShare(wear)));
    let guess = Math.min(atLeast, limit);
    while (guess < limit && hazards[first + guess] > packed) guess++;
    // Where faults come at one wear, or so close that rounding may order them, the clock has the last word.
    const isClear =
      wear > SMALLEST_CLEAR * clock &&
      device.params.cov > SMALLEST_CLEAR &&
      hazards[first + guess] > 0 &&
      hazards[first + guess] < packed * (1 - SMALLEST_CLEAR) &&
      (guess <= atLeast || hazards[first + guess - 1] > packed * (1 + SMALLEST_CLEAR));
    if (isClear) return guess;
    const isPast = (rank: number): boolean => this.clockAt(page, rank) >= clock;
    const isRight = (guess === limit || isPast(guess)) && (guess <= atLeast || !isPast(guess - 1));
    return isRight ? guess : bisectWhole(isPast, atLeast - 1, limit);
  }

  private match(page: number): void {
    const partner = this.faulty.match(page);
    // While a page waits, its entry holds its idle time less the clock at which it began to wait.
    if (partner === NO_PAGE) return void (this.idleTimes[page] -= this.clock);
    this.idleTimes[partner] += this.clock;
    this.partners[page] = partner;
    this.partners[partner] = page;
    this.pairs++;
    this.pairings++;
    this.scheduleEnd(page, partner);
  }

  /** A pair ends when either page is retired, or a byte is dead in both. */
  private scheduleEnd(first: number, second: number): void {
    const { limit, firstFaults, countsAtEnd, idleTimes, retirements } = this;
    const { bytes, counts, depth } = this.faulty;
    const firstRetires = idleTimes[first] + retirements[first] <= idleTimes[second] + retirements[second];
    let ender = firstRetires ? first : second;
    let end = idleTimes[ender] + retirements[ender];
    let firstCount = firstRetires ? limit + 1 : 0;
    let secondCount = firstRetires ? 0 : limit + 1;
    const stamp = this.noteFirstFaults(second);
    // The second page's faults from this rank on are known to come too late.
    let tooLate = limit;
    for (let rank = this.nextShared(first, 0); rank < limit; rank = this.nextShared(first, rank + 1)) {
      const otherRank = firstFaults[bytes[first * depth + rank]] - stamp;
      if (otherRank >= tooLate) continue;
      const own = rank < counts[first] ? -Infinity : this.clockAt(first, rank);
      if (own >= end) break;
      const other = otherRank < counts[second] ? -Infinity : this.clockAt(second, otherRank);
      if (other >= own) tooLate = otherRank;
      if (other >= end) continue;
      end = Math.max(own, other);
      ender = own > other ? first : second;
      firstCount = rank + 1;
      secondCount = otherRank + 1;
      if (own > other) break;
    }
    countsAtEnd[first] = Math.max(firstCount, counts[first]);
    countsAtEnd[second] = Math.max(secondCount, counts[second]);
    this.events.set(ender, end);
  }

  /** Fills `firstFaults`, and returns the new `stamp`. */
  private noteFirstFaults(page: number): number {
    const { firstFaults } = this;
    const { bytes, depth } = this.faulty;
    if (this.stamp > 2 ** 29) firstFaults.fill((this.stamp = 0));
    const stamp = (this.stamp += depth);
    const first = page * depth;
    let rank = this.limit - 1;
    // Four bytes to a turn, which share the checks on the arrays.
    for (; rank >= 3; rank -= 4) {
      firstFaults[bytes[first + rank]] = stamp + rank;
      firstFaults[bytes[first + rank - 1]] = stamp + rank - 1;
      firstFaults[bytes[first + rank - 2]] = stamp + rank - 2;
      firstFaults[bytes[first + rank - 3]] = stamp + rank - 3;
    }
    for (; rank >= 0; rank--) firstFaults[bytes[first + rank]] = stamp + rank;
    return stamp;
  }

  /** The page's first fault from this rank on in a byte that was noted; at least `limit` if there is none. */
  private nextShared(page: number, from: number): number {
    const { firstFaults, stamp, limit } = this;
    const { bytes, depth } = this.faulty;
    const first = page * depth;
    let rank = from;
    while (rank < limit && firstFaults[bytes[first + rank]] < stamp) rank++;
    return rank;
  }

  /** Summed over pairs: the share of a pair's lines whose requests go to both pages. */
  private backupsAt(clock: number): number {
    if (this.scheme.access === 'eager') return this.pairs;
    const { bytes, counts, depth } = this.faulty;
    const { params, pageLines } = this.device;
    let lines = 0;
    this.partners.forEach((partner, page) => {
      if (partner < page) return;
      const [own, other] = [page, partner].map((member) => this.faultsBefore(member, clock, counts[member]));
      const primary = (own <= other ? page : partner) * depth;
      const dead = bytes.subarray(primary, primary + Math.min(own, other));
      lines += new Set(dead.map((byte) => byte / params.lineBytes)).size;
    });
    return lines / pageLines;
  }
}
