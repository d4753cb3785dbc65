/** How far writes stray from their lines' expected shares, which is what the fast engines leave out. */
import { square } from '../../../../shared/numerics/power.js';

const MOST_COUNTERS = 2 ** 22;

export interface Bursts {
  /** The variances of all lines' writes in a window of so many, over that length: 1 for independent writes. */
  dispersion(window: number): number;
  /** The most writes by which a line runs ahead of its share, chance aside. */
  readonly lead: number;
}

export const INDEPENDENT: Bursts = { dispersion: () => 1, lead: 0 };

/** Reads one turn of a loop of writes, and again for each length of window. */
export function loopBursts(lineAt: (position: number) => number, period: number, lines: number): Bursts {
  // On the largest devices, distant lines share a counter.
  const size = Math.min(lines, MOST_COUNTERS);
  const written = (position: number): number => lineAt(position) % size;
  const [totals, counts] = [new Int32Array(size), new Int32Array(size)];
  const [ahead, behind] = [new Float32Array(size), new Float32Array(size)];
  for (let at = 0; at < period; at++) totals[written(at)]++;
  for (let at = 0; at < period; at++) {
    const line = written(at);
    const lead = ++counts[line] - (totals[line] * (at + 1)) / period;
    ahead[line] = Math.max(ahead[line], lead);
    behind[line] = Math.min(behind[line], lead);
  }
  const squaredShares = totals.reduce((squares, total) => squares + square(total / period), 0);
  const known = new Map<number, number>();
  const varianceIn = (length: number): number => {
    let [squares, total] = [0, 0];
    counts.fill(0);
    for (let at = 0; at < length; at++) squares += 2 * counts[written(at)]++ + 1;
    for (let at = 0; at < period; at++) {
      total += squares;
      squares -= 2 * counts[written(at)]-- - 1;
      squares += 2 * counts[written((at + length) % period)]++ + 1;
    }
    return Math.max(0, total / period - length * length * squaredShares);
  };
  return {
    lead: ahead.reduce((most, lead, line) => Math.max(most, lead - behind[line]), 0),
    dispersion(window) {
      // Whole turns add no variance, and of what is left over, half a turn adds the most.
      const length = Math.ceil(Math.min(window, period / 2));
      const variance = known.get(length) ?? varianceIn(length);
      known.set(length, variance);
      return variance / window;
    },
  };
}
