import type { CacheDesign } from '../design.js';
import type { NvmArray } from './array.js';
import { Congestion } from './write-bypass.js';

export interface Request {
  readonly line: number;
  readonly write: boolean;
  dirty: boolean;
  score: number;
  arrival: number;
}

/** One FIFO in front of the banks. A write reaches the array when it starts. */
export class RequestQueue {
  /** The workload's time, plus every stall so far. */
  now = 0;
  private readonly waiting: Request[] = [];
  private writes = 0;
  private readonly bankFree: Float64Array;
  private readonly capacity: number;
  private readonly congestion: Congestion | undefined;
  private previousStart = 0;
  private delay = 0;

  constructor(
    private readonly array: NvmArray,
    private readonly design: CacheDesign,
    { banks, queueEntries }: NonNullable<CacheDesign['l2']>,
  ) {
    this.bankFree = new Float64Array(banks);
    this.capacity = queueEntries;
    this.congestion = design.writeBypass?.kind === 'wcab' ? new Congestion(design.writeBypass) : undefined;
  }

  /** Starts all that is due by this time of the workload. */
  advance(time: number): void {
    this.now = time + this.delay;
    while (this.waiting.length > 0 && this.headStart() <= this.now) this.startHead();
  }

  queuedWrite(line: number): Request | undefined {
    if (this.writes > 0) for (const request of this.waiting) if (request.line === line && request.write) return request;
    return undefined;
  }

  read(line: number): void {
    this.enqueue({ line, write: false, dirty: false, score: 0, arrival: 0 });
  }

  write(line: number, dirty: boolean, score: number): void {
    const earlier = this.queuedWrite(line);
    if (!earlier) return this.enqueue({ line, write: true, dirty, score, arrival: 0 });
    earlier.dirty ||= dirty;
    earlier.score = score;
  }

  cancel(write: Request): void {
    this.waiting.splice(this.waiting.indexOf(write), 1);
    this.writes--;
  }

  /** A clean line is dropped; a dirty one goes to memory, and no older version may stay behind. */
  bypass(line: number, dirty: boolean): void {
    const { array } = this;
    array.counts.bypasses++;
    if (!dirty) return;
    const stale = this.queuedWrite(line);
    if (stale) this.cancel(stale);
    array.writeAround(array.find(line));
  }

  private enqueue(request: Request): void {
    if (this.waiting.length === this.capacity) {
      const wait = Math.max(0, this.headStart() - this.now);
      this.array.counts.stallCycles += wait;
      this.delay += wait;
      this.now += wait;
      this.startHead();
    }
    request.arrival = this.now;
    this.waiting.push(request);
    if (request.write) this.writes++;
    if (this.congestion) this.relieve(this.congestion);
  }

  private relieve(congestion: Congestion): void {
    congestion.sample(this.now, this.writes);
    while (congestion.target > 0 && this.writes > congestion.settings.queuedWrites) {
      let lowest: Request | undefined;
      for (const request of this.waiting) {
        if (request.write && request.score < (lowest?.score ?? congestion.target)) lowest = request;
      }
      if (!lowest) return;
      this.cancel(lowest);
      this.bypass(lowest.line, lowest.dirty);
    }
  }

  private headStart(): number {
    const head = this.waiting[0];
    return Math.max(head.arrival, this.previousStart, this.bankFree[head.line % this.bankFree.length]);
  }

  private startHead(): void {
    const { array, design, bankFree } = this;
    const { line, write, dirty } = this.waiting[0];
    this.previousStart = this.headStart();
    this.waiting.shift();
    if (write) this.writes--;
    const slow = write && array.write(line, dirty, array.find(line));
    bankFree[line % bankFree.length] = this.previousStart + (slow ? design.writeCycles : design.readCycles);
  }
}
