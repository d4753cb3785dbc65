/** Curves, breakdowns and quantiles, from the series of a tally. */
import type { Estimand, Series } from '../model.js';
import { sum } from '../numerics/arrays.js';
import { square } from '../numerics/power.js';
import { measureBreakdown } from './breakdown.js';
import { eventEnds } from './event-interval.js';
import { criticalValue, effectiveEnds, type Ends } from './intervals.js';
import { measureMeanCurve } from './mean-curve.js';
import type { Moments, Sample, StratumMoments } from './sample.js';
import { isCertain, largestEvent, unseenAllowance, widen, type Step } from './unseen.js';
import type { Measure } from './measure.js';

export interface CellEstimate extends Ends {
  value: number;
}

type Histogram = Extract<Series, { kind: 'cumulative' | 'survival' }>;

/** One estimate per cell. The intervals hold cell by cell, not for the whole curve at once. */
export function measureSeries(sample: Sample, index: number, scheme: number, alpha: number): CellEstimate[] {
  const series = sample.layout.plan.series[index];
  const cell = (_: unknown, position: number): Moments => cellRange(sample, index, scheme, position, position);
  switch (series.kind) {
    case 'mean':
      return measureMeanCurve(sample, series.unit, series.x.map(cell), alpha);
    case 'breakdown':
      return measureBreakdown(sample, series, series.categories.map(cell), scheme, alpha);
    case 'cumulative':
      return runningShares(sample, series, scheme, alpha);
    case 'survival':
      return runningShares(sample, series, scheme, alpha).map(({ value, low, high }) => ({
        value: 1 - value,
        low: 1 - high,
        high: 1 - low,
      }));
  }
}

/** The interval holds the grid values at which the running share cannot be told from `level`, out to whole cells. */
export function measureQuantile(
  sample: Sample,
  estimand: Extract<Estimand, { kind: 'quantile' }>,
  scheme: number,
  alpha: number,
): Measure {
  const series = sample.layout.plan.series.find((candidate) => candidate.name === estimand.series);
  if (series?.kind !== 'cumulative' && series?.kind !== 'survival') {
    throw new Error(`a quantile needs a cumulative series, and "${estimand.series}" is none`);
  }
  const { x } = series;
  const shares = runningShares(sample, series, scheme, alpha);
  const reaching = (end: keyof CellEstimate): number => shares.findIndex((share) => share[end] >= estimand.level);
  const [first, middle, last] = [reaching('high'), reaching('value'), reaching('low')];
  const low = first < 0 ? x[x.length - 1] : first === 0 ? -Infinity : x[first - 1];
  const high = last < 0 ? Infinity : x[last];
  const common = { low, high, degrees: Infinity, method: sample.method };
  if (middle <= 0) {
    const bound = middle < 0 ? 'lower' : 'upper';
    return { ...common, value: NaN, variance: NaN, bound, censored: true, note: 'beyond the grid' };
  }
  const [before, after] = [shares[middle - 1].value, shares[middle].value];
  const value = x[middle - 1] + ((x[middle] - x[middle - 1]) * (estimand.level - before)) / (after - before);
  return { ...common, value, variance: square((high - low) / (2 * criticalValue(alpha, Infinity))) };
}

/** Right for a range of several cells only when a trial adds to at most one of them. */
function cellRange(sample: Sample, series: number, scheme: number, first: number, last: number): Moments {
  const start = sample.layout.seriesCell(scheme, series, first);
  return sample.moments((cells) => {
    let total = 0;
    let squares = 0;
    for (let cell = start; cell <= start + 2 * (last - first); cell += 2) {
      total += cells[cell];
      squares += cells[cell + 1];
    }
    return { total, squares };
  });
}

function runningShares(sample: Sample, series: Histogram, scheme: number, alpha: number): CellEstimate[] {
  const { neglectedWeight, series: all } = sample.layout.plan;
  const { event = '', over } = series;
  const options = {
    alpha,
    share: true,
    neglectedWeight,
    isCertain: (part: StratumMoments) => isCertain(part, scheme, event),
    eventSize: (part: StratumMoments) => largestEvent(part, scheme, event),
  };
  const among = over && sample.combine(sample.layout.group(over), [[scheme, 1]]);
  // A stratum in which no trial can be counted hides nothing.
  const unseenEvent: Step = (part) =>
    options.isCertain(part) || (among && isCertain(part, scheme, over) && among.parts[part.index].mean === 0)
      ? 0
      : options.eventSize(part);
  return series.x.map((_, position) => {
    const running = cellRange(sample, all.indexOf(series), scheme, 0, position);
    return among
      ? conditionalShare(running, among, unseenEvent, alpha)
      : { value: running.value, ...eventEnds(running, options) };
  });
}

function conditionalShare(running: Moments, among: Moments, unseenEvent: Step, alpha: number): CellEstimate {
  if (among.value === 0) return { value: NaN, low: 0, high: 1 };
  const value = running.value / among.value;
  // Whatever is counted is also in the denominator, so their product equals the numerator's square.
  const variance = sum(
    running.parts.map(({ stratum, trials, mean, variance: own }, index) => {
      if (trials < 2) return 0;
      const other = among.parts[index];
      const covariance = own + (mean * (mean - other.mean) * trials) / (trials - 1);
      return (
        (square(stratum.weight) * Math.max(0, own - 2 * value * covariance + square(value) * other.variance)) / trials
      );
    }),
  );
  const seen = effectiveEnds(value, value < 1 ? variance / square(among.value) : 0, 1, alpha, among.degrees);
  const allowance = (isFlat: (part: StratumMoments) => boolean): number =>
    unseenAllowance(running.parts.filter(isFlat), alpha, unseenEvent) / among.value;
  const down = allowance(({ mean, index }) => mean >= (1 - 1e-12) * among.parts[index].mean);
  const { low, high } = widen(
    value,
    seen,
    down,
    allowance(({ mean }) => mean === 0),
  );
  return { value, low: Math.max(0, low), high: Math.min(1, high) };
}
