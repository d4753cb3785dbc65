/** A maximum matching of any undirected graph, by Edmonds's algorithm: each vertex's mate, or -1. */
export function maximumMatching(neighbours: readonly (readonly number[])[]): Int32Array {
  const search = new AugmentingSearch(neighbours);
  for (let root = 0; root < neighbours.length; root++) if (search.mates[root] < 0) search.augmentFrom(root);
  return search.mates;
}

/** Grows a tree of alternating paths, shrinking each odd cycle (a blossom) to its base. */
class AugmentingSearch {
  readonly mates: Int32Array;
  private readonly parents: Int32Array;
  private readonly bases: Int32Array;
  private readonly isOuter: Uint8Array;

  constructor(private readonly neighbours: readonly (readonly number[])[]) {
    this.mates = new Int32Array(neighbours.length).fill(-1);
    this.parents = new Int32Array(neighbours.length);
    this.bases = new Int32Array(neighbours.length);
    this.isOuter = new Uint8Array(neighbours.length);
  }

  augmentFrom(root: number): void {
    const { mates, parents, bases, isOuter } = this;
    parents.fill(-1);
    isOuter.fill(0)[root] = 1;
    for (let vertex = 0; vertex < bases.length; vertex++) bases[vertex] = vertex;
    const queue = [root];
    for (const vertex of queue) {
      for (const other of this.neighbours[vertex]) {
        if (bases[vertex] === bases[other] || mates[vertex] === other) continue;
        if (isOuter[other]) this.shrink(vertex, other, queue);
        else if (parents[other] < 0) {
          parents[other] = vertex;
          if (mates[other] < 0) return this.flipPath(other);
          isOuter[mates[other]] = 1;
          queue.push(mates[other]);
        }
      }
    }
  }

  private shrink(first: number, second: number, queue: number[]): void {
    const { mates, parents, bases, isOuter } = this;
    const base = this.commonBase(first, second);
    const inBlossom = new Uint8Array(bases.length);
    const markPath = (vertex: number, child: number): void => {
      for (; bases[vertex] !== base; vertex = parents[child]) {
        inBlossom[bases[vertex]] = inBlossom[bases[mates[vertex]]] = 1;
        parents[vertex] = child;
        child = mates[vertex];
      }
    };
    markPath(first, second);
    markPath(second, first);
    for (let vertex = 0; vertex < bases.length; vertex++) {
      if (!inBlossom[bases[vertex]]) continue;
      bases[vertex] = base;
      if (!isOuter[vertex]) queue.push(vertex);
      isOuter[vertex] = 1;
    }
  }

  private commonBase(first: number, second: number): number {
    const { mates, parents, bases } = this;
    const above = new Set<number>();
    for (let base = bases[first]; ; base = bases[parents[mates[base]]]) {
      above.add(base);
      if (mates[base] < 0) break;
    }
    let base = bases[second];
    while (!above.has(base)) base = bases[parents[mates[base]]];
    return base;
  }

  private flipPath(end: number): void {
    const { mates, parents } = this;
    while (end >= 0) {
      const parent = parents[end];
      const next = mates[parent];
      mates[end] = parent;
      mates[parent] = end;
      end = next;
    }
  }
}
