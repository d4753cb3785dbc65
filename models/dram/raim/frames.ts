import { greatestCommonDivisor, leastCommonMultiple } from '../../../shared/numerics/discrete.js';
import { InputError } from '../../../shared/errors.js';
import type { Params } from './schema.js';

export interface Place {
  readonly channel: number;
  /** Within the channel. */
  readonly line: number;
}

/** The high-GCP mapping of Zheng and Huang. A stripe is one frame for each channel, of which the last may be parity. */
export class Frames {
  readonly channels: number;

  constructor(
    readonly groupLines: number,
    readonly frameLines: number,
  ) {
    this.channels = groupLines + 1;
  }

  static of({ dataChannels, pageLines, frameLines }: Params): Frames {
    const least = leastCommonMultiple(dataChannels, pageLines);
    if (frameLines !== undefined && frameLines % least !== 0) {
      const message = `a frame must hold whole pages and whole groups; use a multiple of ${least}`;
      throw new InputError(message, ['params', 'frameLines']);
    }
    return new Frames(dataChannels, frameLines ?? least);
  }

  placeOf(physical: number): Place {
    const { frameLines, channels } = this;
    const [frame, offset] = [Math.floor(physical / frameLines), physical % frameLines];
    return { channel: (frame + offset) % channels, line: Math.floor(frame / channels) * frameLines + offset };
  }

  physicalAt(channel: number, line: number): number {
    const { frameLines, channels } = this;
    const offset = line % frameLines;
    const frame = (channel + channels - (offset % channels)) % channels;
    return (line - offset) * channels + frame * frameLines + offset;
  }

  /** The physical lines of the group that holds a data or parity line; the parity line is last. */
  groupOf(physical: number): number[] {
    const { frameLines, channels, groupLines } = this;
    const ownFrame = Math.floor(physical / frameLines) % channels;
    const frame = ownFrame === groupLines ? physical % groupLines : ownFrame;
    const first = physical - (physical % groupLines) - (ownFrame - frame) * frameLines;
    const group = [];
    for (let member = 0; member < groupLines; member++) group.push(first + member);
    group.push(first + frame + (groupLines - frame) * frameLines);
    return group;
  }

  /** The line on channel `other` that is in one group with this line of `channel`. */
  companionOn(other: number, channel: number, line: number): number {
    const group = this.groupOf(this.physicalAt(channel, line));
    // Members lie on consecutive channels, with the parity on the one that is left.
    const member = (other + this.channels - this.placeOf(group[0]).channel) % this.channels;
    return this.placeOf(group[member]).line;
  }

  /** After how many steps of `lines` in a channel a stripe begins again. */
  periodIn(lines: number): number {
    return this.frameLines / greatestCommonDivisor(this.frameLines, lines);
  }
}
