/** Start-Gap (Qureshi et al. 2009): a spare frame walks backwards through a region, shifting each line by one. */
import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import type { CampaignPath } from '../../../../shared/errors.js';
import { bitsFor } from '../../../../shared/numerics/bits.js';
import { burstsWithin } from '../bias.js';
import { frameIn, rotationLife, rotationWrites, type GapLayout } from '../fast/rotation-life.js';
import type { Params } from '../params.js';
import type { Trial } from '../trial.js';
import { levelerOf, type Memory } from '../write-by-write.js';
import { feistel, FEISTEL_ROUNDS, shuffled } from './bijections.js';
import { EXPECTED_WEAR, regionLinesOf, type Leveling } from './leveling.js';

export const startGapSchema = z.strictObject({
  kind: z.literal('start-gap').meta({ description: 'A spare frame walks through the memory and shifts every line.' }),
  interval: whole(1, 1e9).default(100).meta({ description: 'Writes to a region between moves.', unit: 'writes' }),
  randomize: z.enum(['none', 'shuffle', 'feistel']).default('none').meta({
    description: 'A fixed random order that lines pass first: a full shuffle, or a 3-round Feistel network.',
  }),
  regions: whole(1).default(1).meta({ description: 'Equal parts, each with its own gap and count of writes.' }),
});

/** The registers of every region. */
export class Gaps {
  private readonly starts: Int32Array;
  private readonly gaps: Int32Array;
  private readonly counts: Int32Array;

  constructor(
    private readonly layout: GapLayout,
    private readonly memory: Memory,
  ) {
    const regions = layout.lines / layout.regionLines;
    this.starts = new Int32Array(regions);
    this.gaps = new Int32Array(regions).fill(layout.regionLines);
    this.counts = new Int32Array(regions);
  }

  frameOf(address: number): number {
    const { regionLines } = this.layout;
    const region = (address / regionLines) | 0;
    const frame = (address + this.starts[region]) % regionLines;
    return frameIn(this.layout, region, frame >= this.gaps[region] ? frame + 1 : frame);
  }

  /** Notes a write to an address. */
  count(address: number): void {
    const { layout, gaps } = this;
    const { regionLines } = layout;
    const region = (address / regionLines) | 0;
    if (++this.counts[region] < layout.interval) return;
    this.counts[region] = 0;
    const source = gaps[region] > 0 ? gaps[region] - 1 : regionLines;
    this.memory.copy(frameIn(layout, region, source), frameIn(layout, region, gaps[region]));
    if (gaps[region] === 0) this.starts[region] = (this.starts[region] + 1) % regionLines;
    gaps[region] = source;
  }
}

export function startGap(scheme: z.output<typeof startGapSchema>, params: Params, path: CampaignPath): Leveling {
  const { interval, regions, randomize } = scheme;
  const { lines } = params;
  const layout = { lines, interval, regionLines: regionLinesOf(params, regions, [...path, 'regions']) };
  const orderOf = (trial: Trial): Int32Array | undefined =>
    ({ none: undefined, shuffle: shuffled, feistel })[randomize]?.(lines, trial.random('order'));
  const orderBits = {
    none: 0,
    shuffle: lines * bitsFor(lines),
    feistel: FEISTEL_ROUNDS * Math.ceil(bitsFor(lines) / 2),
  };
  const registerBits = bitsFor(layout.regionLines) + bitsFor(layout.regionLines + 1) + bitsFor(interval);
  return {
    spareFrames: regions,
    stateBits: regions * registerBits + orderBits[randomize],
    isDeterministic: randomize === 'none',
    approximations: [EXPECTED_WEAR],
    omission: (traffic) => burstsWithin(traffic.bursts(), layout.regionLines * interval, lines * interval),
    fastLife: (trial) => rotationLife(trial, layout, orderOf(trial)),
    leveler(trial, memory) {
      const [gaps, order, roundWrites] = [new Gaps(layout, memory), orderOf(trial), rotationWrites(layout)];
      const remapper = {
        rounds: () => Math.floor(memory.demandWrites / roundWrites),
        frameOf: (line: number) => gaps.frameOf(order ? order[line] : line),
        afterWrite: (line: number) => gaps.count(order ? order[line] : line),
      };
      return levelerOf(remapper, memory);
    },
  };
}
