/** One scheme's metric over the draws: the spread that the inputs cause, and each input's share of it. */
import { isShare, NOISY, type Spread } from '../../shared/answers.js';
import type { DrawnInput } from '../../shared/campaign/questions/plan.js';
import { range, sum } from '../../shared/numerics/arrays.js';
import { square } from '../../shared/numerics/power.js';
import type { Measure } from '../../shared/stats/measure.js';
import { dot, type ResponseFitter } from './response.js';
import { meanOf, quantileOf, withError, type Figure } from './statistics.js';

/** Up to this share of the draws may be rough guesses, and the rest still be analysed as usual. */
export const FEW_DRAWS = 0.1;
/** On the log scale, a draw that saw no event counts as half of one. The 95% bound on a count of 0 is 3.7 events. */
const HALF_EVENT = 0.5 / 3.7;
/** The variance of the logarithm of such a guess. */
const UNSEEN_VARIANCE = 1;
/** By Markov's inequality, at most 5% of the draws lie above this many times their mean. */
const MOST_OVER_MEAN = 20;
/** A term of up to about this many times a coefficient's variance passes for chance, and is missing from the fit. */
const MISSED_TERM = 12;

/**
 * Against a limit, values must have the inputs' spread, so they keep some noise in place of what the fit misses. That would
 * let a slightly worse design win some draws, so rivals are ranked on each draw's best guess, whose error is larger.
 */
export type Use = 'limit' | 'ranking';
/** -1 for the least that a value may be, 0 for its estimate, and 1 for the most. */
export type Side = number;

export interface Analysis {
  readonly spread: Spread;
  /** The value at a draw with the sampling noise taken out. */
  valueAt(draw: number, side: Side, use: Use): number;
  /** By input. Empty when the inputs do not move the metric, or the trials only bound it. */
  readonly shares: Record<string, { share: number; stderr: number }>;
}

/** The draws on the scale that their variance is shared out on, with the variance of each one's sampling noise. */
export function scaled(measures: readonly Measure[]): { scale: Spread['scale']; observed: number[]; noise: number[] } {
  const unseen = measures.filter(isUnseen).length;
  const isLog = unseen <= FEW_DRAWS * measures.length && measures.every((found) => found.value > 0 || isUnseen(found));
  const noise = measures.map((found) => {
    const variance = found.variance || 0;
    return !isLog ? variance : isUnseen(found) ? UNSEEN_VARIANCE : variance / square(found.value);
  });
  const observed = measures.map((found, draw) => {
    if (!isLog) return found.value;
    // The logarithm of a noisy estimate is low by half its variance.
    return isUnseen(found) ? Math.log(HALF_EVENT * found.high) : Math.log(found.value) + noise[draw] / 2;
  });
  return { scale: isLog ? 'log' : 'linear', observed, noise };
}

export function isUnseen({ events, value, high }: Measure): boolean {
  return events === 0 && value === 0 && high > 0 && high < Infinity;
}

/** A yield's counterpart of an unseen event: every trial succeeded. */
export function isFlawless({ events, value, low, high }: Measure): boolean {
  return events !== undefined && value === 1 && high === 1 && low < 1;
}

export function hasUnknownError({ method, low, high }: Measure): boolean {
  return method === 'approximate' && high - low === Infinity;
}

