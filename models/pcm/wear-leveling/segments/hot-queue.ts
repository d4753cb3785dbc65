import { IndexedHeap } from '../../../../shared/numerics/heap.js';
import type { BlockTable } from './block-table.js';

const COLD = -1;

/** The hot blocks that wait for a move: the longest waiting first, then by demand, then by number. */
export class HotQueue {
  /** The epoch at whose end each block was first found hot, or COLD. */
  private readonly hotSince: Float64Array;
  /** Blocks that were found hot together, oldest first from `nextCohort` on. Some may have moved since. */
  private cohorts: { epoch: number; blocks: number[] }[] = [];
  private nextCohort = 0;
  /** The oldest cohort, by demand. */
  private readonly front: IndexedHeap;
  /** Cold blocks to look at when the epoch ends. */
  private readonly changed: number[] = [];
  /** Cold blocks by the epoch in which even writes alone make them hot. */
  private readonly warming: IndexedHeap;

  constructor(
    private readonly table: BlockTable,
    private readonly threshold: number,
  ) {
    const { blocks, evenWrites } = table.settings;
    this.hotSince = new Float64Array(blocks).fill(COLD);
    this.front = new IndexedHeap(blocks);
    this.warming = new IndexedHeap(blocks);
    if (evenWrites > 0) for (let block = 0; block < blocks; block++) this.changed.push(block);
  }

  demandChanged(block: number): void {
    if (this.table.demandOf(block) <= this.threshold) {
      this.hotSince[block] = COLD;
      this.front.delete(block);
    }
    if (this.hotSince[block] === COLD) this.changed.push(block);
    else if (this.front.has(block)) this.front.set(block, this.table.demandKey(block));
  }

  /** Once at the end of each epoch. */
  take(count: number): number[] {
    const { front, hotSince } = this;
    this.findHot();
    const taken: number[] = [];
    while (taken.length < count) {
      if (front.size > 0) {
        taken.push(front.first);
        front.delete(front.first);
      } else if (this.nextCohort < this.cohorts.length) {
        const { epoch, blocks } = this.cohorts[this.nextCohort++];
        for (const block of blocks) if (hotSince[block] === epoch) front.set(block, this.table.demandKey(block));
      } else break;
    }
    if (this.nextCohort > 1024 && 2 * this.nextCohort > this.cohorts.length) {
      this.cohorts = this.cohorts.slice(this.nextCohort);
      this.nextCohort = 0;
    }
    return taken;
  }

  private findHot(): void {
    const { table, hotSince, changed, warming, threshold } = this;
    const { epochs: epoch, settings } = table;
    for (; warming.firstKey <= epoch; warming.delete(warming.first)) changed.push(warming.first);
    const blocks: number[] = [];
    for (let block = changed.pop(); block !== undefined; block = changed.pop()) {
      if (hotSince[block] !== COLD) continue;
      const lacking = threshold - table.demandOf(block);
      if (lacking < 0) {
        hotSince[block] = epoch;
        blocks.push(block);
      } else if (settings.evenWrites > 0)
        warming.set(block, epoch + Math.max(1, Math.floor(lacking / settings.evenWrites)));
    }
    if (blocks.length > 0) this.cohorts.push({ epoch, blocks });
  }
}
