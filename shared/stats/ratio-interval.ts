import { pow, square } from '../numerics/power.js';
import type { Ends } from './intervals.js';
import type { Difference, Measure } from './measure.js';

/**
 * Fieller's interval, with each side's spread read from its own interval (the MOVER method), so that few events, none,
 * and a closed form's error all carry over. It reaches across 1 only when the difference's interval holds 0.
 */
export function ratioEnds(first: Measure, second: Measure, difference: Difference): Ends {
  const { correlation, allowance = { low: 0, high: 0 } } = difference;
  if (correlation === -1 || first.value < 0 || second.value < 0) return corners(first, second);
  if (difference.variance === 0 && first.value === second.value && first.low > 0 && second.low > 0) {
    // The schemes agreed in every trial, so all that is uncertain is a difference not yet seen.
    return { low: 1 / (1 - difference.low / first.low), high: 1 + difference.high / second.low };
  }
  const value = first.value / second.value;
  const arm = (top: number, bottom: number, side: 1 | -1): number => {
    // The intervals of small counts are too lopsided to cancel as their correlation says.
    const fall = side > 0 ? bottom / second.value : top / first.value;
    const linked = difference.allowance && correlation > 0 ? correlation * Math.max(0, 1 - pow(fall, 4)) : correlation;
    const lead = square(second.value) - square(bottom);
    const slope = side * (value * bottom - linked * top) * bottom;
    const residual = square(top - value * bottom) + 2 * (1 - linked) * value * top * bottom;
    const divisor = Math.sqrt(square(slope) + lead * residual) - slope;
    return residual === 0 ? 0 : divisor > 0 ? residual / divisor : Infinity;
  };
  // The more the two intervals cancel, the more is left to the few trials that differ.
  const share = Math.max(0, correlation) / second.value;
  const down = arm(first.value - first.low, second.high - second.value, -1) + share * allowance.low;
  const up = arm(first.high - first.value, second.value - second.low, 1) + share * allowance.high;
  const low = Math.max(first.low >= 0 ? 0 : -Infinity, value - down);
  const high = second.low > 0 ? value + up : Infinity;
  // Where the two own intervals leave the sign open and the paired difference does not, that difference bounds the ratio.
  const byDifference = (end: number): number => 1 + end / second.high;
  return {
    low: difference.low > 0 ? (low > 1 ? low : byDifference(difference.low)) : Math.min(1, low),
    high: difference.high < 0 ? (high < 1 ? high : Math.max(value, byDifference(difference.high))) : Math.max(1, high),
  };
}

/** The extremes of the two intervals. */
function corners(first: Measure, second: Measure): Ends {
  if (!(second.low > 0 || second.high < 0)) {
    const positive = first.low >= 0 && second.low === 0;
    return { low: positive ? first.low / second.high : -Infinity, high: Infinity };
  }
  const ratios = [first.low, first.high]
    .flatMap((top) => [top / second.low, top / second.high])
    .filter((ratio) => !Number.isNaN(ratio));
  return ratios.length > 0 ? { low: Math.min(...ratios), high: Math.max(...ratios) } : { low: NaN, high: NaN };
}
