/** The global level of Ouroboros (Liu and Varman 2017), and the three swapping baselines of that paper. */
import type { Random } from '../../../../shared/random/random.js';
import type { BlockTable, Policy } from './block-table.js';
import { HotQueue } from './hot-queue.js';

/** Sends hot blocks to little-used frames, and the blocks that they displace to random ones. */
export class Ouroboros implements Policy {
  private readonly queue: HotQueue;

  constructor(
    private readonly table: BlockTable,
    private readonly hotBlocks: number,
    hotThreshold: number,
    private readonly random: Pick<Random, 'below'>,
  ) {
    this.queue = new HotQueue(table, hotThreshold);
  }

  demandChanged(block: number): void {
    this.queue.demandChanged(block);
  }

  rearrange(): void {
    const { table } = this;
    const { frames, occupants } = table;
    const taken = this.queue.take(this.hotBlocks);
    if (taken.length > 1) taken.sort((a, b) => table.demandKey(a) - table.demandKey(b) || a - b);
    const targets = table.leastUsed(taken.length);
    const moving: number[] = [];
    const destinations: number[] = [];
    for (let rank = 0; rank < taken.length; rank++) {
      const block = taken[rank];
      if (targets[rank] === frames[block]) continue;
      moving.push(block);
      destinations.push(targets[rank]);
      if (targets.includes(frames[block])) continue;
      // Nobody wants this block's frame, so a chain starts here. It ends at a cold block, and a random one closes it.
      let displaced = block;
      for (let next = rank; next >= 0; next = taken.indexOf(displaced)) displaced = occupants[targets[next]];
      let refuge: number;
      do refuge = this.random.below(frames.length);
      while (targets.includes(refuge) || taken.includes(occupants[refuge]) || destinations.includes(refuge));
      moving.push(displaced, occupants[refuge]);
      destinations.push(refuge, frames[block]);
    }
    table.relocate(moving, destinations);
    for (const block of taken) table.clearDemand(block);
  }
}

/** DUSS: the most used frames trade contents with the least used. */
export function usageSwaps(table: BlockTable, count: number): Policy {
  return {
    rearrange() {
      const least = table.leastUsed(count);
      table.mostUsed(count).forEach((frame, rank) => table.swap(frame, least[rank]));
    },
  };
}

/** RUSS: the most used frames trade contents with random ones. */
export function randomSwaps(table: BlockTable, count: number, random: Random): Policy {
  return {
    rearrange() {
      for (const frame of table.mostUsed(count)) table.swap(frame, random.below(table.frames.length));
    },
  };
}

/** DDSS: the blocks in most demand trade places with those in the least used frames. */
export function demandSwaps(table: BlockTable, count: number): Policy {
  const demanded = table.newRanking();
  const demandChanged = (block: number): void => {
    if (table.settings.evenWrites > 0 || table.demandOf(block) > 0) demanded.set(block, table.demandKey(block));
    else demanded.delete(block);
  };
  table.frames.forEach((_, block) => demandChanged(block));
  return {
    demandChanged,
    rearrange() {
      const blocks = demanded.leading(count);
      table.leastUsed(blocks.length).forEach((frame, rank) => table.swap(table.frames[blocks[rank]], frame));
    },
  };
}
