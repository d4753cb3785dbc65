/** Clustering: a random multiplier, of mean 1, on the defect density. Given the multiplier, defects are Poisson. */
import { poissonAtLeast, poissonMass } from '../../../shared/numerics/discrete.js';
import { gamma, poisson } from '../../../shared/random/distributions.js';
import type { Random } from '../../../shared/random/random.js';
import { negativeBinomialLaw, poissonLaw, type CountLaw } from './count-law.js';

type OfMultiplier = (multiplier: number) => number;

export interface Density {
  draw(random: Random): number;
  /** The expectation of a bounded, smooth function of the multiplier, to about 11 digits. */
  average(value: OfMultiplier): number;
  /** The law of the defects in a region that shares one multiplier and has `mean` of them on average. */
  counts(mean: number): CountLaw;
}

export const DENSITY_KINDS = ['none', 'gamma', 'triangular', 'uniform'] as const;

export interface DensitySpec {
  readonly kind: (typeof DENSITY_KINDS)[number];
  /** Used by `gamma` only. */
  readonly alpha: number;
}

const EVEN: Density = { draw: () => 1, average: (value) => value(1), counts: poissonLaw };

const UNIFORM = bounded(
  (random) => 2 * random.uniform(),
  (value, near) => (value(near) + value(2 - near)) / 2,
);

const TRIANGULAR = bounded(
  (random) => random.uniform() + random.uniform(),
  (value, near) => near * (value(near) + value(2 - near)),
);

/** No clustering when `spec` is left out. */
export function densityOf(spec?: DensitySpec): Density {
  if (!spec) return EVEN;
  return { none: EVEN, gamma: gammaDensity(spec.alpha), triangular: TRIANGULAR, uniform: UNIFORM }[spec.kind];
}

function gammaDensity(alpha: number): Density {
  const width = Math.min(1, 1 / Math.sqrt(alpha));
  // This change of variable makes both tails fall doubly exponentially, however small alpha is.
  const logMultiplier = (at: number): number => width * (at - Math.expm1(-at));
  const logWeight = (at: number): number => alpha * (logMultiplier(at) - Math.expm1(logMultiplier(at)));
  const end = (direction: number): number => {
    let at = direction;
    while (logWeight(at) > -80) at += direction;
    return at;
  };
  return {
    draw: (random) => gamma(random, alpha) / alpha,
    average: (value) =>
      weightedMean(
        (at) => value(Math.exp(logMultiplier(at))),
        (at) => Math.exp(logWeight(at)) * (1 + Math.exp(-at)),
        end(-1),
        end(1),
      ),
    counts: (mean) => negativeBinomialLaw(mean, alpha),
  };
}

/** A law on (0, 2) that is symmetric about 1. `folded` is the integrand on (0, 1), with the upper half folded in. */
function bounded(draw: Density['draw'], folded: (value: OfMultiplier, near: number) => number): Density {
  // The tanh-sinh rule, whose points crowd at both ends.
  const near = (at: number): number => 1 / (1 + Math.exp(-Math.PI * Math.sinh(at)));
  const average: Density['average'] = (value) =>
    weightedMean(
      (at) => folded(value, near(at)),
      (at) => Math.cosh(at) * near(at) * near(-at),
      -4,
      4,
    );
  const counts = (mean: number): CountLaw => ({
    mean,
    mass: (count) => average((multiplier) => poissonMass(count, mean * multiplier)),
    above: (count) => average((multiplier) => poissonAtLeast(count + 1, mean * multiplier)),
    draw: (random) => poisson(random, mean * draw(random)),
    thinned: (share) => counts(mean * share),
  });
  return { draw, average, counts };
}

/** The trapezoid rule, with the step halved until it settles. The weight must vanish at both ends. */
function weightedMean(value: OfMultiplier, weight: OfMultiplier, from: number, to: number): number {
  let weighted = 0;
  let total = 0;
  const add = (first: number, stride: number): number => {
    for (let at = first; at < to; at += stride) {
      const share = weight(at);
      if (share > 0) weighted += share * value(at);
      total += share;
    }
    return weighted / total;
  };
  let mean = add(from, 1 / 16);
  let settled = 0;
  // A sharp step can leave the sum unchanged by one halving, so two are asked for.
  for (let step = 1 / 16; settled < 2 && step > 2 ** -13; step /= 2) {
    const finer = add(from + step / 2, step);
    settled = Math.abs(finer - mean) <= 1e-10 * Math.abs(finer) + 1e-30 ? settled + 1 : 0;
    mean = finer;
  }
  return mean;
}
