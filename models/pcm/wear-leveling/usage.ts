/** How evenly a life's writes fell. */
import { seriesHandles } from '../../../shared/declare.js';
import { range, sum } from '../../../shared/numerics/arrays.js';
import { square } from '../../../shared/numerics/power.js';

const BINS_PER_MEAN = 20;
const BINS = 3 * BINS_PER_MEAN + 1;

export const SERIES = [
  {
    kind: 'mean',
    name: 'usageHistogram',
    label: 'frames at the end, by usage; the last bin holds all above it',
    unit: 'share',
    axis: { label: 'usage over the mean', unit: 'ratio' },
    x: range(BINS).map((bin) => bin / BINS_PER_MEAN),
  },
] as const;
export const SeriesAt = seriesHandles(SERIES);

export function unevenness(usage: Float64Array): { l2: number; linf: number; maxOverMean: number } {
  const total = sum(usage);
  const mean = total / usage.length;
  let [squares, linf, most] = [0, 0, 0];
  for (const used of usage) {
    squares += square(used - mean);
    linf = Math.max(linf, Math.abs(used - mean));
    most = Math.max(most, used);
  }
  return total > 0
    ? { l2: Math.sqrt(squares / usage.length) / total, linf, maxOverMean: most / mean }
    : { l2: 0, linf, maxOverMean: 1 };
}

export function histogram(usage: Float64Array): Float64Array {
  const scale = (BINS_PER_MEAN * usage.length) / sum(usage);
  const counts = new Float64Array(BINS);
  for (const used of usage) counts[used > 0 ? Math.min(BINS - 1, Math.round(used * scale)) : 0]++;
  return counts.map((count) => count / usage.length);
}
