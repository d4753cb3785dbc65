/** Regions of frames in which only the hot lines are followed, from move to move. All other wear is spread evenly. */
import type { Random } from '../../../../shared/random/random.js';
import { leastOf } from '../limits.js';

/** The demand write of the earliest failure found so far, or the horizon. All regions of a device share it. */
export interface Deadline {
  end: number;
}

export interface RegionPace {
  /** Counted writes from one remapping step to the next. */
  readonly interval: number;
  /** Writes counted for each demand write to the device, hot lines aside. */
  readonly counted: number;
  /** Whether writes to the region's hot lines are counted on top of that. */
  readonly countsHotLines: boolean;
  /** What each frame takes for each demand write to the device, hot lines and the region's own remapping aside. */
  readonly evenWear: number;
  /** What each frame takes from the region's own remapping, for each counted write. */
  readonly remapWear: number;
}

interface Resident {
  readonly id: number;
  readonly address: number;
  readonly share: number;
  /** The count up to which its writes have been credited. */
  since: number;
}

/** Time runs in the region's own count of writes, which is linear in demand writes while its hot lines stay. */
export abstract class HotRegion {
  protected readonly residents: Resident[] = [];
  /** The count that the current advance runs to. A failure lowers it. */
  protected stop = 0;
  private now = 0;
  private count = 0;
  private countRate = 0;
  private evenAtZero = 0;
  private evenPerCount = 0;
  private leastRoom: number;

  /** `room` holds each frame's limit, and loses what hot lines write to it. */
  constructor(
    readonly room: Float64Array,
    protected readonly pace: RegionPace,
    private readonly deadline: Deadline,
  ) {
    this.leastRoom = leastOf(room);
    this.projectEvenWear();
  }

  /** What every frame has taken besides its hot lines' writes. */
  get evenWear(): number {
    return this.pace.evenWear * this.now + this.pace.remapWear * this.count;
  }

  enter(id: number, address: number, share: number, time: number): void {
    this.advance(time);
    this.residents.push({ id, address, share, since: this.count });
  }

  leave(id: number, time: number): void {
    const { residents } = this;
    this.advance(time);
    let place = 0;
    while (residents[place].id !== id) place++;
    residents[place] = residents[residents.length - 1];
    residents.pop();
  }

  advance(time: number): void {
    const { pace, deadline } = this;
    const until = Math.min(time, deadline.end);
    if (until <= this.now) return;
    this.countRate = pace.counted;
    if (pace.countsHotLines) for (const { share } of this.residents) this.countRate += share;
    if (this.countRate > 0) {
      this.evenPerCount = pace.evenWear / this.countRate + pace.remapWear;
      this.evenAtZero = this.evenWear - this.evenPerCount * this.count;
      this.stop = this.count + this.countRate * (until - this.now);
      if (this.residents.length > 0) this.follow(this.count);
      this.failAt((this.leastRoom - this.evenAtZero) / this.evenPerCount);
      this.count = this.stop;
    }
    this.now = Math.min(until, deadline.end);
    this.projectEvenWear();
  }

  /** Credits every resident's stays, from the count `start` to `stop`. */
  protected abstract follow(start: number): void;

  /** The resident has been in this frame since it was last credited. */
  protected credit(resident: Resident, frame: number, until: number): void {
    const { since } = resident;
    const dose = resident.share / this.countRate;
    const before = this.room[frame];
    const after = (this.room[frame] = before - dose * (until - since));
    resident.since = until;
    if (after <= this.evenAtZero + this.evenPerCount * until) {
      this.failAt(Math.max(since, (before + dose * since - this.evenAtZero) / (dose + this.evenPerCount)));
    } else if (after < this.leastRoom) this.leastRoom = after;
  }

  private failAt(count: number): void {
    if (!(count < this.stop)) return;
    this.stop = Math.max(this.count, count);
    this.deadline.end = Math.min(this.deadline.end, this.now + (this.stop - this.count) / this.countRate);
  }

  /** The most worn frame fails by then even if no hot line comes again. */
  private projectEvenWear(): void {
    const { pace, deadline } = this;
    const room = this.leastRoom - this.evenWear;
    const left = room > 0 ? room / (pace.evenWear + pace.remapWear * pace.counted) : 0;
    deadline.end = Math.min(deadline.end, this.now + left);
  }
}

/** Under Security Refresh a line moves once a round, when the pointer reaches it or its mate. */
export class RefreshRegion extends HotRegion {
  private round = 0;
  private previousKey: number;
  private key: number;

  constructor(
    room: Float64Array,
    pace: RegionPace,
    deadline: Deadline,
    private readonly random: Random,
  ) {
    super(room, pace, deadline);
    this.previousKey = random.below(room.length);
    this.key = random.below(room.length);
  }

  protected follow(start: number): void {
    const { residents } = this;
    const { interval } = this.pace;
    const roundWrites = this.room.length * interval;
    // Of the rounds that passed with no hot line, only the last two keys matter.
    this.round = Math.max(this.round, Math.floor(start / roundWrites) - 2);
    for (;;) {
      const { previousKey, key } = this;
      const roundStart = this.round * roundWrites;
      const roundEnds = roundStart + roundWrites < this.stop;
      for (let place = 0; place < residents.length; place++) {
        const resident = residents[place];
        const { address } = resident;
        const move = roundStart + (Math.min(address, address ^ previousKey ^ key) + 1) * interval;
        const leaves = Math.min(move, this.stop);
        if (leaves > resident.since) this.credit(resident, address ^ previousKey, leaves);
      }
      if (!roundEnds) break;
      this.round++;
      this.previousKey = key;
      this.key = this.random.below(this.room.length);
    }
    // Only now, since a line's new frame may be one that another hot line has just left.
    for (const resident of residents) {
      if (this.stop > resident.since) this.credit(resident, resident.address ^ this.key, this.stop);
    }
  }
}

/** Under Start-Gap a line steps to the next of the region's frames, spare included, once in as many moves as lines. */
export class GapRegion extends HotRegion {
  protected follow(): void {
    const { interval } = this.pace;
    const lines = this.room.length - 1;
    // A line's next frame was left by another line one step earlier, so all take each step together.
    for (let moving = true; moving;) {
      moving = false;
      for (const resident of this.residents) {
        if (resident.since >= this.stop) continue;
        const { address, since } = resident;
        let steps = Math.floor((since / interval + address) / lines);
        if (((steps + 1) * lines - address) * interval <= since) steps++;
        const leaves = ((steps + 1) * lines - address) * interval;
        this.credit(resident, (address + steps) % (lines + 1), Math.min(leaves, this.stop));
        moving = true;
      }
    }
  }
}
