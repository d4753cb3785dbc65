/**
 * A few trials of a skewed value tend to miss its tail, and then understate both mean and variance. A tally holds two
 * moments only, so skew is read from the coefficient of variation, as if the value were log-normal.
 */
import { square } from '../numerics/power.js';
import type { Ends } from './intervals.js';
import type { Sample, StratumMoments } from './sample.js';
import { unseenAllowance, widen } from './unseen.js';

/** The trial that may be missing lies this many standard deviations out, on the logarithmic scale. */
const TAIL_DEVIATIONS = 3;
/** On the value's own scale. It keeps a signed value whose mean is near 0 from passing for endlessly skewed. */
const MOST_DEVIATIONS = 20;

/** A value with one tail and a hard end, as far as two moments show it. */
export interface Spread {
  /** From the hard end. */
  readonly mean: number;
  /** The standard deviation over that mean. */
  readonly variation: number;
  /** What the model knows of its skewness, where that may be more than the two moments suggest. */
  readonly statedSkewness?: number;
}

export interface Skew {
  /** Of a trial's value, in the stratum where it seems largest. */
  skewness?: number;
  /** The interval before it was widened for the tail, which largely cancels between paired schemes. */
  untailed?: Ends;
}

/** The tail that a stratum's trials may have missed: on which side, and at most how far from their mean. */
export interface Tail {
  spread: Spread;
  side: 1 | -1;
  room: number;
}

/** Widens an interval by the tails of its strata. */
export function withTails<Found extends Ends & { value: number }>(
  found: Found,
  sample: Sample,
  parts: readonly StratumMoments[],
  alpha: number,
  tailOf: (part: StratumMoments) => Tail,
): Found & Skew {
  if (!sample.hasCurrentStatistics) return found;
  const tails = parts.map(tailOf);
  const [down, up] = [-1, 1].map((towards) =>
    unseenAllowance(parts, alpha, ({ index }) => {
      const { spread, side, room } = tails[index];
      return side === towards ? Math.min(room, tailExcess(spread)) : 0;
    }),
  );
  const skewness = Math.max(...tails.map(({ spread }) => skewnessOf(spread)));
  return { ...found, ...widen(found.value, found, down, up), skewness, untailed: { low: found.low, high: found.high } };
}

/** Among the trials that are not 0: that most trials are 0 is the business of the binomial interval. */
export function spreadOfEvents({ mean, variance, trials }: StratumMoments, events: number): Spread {
  if (variance === 0 || mean === 0) return { mean: 0, variation: 0 };
  const meanSquare = square(mean) + (variance * (trials - 1)) / trials;
  const squared = (meanSquare * events) / (square(mean) * trials) - 1;
  return { mean: (Math.abs(mean) * trials) / events, variation: squared > 1e-9 ? Math.sqrt(squared) : 0 };
}

/** Of what a share lacks to 1. */
export function spreadBelowOne({ mean, variance }: StratumMoments): Spread {
  return mean < 1 ? { mean: 1 - mean, variation: Math.sqrt(variance) / (1 - mean) } : { mean: 0, variation: 0 };
}

/** How much further out than a normal law's the tail lies: next to nothing for a value that hardly varies. */
function tailExcess({ mean, variation, statedSkewness = 0 }: Spread): number {
  const logarithm = TAIL_DEVIATIONS * Math.sqrt(Math.log1p(square(variation)));
  // The first Cornish-Fisher term.
  const stated = (variation * statedSkewness * (square(TAIL_DEVIATIONS) - 1)) / 6;
  return mean * Math.min(Math.max(Math.expm1(logarithm) - logarithm, stated), MOST_DEVIATIONS * variation);
}

function skewnessOf({ variation, statedSkewness = 0 }: Spread): number {
  return variation && Math.max(variation * (square(variation) + 3), statedSkewness);
}
