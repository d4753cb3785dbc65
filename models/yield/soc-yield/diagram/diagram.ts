/** Builds a fault tree's decision diagram. */
import type { FaultTree, Gate, Signal } from '../tree/fault-tree.js';
import { Bdd } from './bdd.js';

/** The nodes that the root reaches, numbered from the bottom level up. Nodes 0 and 1 are the constants. */
export interface Diagram {
  readonly root: number;
  readonly level: Int32Array;
  readonly low: Int32Array;
  readonly high: Int32Array;
}

export function buildBdd({ gates, top, order }: FaultTree, maxNodes: number): { bdd: Bdd; root: number } {
  const bdd = new Bdd(order.length, maxNodes);
  const levelOf = new Int32Array(order.length);
  order.forEach((component, level) => (levelOf[component] = level));
  const built: number[] = [];
  const nodeOf = (signal: Signal): number => (signal < 0 ? bdd.variable(levelOf[~signal]) : built[signal]);
  for (const gate of gates) {
    // Deepest first: each input then lands on top of the result so far, and copies none of it.
    const inputs = gate.inputs.map(nodeOf).sort((a, b) => bdd.level[b] - bdd.level[a]);
    built.push(combine(bdd, gate, inputs));
  }
  return { bdd, root: nodeOf(top) };
}

function combine(bdd: Bdd, { kind, threshold }: Gate, inputs: readonly number[]): number {
  if (kind === 'not') return bdd.choose(inputs[0], 0, 1);
  if (kind === 'xor') {
    let [odd, even] = [0, 1];
    for (const input of inputs) [odd, even] = [bdd.choose(input, even, odd), bdd.choose(input, odd, even)];
    return odd;
  }
  // reached[count]: at least `count` of the inputs so far. Counts that can no longer reach the threshold are skipped.
  const reached = new Int32Array(threshold + 1).fill(1, 0, 1);
  inputs.forEach((input, index) => {
    const least = Math.max(1, threshold - (inputs.length - 1 - index));
    for (let count = Math.min(threshold, index + 1); count >= least; count--)
      reached[count] = bdd.choose(input, reached[count - 1], reached[count]);
  });
  return reached[threshold];
}

export function buildDiagram(tree: FaultTree, maxNodes: number): Diagram {
  const { bdd, root } = buildBdd(tree, maxNodes);
  const reached = new Uint8Array(bdd.size);
  reached[root] = 1;
  const inner: number[] = [];
  for (let node = root; node >= 2; node--) {
    if (!reached[node]) continue;
    reached[bdd.low[node]] = reached[bdd.high[node]] = 1;
    inner.push(node);
  }
  const nodes = Int32Array.from([0, 1].concat(inner.sort((a, b) => bdd.level[b] - bdd.level[a])));
  const renumbered = new Int32Array(bdd.size);
  nodes.forEach((node, position) => (renumbered[node] = position));
  return {
    root: renumbered[root],
    level: nodes.map((node) => bdd.level[node]),
    low: nodes.map((node) => renumbered[bdd.low[node]]),
    high: nodes.map((node) => renumbered[bdd.high[node]]),
  };
}

/** Each node's chance of being 1 when the variable at each level is 1 independently, with the chance in `failed`. */
export function chancesOf({ level, low, high }: Omit<Diagram, 'root'>, failed: Float64Array, out: Float64Array): void {
  out[0] = 0;
  out[1] = 1;
  for (let node = 2; node < out.length; node++) {
    const chance = failed[level[node]];
    out[node] = chance * out[high[node]] + (1 - chance) * out[low[node]];
  }
}
