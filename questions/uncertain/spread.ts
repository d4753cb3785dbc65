/** One scheme's metric over the draws: the spread that the inputs cause, and each input's share of it. */
import { isShare, type Spread } from '../../shared/answers.js';
import type { DrawnInput } from '../../shared/campaign/questions/plan.js';
import { range, sum } from '../../shared/numerics/arrays.js';
import { square } from '../../shared/numerics/power.js';
import type { Measure } from '../../shared/stats/measure.js';
import { dot, type ResponseFitter } from './response.js';

/** Consecutive runs of a Sobol sequence are each evenly spread, so leaving one out at a time shows a figure's error. */
const RUNS = 8;
/** Up to this share of the draws may have seen no event, and count as half of one on the log scale. */
const MOST_UNSEEN = 0.1;
/** The 95% bound on a count of 0 is 3.7 events. */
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

export interface Analysis {
  readonly spread: Spread;
  /** The value at a draw with the sampling noise taken out, and moved by `shift` of its standard errors. */
  valueAt(draw: number, shift: number, use: Use): number;
  /** By input. Empty when the inputs do not move the metric. */
  readonly shares: Record<string, { share: number; stderr: number }>;
}

/** The draws on the scale that their variance is shared out on, with the variance of each one's sampling noise. */
export function scaled(measures: readonly Measure[]): { scale: Spread['scale']; observed: number[]; noise: number[] } {
  const unseen = measures.filter(isUnseen).length;
  const isLog =
    unseen <= MOST_UNSEEN * measures.length && measures.every((found) => found.value > 0 || isUnseen(found));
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
      valueAt: (draw, shift) => estimates[draw] + shift * MOST_OVER_MEAN * pooledBound,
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
  // Leaving some draws out does not show the fit's own error, which grows towards the tails.
  const onScale = (value: number): number => (scale === 'log' ? Math.log(value) : value);
  const errorAt = (value: number, ownVariance = 0): number => {
    const leverage = 1 + (isMoved ? square(onScale(value) - onScale(figures.median)) / total : 0);
    return Math.hypot(
      Math.sqrt((leverage * meanNoise) / count + ownVariance) * (scale === 'log' ? value : 1),
      pooledBound,
    );
  };
  const [median, low, high] = (['median', 'low', 'high'] as const).map((figure) =>
    Math.hypot(figures.stderr[figure], errorAt(figures[figure])),
  );
  const stderr = { ...figures.stderr, median, low, high };
  const bounded = measures.filter((found) => found.bound && !isUnseen(found) && !isFlawless(found));
  const unknown = measures.filter(({ method, low, high }) => method === 'approximate' && high - low === Infinity);
  const notes = [
    unseen > 0 && `${unseen} of ${count} draws saw no event, so the low end is only a guess`,
    flawless > 0 && `${flawless} of ${count} draws saw no failure, so the high end is only a guess`,
    bounded.length > 0 && `${bounded.length} of ${count} draws give only a bound`,
    unknown.length > 0 && 'the metric is an approximation of unknown error',
  ].filter(Boolean);
  const spread: Spread = {
    ...figures,
    stderr,
    scale,
    noiseShare: meanNoise > 0 ? meanNoise / (meanNoise + total) : 0,
    ...(bounded.length > 0 && { bound: bounded[0].bound }),
    ...(notes.length > 0 && { note: notes.join('; ') }),
  };
  const valueAt: Analysis['valueAt'] = (draw, shift, use) => {
    if (use === 'limit') return values[draw] + (shift && shift * errorAt(values[draw]));
    const guess = smoothed(draw, square(kept));
    return guess + (shift && shift * errorAt(guess, square(kept) * noise[draw] + (MISSED_TERM * meanNoise) / count));
  };
  return { spread, valueAt, shares: isMoved ? Object.fromEntries(shares) : {} };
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
