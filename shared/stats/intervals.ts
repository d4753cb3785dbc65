/** Intervals from a value and its variance. `alpha` is 1 - confidence, split evenly between the two ends. */
import { normalCdf, normalQuantile } from '../numerics/normal.js';
import { square } from '../numerics/power.js';
import { betainc, betaincinv } from '../numerics/special.js';

export interface Ends {
  low: number;
  high: number;
}

/** Below this many events (or non-events) Wilson's interval covers too rarely, and Clopper-Pearson's takes over. */
const FEW_EVENTS = 10;
/** Past this, Student's law equals the normal one to five digits. */
const MANY_DEGREES = 1e5;
/** Past this many trials per event the binomial is Poisson to six digits, and the inverse beta loses accuracy. */
const POISSON_TRIALS = 1e7;

export function criticalValue(alpha: number, degrees: number): number {
  if (degrees > MANY_DEGREES) return -normalQuantile(alpha / 2);
  const x = betaincinv(alpha, degrees / 2, 0.5);
  return Math.sqrt((degrees * (1 - x)) / x);
}

export function twoSidedP(statistic: number, degrees: number): number {
  if (degrees > MANY_DEGREES) return 2 * normalCdf(-Math.abs(statistic));
  return betainc(degrees / (degrees + statistic * statistic), degrees / 2, 0.5);
}

/** The largest probability that `trials` trials could have missed altogether. */
export function unseenShare(trials: number, alpha: number): number {
  return trials === 0 ? 1 : -Math.expm1(Math.log(alpha / 2) / trials);
}

/** Events and trials may be effective numbers, and so need not be whole. */
export function binomialEnds(events: number, trials: number, alpha: number, degrees = Infinity): Ends {
  if (events > trials / 2) {
    const mirrored = binomialEnds(Math.max(0, trials - events), trials, alpha, degrees);
    return { low: 1 - mirrored.high, high: 1 - mirrored.low };
  }
  if (events === 0) return { low: 0, high: unseenShare(trials, alpha) };
  if (events < FEW_EVENTS) return clopperPearson(events, trials, alpha);
  const squared = square(criticalValue(alpha, degrees));
  const centre = events + squared / 2;
  const halfWidth = Math.sqrt(squared * (events * (1 - events / trials) + squared / 4));
  return { low: (centre - halfWidth) / (trials + squared), high: (centre + halfWidth) / (trials + squared) };
}

function clopperPearson(events: number, trials: number, alpha: number): Ends {
  const used = Math.min(trials, POISSON_TRIALS);
  return {
    low: (betaincinv(alpha / 2, events, used - events + 1) * used) / trials,
    high: (betaincinv(1 - alpha / 2, events + 1, used - events) * used) / trials,
  };
}

/**
 * For a weighted mean of rare events: the binomial interval at the number of plain trials that would give the same
 * variance (Korn and Graubard). It keeps the skew that a normal interval misses. `ceiling` may be Infinity.
 */
export function effectiveEnds(value: number, variance: number, ceiling: number, alpha: number, degrees: number): Ends {
  if (variance === 0 || value <= 0) return { low: value, high: value };
  const top = value < ceiling && Number.isFinite(ceiling) ? ceiling : value * POISSON_TRIALS;
  const trials = (value * (top - value)) / variance;
  const { low, high } = binomialEnds((value / top) * trials, trials, alpha, degrees);
  return { low: low * top, high: high * top };
}

export interface RatioMoments {
  numerator: number;
  denominator: number;
  /** The variance of numerator - ratio x denominator, at the estimated ratio. */
  residualVariance: number;
  denominatorVariance: number;
  /** The covariance of that residual with the denominator. */
  residualCovariance: number;
}

/** Fieller's interval. Both ends are open when the denominator cannot be told from 0. */
export function fiellerEnds(moments: RatioMoments, critical: number): Ends {
  const squared = critical * critical;
  const lead = square(moments.denominator) - squared * moments.denominatorVariance;
  if (!(lead > 0)) return { low: -Infinity, high: Infinity };
  const shift = -squared * moments.residualCovariance;
  const halfWidth = Math.sqrt(shift * shift + lead * squared * moments.residualVariance);
  const ratio = moments.numerator / moments.denominator;
  return { low: ratio + (shift - halfWidth) / lead, high: ratio + (shift + halfWidth) / lead };
}
