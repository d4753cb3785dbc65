/** A priority queue of the items 0 to capacity - 1, whose keys may change. The least key leads, then the least item. */
export class IndexedHeap {
  size = 0;
  /** Both in heap order, so that sifting reads neighbouring memory. */
  private readonly items: Int32Array;
  private readonly keys: Float64Array;
  private readonly places: Int32Array;

  constructor(capacity: number) {
    this.items = new Int32Array(capacity);
    this.keys = new Float64Array(capacity);
    this.places = new Int32Array(capacity).fill(-1);
  }

  /** Meaningless when the heap is empty. */
  get first(): number {
    return this.items[0];
  }

  get firstKey(): number {
    return this.size > 0 ? this.keys[0] : Infinity;
  }

  has(item: number): boolean {
    return this.places[item] >= 0;
  }

  /** Adds the item, or changes its key. */
  set(item: number, key: number): void {
    this.settle(this.has(item) ? this.places[item] : this.size++, item, key);
  }

  delete(item: number): void {
    const place = this.places[item];
    if (place < 0) return;
    this.places[item] = -1;
    if (place < --this.size) this.settle(place, this.items[this.size], this.keys[this.size]);
  }

  /** The first `count` items in order, or all there are. The heap is left as it is. */
  leading(count: number): number[] {
    const { items, keys, size } = this;
    const found: number[] = [];
    const frontier = size > 0 ? [0] : [];
    while (found.length < count && frontier.length > 0) {
      let best = 0;
      for (let index = 1; index < frontier.length; index++) {
        const place = frontier[index];
        if (precedes(keys[place], items[place], keys[frontier[best]], items[frontier[best]])) best = index;
      }
      const place = frontier[best];
      found.push(items[place]);
      frontier[best] = frontier[frontier.length - 1];
      frontier.pop();
      if (2 * place + 1 < size) frontier.push(2 * place + 1);
      if (2 * place + 2 < size) frontier.push(2 * place + 2);
    }
    return found;
  }

  private settle(place: number, item: number, key: number): void {
    const { items, keys, places, size } = this;
    for (let parent = (place - 1) >> 1; place > 0; parent = (place - 1) >> 1) {
      if (!precedes(key, item, keys[parent], items[parent])) break;
      keys[place] = keys[parent];
      places[(items[place] = items[parent])] = place;
      place = parent;
    }
    for (let child = 2 * place + 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size && precedes(keys[child + 1], items[child + 1], keys[child], items[child])) child++;
      if (!precedes(keys[child], items[child], key, item)) break;
      keys[place] = keys[child];
      places[(items[place] = items[child])] = place;
      place = child;
    }
    keys[place] = key;
    places[(items[place] = item)] = place;
  }
}

function precedes(key: number, item: number, otherKey: number, otherItem: number): boolean {
  return key < otherKey || (key === otherKey && item < otherItem);
}
