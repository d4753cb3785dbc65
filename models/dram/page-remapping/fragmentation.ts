/** What a buddy allocator can make of the good pages. */
import { pow } from '../../../shared/numerics/power.js';
import type { PageSet } from './page-set.js';

export interface Fragments {
  /** The free blocks of each order that are not part of a larger one. */
  readonly blocks: Float64Array;
  readonly longestRun: number;
}

export function fragmentsOf(bad: PageSet, topOrder: number): Fragments {
  const blocks = new Float64Array(topOrder + 1);
  let longestRun = 0;
  for (let page = 0; page < bad.pages; page++) {
    const end = bad.next(page);
    longestRun = Math.max(longestRun, end - page);
    while (page < end) {
      const aligned = page | (1 << topOrder);
      const order = 31 - Math.clz32(Math.min(aligned & -aligned, end - page));
      blocks[order]++;
      page += 1 << order;
    }
  }
  return { blocks, longestRun };
}

/** The pages in blocks of at least this order. */
export function pagesFrom(blocks: ArrayLike<number>, order: number): number {
  let pages = 0;
  for (let larger = order; larger < blocks.length; larger++) pages += blocks[larger] * pow(2, larger);
  return pages;
}

/** The mean of `Fragments.blocks` when pages are bad independently. */
export function expectedBlocks(pages: number, badPageRate: number, topOrder: number): number[] {
  const whole = (order: number): number =>
    order > topOrder ? 0 : Math.floor(pages / pow(2, order)) * Math.exp(pow(2, order) * Math.log1p(-badPageRate));
  return Array.from({ length: topOrder + 1 }, (_, order) => Math.max(0, whole(order) - 2 * whole(order + 1)));
}
