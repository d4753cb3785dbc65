/** The wear of single lines within block frames, whose own Start-Gaps leave a hot line in each place for a whole stay. */
import { sum } from '../../../../shared/numerics/arrays.js';
import { frameIn, type GapLayout } from '../fast/rotation-life.js';

/** A line is followed if it takes this share of its block's writes, and this many times an even share. */
const FOLLOWED = { share: 1 / 32, timesEven: 1.5 };

/** The followed lines of one block, with the shares of its writes that they take beyond the other lines. */
export interface BlockPattern {
  readonly offsets: readonly number[];
  readonly doses: readonly number[];
}

export interface Patterns {
  readonly ofBlocks: ReadonlyMap<number, BlockPattern>;
  /** The squared deviations from an even share of the lines that are not followed, averaged over all writes. */
  readonly skewLeft: number;
}

export function steadyPatterns(shares: Float64Array, blockLines: number): Patterns {
  const ofBlocks = new Map<number, BlockPattern>();
  const least = Math.max(FOLLOWED.share, FOLLOWED.timesEven / blockLines);
  let skewLeft = 0;
  for (let first = 0; first < shares.length; first += blockLines) {
    const own = shares.subarray(first, first + blockLines);
    const total = sum(own);
    if (total === 0) continue;
    const offsets: number[] = [];
    let [rest, squares] = [0, 0];
    for (let offset = 0; offset < blockLines; offset++) {
      const share = own[offset] / total;
      if (share >= least) offsets.push(offset);
      else [rest, squares] = [rest + share, squares + share * share];
    }
    const even = rest / (blockLines - offsets.length);
    skewLeft += total * Math.max(0, squares - rest * even);
    if (offsets.length === 0) continue;
    ofBlocks.set(first / blockLines, { offsets, doses: offsets.map((offset) => own[offset] / total - even) });
  }
  return { ofBlocks, skewLeft };
}

/** One epoch's, where each of `lines` takes `writes` on top of a block's `evenWrites`. */
export function roamingPatterns(
  lines: Int32Array,
  writes: number,
  evenWrites: number,
  blockLines: number,
): Patterns['ofBlocks'] {
  const ofBlocks = new Map<number, { offsets: number[]; doses: number[] }>();
  for (const line of lines) {
    const block = Math.floor(line / blockLines);
    const pattern = ofBlocks.get(block) ?? { offsets: [], doses: [] };
    ofBlocks.set(block, pattern);
    pattern.offsets.push(line % blockLines);
  }
  for (const { offsets, doses } of ofBlocks.values()) {
    for (let at = 0; at < offsets.length; at++) doses.push(writes / (offsets.length * writes + evenWrites));
  }
  return ofBlocks;
}

/** Each frame is brought up to date only when asked. Its time runs in its own count of writes. */
export class LocalWear {
  /** The earliest time found at which a line has failed. */
  failure = Infinity;
  /** Frame by frame, each line's limit less what hot lines wrote to it. */
  private readonly room: Float64Array;
  private readonly leastRoom: Float64Array;
  private readonly evenWear: Float64Array;
  private readonly counts: Float64Array;
  private readonly times: Float64Array;
  private readonly places: number;

  /** `order` is the shuffle that a block's lines pass first. */
  constructor(
    private readonly layout: GapLayout,
    limits: Float64Array,
    private readonly order: Int32Array,
  ) {
    const frames = layout.lines / layout.regionLines;
    this.places = layout.regionLines + 1;
    this.room = new Float64Array(frames * this.places);
    this.leastRoom = new Float64Array(frames).fill(Infinity);
    for (let frame = 0; frame < frames; frame++) {
      for (let place = 0; place < this.places; place++) {
        const limit = (this.room[frame * this.places + place] = limits[frameIn(layout, frame, place)]);
        this.leastRoom[frame] = Math.min(this.leastRoom[frame], limit);
      }
    }
    this.evenWear = new Float64Array(frames);
    this.counts = new Float64Array(frames);
    this.times = new Float64Array(frames);
  }

  /** The frame has been written in this pattern, at a steady pace, since it was last brought up to date. */
  advance(frame: number, count: number, time: number, pattern?: BlockPattern): void {
    const { interval } = this.layout;
    const start = this.counts[frame];
    const evenRate = (1 + 1 / interval - (pattern ? sum(pattern.doses) : 0)) / this.places;
    const leastRoom = this.leastRoom[frame];
    const evenWear = this.evenWear[frame];
    if (pattern) this.credit(frame, pattern, start, count, 1);
    this.evenWear[frame] += evenRate * (count - start);
    if (this.leastRoom[frame] <= this.evenWear[frame]) {
      // Takes the stretch back, and bisects it for the failure.
      if (pattern) this.credit(frame, pattern, start, count, -1);
      let [alive, dead] = [start, count];
      for (this.leastRoom[frame] = leastRoom; dead - alive > Math.max(0.5, 1e-9 * dead);) {
        const middle = (alive + dead) / 2;
        const before = this.leastRoom[frame];
        if (pattern) this.credit(frame, pattern, alive, middle, 1);
        if (this.leastRoom[frame] > evenWear + evenRate * (middle - start)) alive = middle;
        else {
          if (pattern) this.credit(frame, pattern, alive, middle, -1);
          [dead, this.leastRoom[frame]] = [middle, before];
        }
      }
      const part = count > start && leastRoom > evenWear ? (dead - start) / (count - start) : 0;
      this.failure = Math.min(this.failure, this.times[frame] + part * (time - this.times[frame]));
    }
    this.counts[frame] = count;
    this.times[frame] = time;
  }

  private credit(frame: number, { offsets, doses }: BlockPattern, start: number, end: number, sign: number): void {
    const { room, places } = this;
    const { regionLines, interval } = this.layout;
    const stay = regionLines * interval;
    const first = frame * places;
    // Whole laps of the frame wear all its lines alike.
    const laps = Math.floor((end - start) / (stay * places));
    let least = this.leastRoom[frame];
    if (laps > 0) {
      const lapWear = sign * laps * stay * sum(doses);
      for (let place = 0; place < places; place++) room[first + place] -= lapWear;
      least -= lapWear;
    }
    const rest = end - start - laps * stay * places;
    for (let at = 0; at < offsets.length; at++) {
      const address = this.order[offsets[at]];
      const dose = sign * doses[at];
      const steps = Math.floor((start + address * interval) / stay);
      let place = (address + steps) % places;
      let writes = (steps + 1) * stay - address * interval - start;
      for (let left = rest; left > 0; left -= writes, writes = stay) {
        const after = (room[first + place] -= dose * (writes < left ? writes : left));
        if (after < least) least = after;
        if (++place === places) place = 0;
      }
    }
    this.leastRoom[frame] = least;
  }
}
