/** Statistics of the draws, and their errors. */
import { range, sum } from '../../shared/numerics/arrays.js';
import { square } from '../../shared/numerics/power.js';

/** Consecutive runs of a Sobol sequence are each evenly spread, so leaving one out at a time shows a figure's error. */
const RUNS = 8;

export interface Figure {
  readonly value: number;
  readonly stderr: number;
}

/** A statistic of the draws, with its jackknife standard error. */
export function withError(values: readonly number[], statistic: (values: readonly number[]) => number): Figure {
  const without = range(RUNS).map((run) =>
    statistic(values.filter((_, draw) => Math.floor((draw * RUNS) / values.length) !== run)),
  );
  const centre = meanOf(without);
  return {
    value: statistic(values),
    stderr: Math.sqrt((RUNS - 1) * meanOf(without.map((each) => square(each - centre)))),
  };
}

export function meanOf(values: readonly number[]): number {
  return values.every((value) => value === values[0]) ? values[0] : sum(values) / values.length;
}

/** Each value stands for the middle of its share of the draws. */
export function quantileOf(values: readonly number[], level: number): number {
  const sorted = Float64Array.from(values).sort();
  const rank = Math.min(sorted.length - 1, Math.max(0, level * sorted.length - 0.5));
  const [below, above] = [sorted[Math.floor(rank)], sorted[Math.ceil(rank)]];
  return below + (rank - Math.floor(rank)) * (above - below);
}
