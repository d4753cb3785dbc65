/** The laws of a number of defects. Tails are computed directly, so a small one keeps its relative accuracy. */
import { range, sum } from '../../../shared/numerics/arrays.js';
import { binomialMass, poissonAtLeast, poissonMass } from '../../../shared/numerics/discrete.js';
import { betainc, gammaln } from '../../../shared/numerics/special.js';
import { gamma, poisson, WeightedChoice } from '../../../shared/random/distributions.js';
import type { Random } from '../../../shared/random/random.js';

export interface CountLaw {
  readonly mean: number;
  /** P(N = count). */
  mass(count: number): number;
  /** P(N > count). */
  above(count: number): number;
  draw(random: Random): number;
  /** The law of what is left when each defect is kept with probability `share`: the lethal ones, say. */
  thinned(share: number): CountLaw;
}

export function poissonLaw(mean: number): CountLaw {
  return {
    mean,
    mass: (count) => poissonMass(count, mean),
    above: (count) => poissonAtLeast(count + 1, mean),
    draw: (random) => poisson(random, mean),
    thinned: (share) => poissonLaw(mean * share),
  };
}

/** A Poisson count whose mean is scaled by a gamma draw of shape `alpha` and mean 1. */
export function negativeBinomialLaw(mean: number, alpha: number): CountLaw {
  if (mean === 0) return poissonLaw(0);
  const spread = Math.log1p(mean / alpha);
  return {
    mean,
    mass: (count) =>
      Math.exp(logRisingRatio(alpha, count) + count * Math.log(mean) - gammaln(count + 1) - (count + alpha) * spread),
    above: (count) => (count < 0 ? 1 : betainc(mean / (alpha + mean), count + 1, alpha)),
    draw: (random) => poisson(random, (mean * gamma(random, alpha)) / alpha),
    thinned: (share) => negativeBinomialLaw(mean * share, alpha),
  };
}

/** `weights[k]` is in proportion to the chance of k defects. */
export function tableLaw(weights: readonly number[]): CountLaw {
  const total = sum(weights);
  const masses = weights.map((weight) => weight / total);
  const tails = new Float64Array(masses.length);
  for (let count = masses.length - 2; count >= 0; count--) tails[count] = tails[count + 1] + masses[count + 1];
  const choice = new WeightedChoice(masses);
  return {
    mean: sum(tails),
    mass: (count) => masses[count] ?? 0,
    above: (count) => (count < 0 ? 1 : (tails[count] ?? 0)),
    draw: (random) => choice.draw(random),
    thinned: (share) =>
      tableLaw(
        range(masses.length).map((kept) =>
          sum(masses.map((mass, count) => (mass > 0 && count >= kept ? mass * binomialMass(kept, count, share) : 0))),
        ),
      ),
  };
}

/** Always `fixed` defects. */
export function fixedLaw(fixed: number): CountLaw {
  return {
    mean: fixed,
    mass: (count) => (count === fixed ? 1 : 0),
    above: (count) => (count < fixed ? 1 : 0),
    draw: () => fixed,
    thinned: (share) => tableLaw(range(fixed + 1).map((kept) => binomialMass(kept, fixed, share))),
  };
}

/** ln(Γ(alpha + count) / (Γ(alpha) alpha^count)). Stirling's series takes over where the log-gammas would cancel. */
function logRisingRatio(alpha: number, count: number): number {
  if (alpha < 2000) return gammaln(alpha + count) - gammaln(alpha) - count * Math.log(alpha);
  return (alpha + count - 0.5) * Math.log1p(count / alpha) - count - count / (12 * alpha * (alpha + count));
}
