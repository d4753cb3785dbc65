/** Writes per frame, set by set: how they vary, and what perfect leveling would make of them. */
import { range, sum } from '../../../shared/numerics/arrays.js';

export interface Variation {
  readonly total: number;
  readonly most: number;
  /** The deviation of the sets' means, and the mean deviation within a set, each over the mean of all frames. */
  readonly betweenSets: number;
  readonly withinSets: number;
}

export function variationOf(wear: Float64Array, sets: number): Variation {
  const rows = rowsOf(wear, sets);
  const total = sum(wear);
  const mean = total / wear.length;
  return {
    total,
    most: wear.reduce((most, writes) => Math.max(most, writes)),
    betweenSets: deviation(Float64Array.from(rows, (row) => sum(row) / row.length)) / mean,
    withinSets: sum(rows.map(deviation)) / sets / mean,
  };
}

/** What Wang's lifetime formula takes for the worst frame's writes: the mean plus about one deviation. */
export function variationWrites(mean: number, betweenSets: number, withinSets: number): number {
  return mean * (1 + betweenSets + withinSets);
}

/** With `sets`, every set has the same total and keeps its shape; with `frames`, every frame has the same wear. */
export type Leveling = 'none' | 'sets' | 'frames';

/** The same total, over the frames that are not lost. */
export function leveled(
  wear: Float64Array,
  sets: number,
  leveling: Leveling,
  isLost: (frame: number) => boolean = () => false,
): Float64Array {
  if (leveling === 'none') return wear;
  const total = sum(wear);
  const result = wear.map((_, frame) => (isLost(frame) ? 0 : 1));
  if (leveling === 'frames') return scale(result, total);
  const rows = rowsOf(result, sets);
  const share = total / rows.filter((row) => row.includes(1)).length;
  rowsOf(wear, sets).forEach((row, set) => {
    if (sum(row) > 0) rows[set].set(row);
    scale(rows[set], share);
  });
  return result;
}

function scale(values: Float64Array, total: number): Float64Array {
  const present = sum(values);
  for (let at = 0; present > 0 && at < values.length; at++) values[at] *= total / present;
  return values;
}

function rowsOf(wear: Float64Array, sets: number): Float64Array[] {
  const ways = wear.length / sets;
  return range(sets).map((set) => wear.subarray(set * ways, (set + 1) * ways));
}

/** The sample standard deviation; 0 for one value. Measured from the first value, so that equal values give exactly 0. */
function deviation(values: Float64Array): number {
  if (values.length < 2) return 0;
  let [total, squares] = [0, 0];
  for (const value of values) total += value - values[0];
  const mean = values[0] + total / values.length;
  for (const value of values) squares += (value - mean) * (value - mean);
  return Math.sqrt(squares / (values.length - 1));
}
