import { IndexedHeap } from '../../../../shared/numerics/heap.js';

/** Items by the least key, then the least number. */
export type Ranking = Pick<IndexedHeap, 'set' | 'delete' | 'has' | 'leading'>;

/** A heap; or, where many of the keys change between looks, a plain list that is scanned. */
export function createRanking(items: number, changesPerLook: number): Ranking {
  return changesPerLook > items / 16 ? new ScannedKeys(items) : new IndexedHeap(items);
}

class ScannedKeys implements Ranking {
  private readonly keys: Float64Array;

  constructor(items: number) {
    this.keys = new Float64Array(items).fill(Infinity);
  }

  set(item: number, key: number): void {
    this.keys[item] = key;
  }

  delete(item: number): void {
    this.keys[item] = Infinity;
  }

  has(item: number): boolean {
    return this.keys[item] < Infinity;
  }

  leading(count: number): number[] {
    const { keys } = this;
    const found: number[] = [];
    let worst = count > 0 ? Infinity : -Infinity;
    for (let item = 0; item < keys.length; item++) {
      const key = keys[item];
      if (key >= worst) continue;
      let place = Math.min(found.length, count - 1);
      for (; place > 0 && keys[found[place - 1]] > key; place--) found[place] = found[place - 1];
      found[place] = item;
      if (found.length === count) worst = keys[found[count - 1]];
    }
    return found;
  }
}
