/**
 * With only a few faults still to come, a diagram matters only on inputs with that many ones. Cutting it down to those
 * makes it far smaller, and gives two diagrams the same node exactly when no such input tells them apart.
 */
import type { Bdd } from './bdd.js';

const NO_LEVEL = -1;

/**
 * Sets the variable at level `failed` to 1, and keeps what matters with at most `ones` further ones. It loops along low
 * edges and recurses only with fewer ones, so the depth of the stack is at most `ones`.
 */
export function truncated(bdd: Bdd, start: number, ones: number, failed = NO_LEVEL): number {
  if (ones === 0) return outcomeOf(bdd, start, failed);
  const operation = -2 - ones;
  const pendingAt = (node: number): number => (bdd.level[node] < failed ? failed : NO_LEVEL);
  const chain: number[] = [];
  let result = -1;
  for (let node = start; result < 0; node = bdd.low[node]) {
    if (bdd.level[node] === failed) node = bdd.high[node];
    result = node < 2 ? node : bdd.recall(node, pendingAt(node), operation);
    if (result < 0) chain.push(node);
  }
  // A test is dropped where its high side equals this: the low side as it looks with one of the ones spent.
  let spent = chain.length > 0 ? truncated(bdd, result, ones - 1) : result;
  for (let node = chain.pop(); node !== undefined; node = chain.pop()) {
    const high = truncated(bdd, bdd.high[node], ones - 1, failed);
    if (high !== spent) {
      result = bdd.node(bdd.level[node], result, high);
      if (ones > 1 && chain.length > 0) spent = truncated(bdd, result, ones - 1);
    }
    bdd.remember(node, pendingAt(node), operation, result);
  }
  return result;
}

/** The value when no variable but the one at level `failed` is 1. */
export function outcomeOf({ level, low, high }: Bdd, start: number, failed = NO_LEVEL): number {
  let node = start;
  while (node >= 2) node = level[node] === failed ? high[node] : low[node];
  return node;
}
