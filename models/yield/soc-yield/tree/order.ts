import { range, sum } from '../../../../shared/numerics/arrays.js';
import type { Gate, Signal } from './fault-tree.js';

/** `first`, then the components as a depth-first walk meets them, smaller inputs first, then the unused ones. */
export function variableOrder(
  gates: readonly Gate[],
  top: Signal,
  components: number,
  first: readonly number[],
): number[] {
  // A shared leaf counts once for each path to it, which can overflow: hence the cap.
  const leaves: number[] = [];
  const leavesOf = (signal: Signal): number => (signal < 0 ? 1 : leaves[signal]);
  for (const { inputs } of gates) leaves.push(Math.min(1e300, sum(inputs.map(leavesOf))));

  const order = new Set(first);
  const visited = new Uint8Array(gates.length);
  const pending = [top];
  for (let signal = pending.pop(); signal !== undefined; signal = pending.pop()) {
    if (signal < 0) order.add(~signal);
    if (signal < 0 || visited[signal]) continue;
    visited[signal] = 1;
    for (const input of [...gates[signal].inputs].sort((a, b) => leavesOf(a) - leavesOf(b)).reverse())
      pending.push(input);
  }
  for (const component of range(components)) order.add(component);
  return [...order];
}
