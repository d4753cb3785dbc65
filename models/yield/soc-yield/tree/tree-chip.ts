/** Evaluates a fault tree from the failed components upwards, so that the cost follows the damage, not the tree. */
import { IndexedHeap } from '../../../../shared/numerics/heap.js';
import type { Chip } from '../structure.js';
import type { FaultTree, Gate, Signal } from './fault-tree.js';

/** Nodes are the components, then the gates. */
export class TreeChip implements Chip {
  private readonly components: number;
  private readonly gates: readonly Gate[];
  private readonly top: number;
  /** The gates that node n feeds are parents[firstParent[n]] up to parents[firstParent[n + 1]]. */
  private readonly firstParent: Int32Array;
  private readonly parents: Int32Array;
  private readonly values: Uint8Array;
  /** Per node: its inputs that are 1. */
  private readonly counts: Int32Array;
  private readonly wholeValues: Uint8Array;
  private readonly wholeCounts: Int32Array;
  /** Gates that may flip. Taking them in order flips each at most once, even behind NOT and XOR. */
  private readonly pending: IndexedHeap;
  private readonly touched: number[] = [];
  private readonly isTouched: Uint8Array;

  constructor({ gates, top, order }: FaultTree) {
    const components = order.length;
    const nodes = components + gates.length;
    const nodeOf = (signal: Signal): number => (signal < 0 ? ~signal : components + signal);
    this.components = components;
    this.gates = gates;
    this.top = nodeOf(top);
    this.values = new Uint8Array(nodes);
    this.counts = new Int32Array(nodes);
    this.firstParent = new Int32Array(nodes + 1);
    for (const { inputs } of gates) for (const input of inputs) this.firstParent[nodeOf(input)]++;
    for (let node = 1; node <= nodes; node++) this.firstParent[node] += this.firstParent[node - 1];
    this.parents = new Int32Array(this.firstParent[nodes]);
    for (let node = components; node < nodes; node++) {
      for (const input of gates[node - components].inputs) {
        this.parents[--this.firstParent[nodeOf(input)]] = node;
        this.counts[node] += this.values[nodeOf(input)];
      }
      this.values[node] = this.outputOf(node);
    }
    this.wholeValues = this.values.slice();
    this.wholeCounts = this.counts.slice();
    this.pending = new IndexedHeap(nodes);
    this.isTouched = new Uint8Array(nodes);
  }

  fail(component: number): void {
    if (this.values[component] === 1) return;
    this.touch(component);
    this.flip(component);
  }

  hasFailed(component: number): boolean {
    return this.values[component] === 1;
  }

  isDown(): boolean {
    const { pending, values } = this;
    while (pending.size > 0) {
      const node = pending.first;
      pending.delete(node);
      if (this.outputOf(node) !== values[node]) this.flip(node);
    }
    return values[this.top] === 1;
  }

  reset(): void {
    for (let node = this.touched.pop(); node !== undefined; node = this.touched.pop()) {
      this.values[node] = this.wholeValues[node];
      this.counts[node] = this.wholeCounts[node];
      this.isTouched[node] = 0;
      this.pending.delete(node);
    }
  }

  private flip(node: number): void {
    const { values, counts, parents, firstParent, pending } = this;
    const change = (values[node] ^= 1) === 1 ? 1 : -1;
    for (let at = firstParent[node]; at < firstParent[node + 1]; at++) {
      const parent = parents[at];
      counts[parent] += change;
      this.touch(parent);
      if (this.outputOf(parent) !== values[parent] && !pending.has(parent)) pending.set(parent, parent);
    }
  }

  private touch(node: number): void {
    if (this.isTouched[node] === 1) return;
    this.isTouched[node] = 1;
    this.touched.push(node);
  }

  private outputOf(node: number): number {
    const { kind, threshold } = this.gates[node - this.components];
    const count = this.counts[node];
    if (kind === 'atLeast') return count >= threshold ? 1 : 0;
    return kind === 'xor' ? count & 1 : 1 - count;
  }
}
