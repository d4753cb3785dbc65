import type { Block } from '../../../../shared/model.js';
import { IndexedHeap } from '../../../../shared/numerics/heap.js';
import type { Random } from '../../../../shared/random/random.js';
import { weibullHazard, type HazardLaw } from '../../../parts/hazard.js';
import type { Params } from '../schema.js';
import type { SparingDesign } from '../spares/design.js';
import { owns } from '../spares/rules.js';

export interface Death {
  /** In characteristic lives of a unit. */
  readonly age: number;
  readonly group: number;
  readonly bank: number;
  readonly row: number;
  /** Uniform; the repair works if this is below its coverage. */
  readonly coverageDraw: number;
}

export const NEVER: Death = { age: Infinity, group: 0, bank: 0, row: 0, coverageDraw: 0 };

/** The same banks and rows of every group. */
interface Layer {
  readonly firstBank: number;
  readonly banks: number;
  readonly firstRow: number;
  readonly rows: number;
  /** For each unit, the last trial in which it died, from 1. */
  readonly diedIn: Int32Array;
  alive: number;
}

/**
 * The deaths of working units and hot spares in order, at a cost in their number and not in that of the units. Each spare
 * row and bank is a layer with its own stream, so a unit dies at the same time whichever schemes have it.
 */
export class Deaths {
  private readonly layers: Layer[] = [];
  private readonly queue: IndexedHeap;
  private readonly law: HazardLaw;
  private streams: Random[] = [];
  private trial = 0;

  constructor(params: Params, designs: readonly SparingDesign[]) {
    const { groups, banks, unitsPerBank } = params;
    const isUsed = (bank: number, row: number): boolean =>
      bank + row === 0 || designs.some((design) => !design.coldSpares && owns(design, params, bank, row));
    for (let firstBank = 0; isUsed(firstBank, 0); firstBank = Math.max(banks, firstBank + 1)) {
      for (let firstRow = 0; isUsed(firstBank, firstRow); firstRow = Math.max(unitsPerBank, firstRow + 1)) {
        const size = { banks: firstBank === 0 ? banks : 1, rows: firstRow === 0 ? unitsPerBank : 1 };
        this.layers.push({
          firstBank,
          firstRow,
          ...size,
          diedIn: new Int32Array(groups * size.banks * size.rows),
          alive: 0,
        });
      }
    }
    this.law = weibullHazard(params.weibullShape);
    this.queue = new IndexedHeap(this.layers.length);
  }

  startBlock(block: Block): void {
    this.streams = this.layers.map(({ firstBank, firstRow }) => block.random(`bank ${firstBank}, row ${firstRow}`));
    for (const { diedIn } of this.layers) diedIn.fill(0);
  }

  startTrial(trial: number): void {
    this.trial = trial + 1;
    this.layers.forEach((layer, index) => {
      layer.alive = layer.diedIn.length;
      this.queue.set(index, this.streams[index].rekey(trial).exponential() / layer.alive);
    });
  }

  /** Failures strike all of a layer's units alike, dead or alive, and those that strike a dead one are passed over. */
  next(): Death {
    const { queue, trial } = this;
    for (let hazard = queue.firstKey; hazard < Infinity; hazard = queue.firstKey) {
      const layer = this.layers[queue.first];
      const random = this.streams[queue.first];
      const { diedIn, banks, rows } = layer;
      const unit = random.below(diedIn.length);
      const wasAlive = diedIn[unit] !== trial;
      diedIn[unit] = trial;
      if (wasAlive) layer.alive--;
      queue.set(queue.first, layer.alive > 0 ? hazard + random.exponential() / diedIn.length : Infinity);
      if (!wasAlive) continue;
      const place = (unit / rows) | 0;
      return {
        age: this.law.ageAt(hazard),
        group: (place / banks) | 0,
        bank: layer.firstBank + (place % banks),
        row: layer.firstRow + (unit % rows),
        coverageDraw: random.uniform(),
      };
    }
    return NEVER;
  }
}
