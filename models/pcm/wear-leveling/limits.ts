import { once } from '../../../shared/once.js';
import { guardedUnit } from '../../parts/endurance/correction.js';
import { enduranceLaw } from '../../parts/endurance/law.js';
import { UnitLife } from '../../parts/endurance/unit-life.js';
import { MOST_TRACKED_LINES, type Params } from './params.js';
import type { Streams } from './streams.js';

/** The writes at which each frame of one device fails. Callers must not change the arrays. */
export interface FrameLimits {
  /** The median. */
  readonly typical: number;
  /** One frame for each line, then the spare ones. */
  ofFrames(spares: number): Float64Array;
  /** The least among each block's frames and its one spare. */
  ofBlocks(): Float64Array;
}

export function leastOf(values: Float64Array): number {
  let least = Infinity;
  for (let at = 0; at < values.length; at++) if (values[at] < least) least = values[at];
  return least;
}

/** Draws frame limits from the lives of their cells, under the hard-error scheme. */
export class LimitLaw {
  readonly line: UnitLife;
  readonly typical: number;
  private readonly block: UnitLife;

  constructor(private readonly params: Params) {
    const { correction, lineBytes, blockLines } = params;
    const law = enduranceLaw(params);
    const blocks = guardedUnit(correction, lineBytes, lineBytes, ['params', 'correction']);
    this.line = new UnitLife(law, blocks);
    this.block = new UnitLife(law, { ...blocks, count: blocks.count * (blockLines + 1) });
    this.typical = Math.ceil(params.endurance * this.line.wearAt(0.5));
  }

  draw(streams: Streams): FrameLimits {
    const { lines, blockLines, cov, endurance } = this.params;
    const drawn = (count: number, life: UnitLife, purpose: string): Float64Array => {
      const limits = new Float64Array(count);
      if (cov === 0) return limits.fill(this.typical);
      const random = streams(purpose);
      for (let frame = 0; frame < count; frame++) limits[frame] = Math.ceil(endurance * life.draw(random));
      return limits;
    };
    // One stream, so that the first frames are the same however many spares follow them.
    let frames: Float64Array = new Float64Array(0);
    const ofFrames = (spares: number): Float64Array => {
      if (frames.length < lines + spares) frames = drawn(lines + spares, this.line, 'limits');
      return frames.subarray(0, lines + spares);
    };
    const ofBlocks = once(() => {
      const blocks = lines / blockLines;
      if (cov === 0 || lines > MOST_TRACKED_LINES) return drawn(blocks, this.block, 'block limits');
      const all = ofFrames(blocks);
      return all
        .slice(lines)
        .map((spare, block) => Math.min(spare, leastOf(all.subarray(block * blockLines, (block + 1) * blockLines))));
    });
    return { typical: this.typical, ofFrames, ofBlocks };
  }
}