export function analyse(
  measures: readonly Measure[],
  unit: string,
  inputs: readonly DrawnInput[],
  fitter: ResponseFitter,
): Analysis {
  const count = measures.length;
  const estimates = measures.map(({ value }) => value);
  const [unseen, flawless] = [isUnseen, isFlawless].map((holds) => measures.filter(holds).length);
  // The draws that saw nothing bound their mean together, far more tightly than each does alone.
  const widths = measures.map((found) => (isUnseen(found) || isFlawless(found) ? found.high - found.low : 0));
  const pooledBound = meanOf(widths) / count;
  if (unseen === count || flawless === count) {
    const bound = unseen > 0 ? 'upper' : 'lower';
    const bounds = measures.map(({ low, high }) => (unseen > 0 ? high : low));
    const note = `no draw saw ${unseen > 0 ? 'an event' : 'a failure'}, so these are the spread of its ${bound} bound`;
    return {
      spread: { ...figuresOf(bounds, bounds), scale: 'linear', noiseShare: 1, bound, note },
      valueAt: (draw, side) =>
        estimates[draw] + (side === (unseen > 0 ? 1 : -1) ? side * MOST_OVER_MEAN * pooledBound : 0),
      shares: {},
    };
  }
  const { scale, observed, noise } = scaled(measures);
  const { fitted, mainEffects, interactions, residualVariance } = fitter.fit(observed);
  const meanNoise = meanOf(noise);
  const unexplained = Math.max(0, residualVariance - meanNoise);
  const isPositive = measures.every(({ value }) => value >= 0);
  const ceiling = isShare(unit) && measures.every(({ value }) => value <= 1) ? 1 : Infinity;
  // What the fit leaves is shrunk until its variance is that of the inputs' part alone.
  const kept = meanNoise > 0 ? Math.sqrt(unexplained / (unexplained + meanNoise)) : 1;
  const smoothed = (draw: number, share: number): number => {
    if (meanNoise === 0 || measures[draw].low === measures[draw].high) return estimates[draw];
    const smooth = fitted[draw] + share * (observed[draw] - fitted[draw]);
    return Math.min(ceiling, scale === 'log' ? Math.exp(smooth) : isPositive ? Math.max(0, smooth) : smooth);
  };
  const values = range(count).map((draw) => smoothed(draw, kept));

  const variances = mainEffects.map((effect) => dot(effect, effect) / count);
  const total = sum(variances) + sum(interactions.map(({ variance }) => variance)) + unexplained;
  const isMoved = total > square(1e-12 * meanOf(observed)) && variances.some((variance) => variance > 0);
  let next = 0;
  const shares = inputs.map(({ key, variables }) => {
    const own = variables.map(() => next++);
    const within = interactions.filter((pair) => pair.variables.every((variable) => own.includes(variable)));
    const share =
      (sum(own.map((variable) => variances[variable])) + sum(within.map(({ variance }) => variance))) / total;
    const left = residualVariance / total;
    // From what the fit leaves, through each coefficient and the total; then from the draws' own unevenness.
    const variance = (4 * share * (1 - share) * left + 2 * square(share * left)) / count + square((10 * left) / count);
    return [key, { share, stderr: Math.sqrt(variance + (9 * share * (1 - share)) / square(count)) }] as const;
  });

  const figures = figuresOf(values, estimates);
  const noiseShare = meanNoise > 0 ? meanNoise / (meanNoise + total) : 0;
  // The inputs' variance is then a small difference of two large ones. This is the error of its root.
  const spreadError =
    noiseShare > NOISY ? (Math.sqrt(total + meanNoise * Math.sqrt(8 / count)) - Math.sqrt(total)) / 2 : 0;
  // Leaving some draws out does not show the fit's own error, which grows towards the tails.
  const onScale = (value: number): number => (scale === 'log' ? Math.log(value) : value);
  const errorAt = (value: number, ownVariance = 0): number => {
    // Where no input shows through the noise, any draw may lie in a tail.
    const leverage = 1 + (isMoved ? square(onScale(value) - onScale(figures.median)) / total : 4);
    const variance = (leverage * meanNoise) / count + leverage * square(spreadError) + ownVariance;
    return Math.hypot(Math.sqrt(variance) * (scale === 'log' ? value : 1), pooledBound);
  };
  const [median, low, high] = (['median', 'low', 'high'] as const).map((figure) =>
    Math.hypot(figures.stderr[figure], errorAt(figures[figure])),
  );
  const stderr = { ...figures.stderr, median, low, high };
  const bounded = measures.filter((found) => found.bound && !isUnseen(found) && !isFlawless(found));
  const notes = [
    unseen > 0 && `${unseen} of ${count} draws saw no event, so the low end is only a guess`,
    flawless > 0 && `${flawless} of ${count} draws saw no failure, so the high end is only a guess`,
    bounded.length > 0 && `${bounded.length} of ${count} draws give only a bound`,
    measures.some(hasUnknownError) && 'the metric is an approximation of unknown error',
  ].filter(Boolean);
  const spread: Spread = {
    ...figures,
    stderr,
    scale,
    noiseShare,
    ...(bounded.length > 0 && { bound: bounded[0].bound }),
    ...(notes.length > 0 && { note: notes.join('; ') }),
  };
  const valueAt: Analysis['valueAt'] = (draw, side, use) => {
    const value = use === 'limit' ? values[draw] : smoothed(draw, square(kept));
    if (side === 0 || measures[draw].low === measures[draw].high) return value;
    // A missed term's size is a bound, which two of its standard errors make up.
    const missed = (MISSED_TERM * Math.max(meanNoise, noise[draw])) / count / 4;
    const ownVariance = use === 'limit' ? 0 : square(kept) * noise[draw] + missed;
    return value + side * 2 * errorAt(value, ownVariance);
  };
  // What moves a life that the horizon cuts short need not be what moves the life.
  const isCutShort = bounded.filter(({ method }) => method !== 'bound').length > FEW_DRAWS * count;
  return { spread, valueAt, shares: isMoved && !isCutShort ? Object.fromEntries(shares) : {} };
}

/** The mean is that of the estimates as they are, since their noise averages out. */
function figuresOf(values: readonly number[], estimates: readonly number[]): Omit<Spread, 'scale' | 'noiseShare'> {
  const at = (level: number): Figure => withError(values, (some) => quantileOf(some, level));
  const [mean, median, low, high] = [withError(estimates, meanOf), at(0.5), at(0.025), at(0.975)];
  return {
    mean: mean.value,
    median: median.value,
    low: low.value,
    high: high.value,
    stderr: { mean: mean.stderr, median: median.stderr, low: low.stderr, high: high.stderr },
  };
}
