/** Binomial and Poisson laws whose tails keep their relative accuracy: a small tail is summed, never 1 - the rest. */
import { gammaln } from './special.js';

/** From this count on, five terms of Stirling's series are good to the last digit. */
const STIRLING_FROM = 16;

export function logChoose(total: number, chosen: number): number {
  if (chosen < 0 || chosen > total) return -Infinity;
  const fewer = Math.min(chosen, total - chosen);
  if (fewer > 64) return gammaln(total + 1) - gammaln(chosen + 1) - gammaln(total - chosen + 1);
  // The difference of two huge log-gammas would lose the digits of a short product.
  let sum = 0;
  for (let index = 1; index <= fewer; index++) sum += Math.log((total - fewer + index) / index);
  return sum;
}

export function binomialMass(count: number, trials: number, probability: number): number {
  if (probability <= 0 || probability >= 1) return count === (probability <= 0 ? 0 : trials) ? 1 : 0;
  const rest = trials - count;
  if (Math.min(count, rest) < STIRLING_FROM) {
    return Math.exp(logChoose(trials, count) + count * Math.log(probability) + rest * Math.log1p(-probability));
  }
  // Loader's saddle-point form: the terms of the plain one are huge here, and cancel.
  const excess = count - trials * probability;
  const corrections = stirlingError(trials) - stirlingError(count) - stirlingError(rest);
  const deviances = deviance(count, trials * probability, excess) + deviance(rest, trials * (1 - probability), -excess);
  return Math.exp(corrections - deviances) * Math.sqrt(trials / (2 * Math.PI * count * rest));
}

/** P(X >= count). */
export function binomialAtLeast(count: number, trials: number, probability: number): number {
  if (count <= 0) return 1;
  if (count > trials) return 0;
  if (count <= trials * probability) return 1 - binomialAtMost(count - 1, trials, probability);
  const odds = probability / (1 - probability);
  return sumTerms(
    binomialMass(count, trials, probability),
    (step) => ((trials - count - step) * odds) / (count + step + 1),
  );
}

/** P(X <= count). */
export function binomialAtMost(count: number, trials: number, probability: number): number {
  if (count < 0) return 0;
  if (count >= trials * probability) return 1 - binomialAtLeast(count + 1, trials, probability);
  const odds = (1 - probability) / probability;
  return sumTerms(
    binomialMass(count, trials, probability),
    (step) => ((count - step) * odds) / (trials - count + step + 1),
  );
}

export function poissonMass(count: number, mean: number): number {
  if (mean === 0) return count === 0 ? 1 : 0;
  if (count < STIRLING_FROM) return Math.exp(count * Math.log(mean) - mean - gammaln(count + 1));
  return Math.exp(-stirlingError(count) - deviance(count, mean, count - mean)) / Math.sqrt(2 * Math.PI * count);
}

/** P(X >= count). */
export function poissonAtLeast(count: number, mean: number): number {
  if (count <= 0) return 1;
  if (count <= mean) return 1 - sumTerms(poissonMass(count - 1, mean), (step) => (count - 1 - step) / mean);
  return sumTerms(poissonMass(count, mean), (step) => mean / (count + step + 1));
}

/** 1 - (1 - probability)^count: the chance of at least one among independent units. */
export function anyOf(probability: number, count: number): number {
  return count === 0 ? 0 : -Math.expm1(count * Math.log1p(-Math.min(1, probability)));
}

/** The law of a sum of two counts, where the last cell of each stands for that many or more. */
export function addCapped(first: readonly number[], second: readonly number[]): number[] {
  const last = first.length - 1;
  const total = first.map(() => 0);
  for (let a = 0; a <= last; a++) {
    if (first[a] === 0) continue;
    for (let b = 0; b <= last; b++) total[Math.min(last, a + b)] += first[a] * second[b];
  }
  return total;
}

function sumTerms(first: number, ratio: (step: number) => number): number {
  let sum = 0;
  for (let term = first, step = 0; term > sum * 1e-17; term *= ratio(step++)) sum += term;
  return sum;
}

/** ln(count!) less Stirling's formula for it. */
function stirlingError(count: number): number {
  const square = count * count;
  return (1 / 12 - (1 / 360 - (1 / 1260 - (1 / 1680 - 1 / 1188 / square) / square) / square) / square) / count;
}

/** count ln(count / mean) - excess, where excess is count - mean; by a series where the two nearly cancel. */
function deviance(count: number, mean: number, excess: number): number {
  const ratio = excess / (count + mean);
  if (!(Math.abs(ratio) < 0.1)) return count * Math.log(count / mean) - excess;
  let total = excess * ratio;
  let power = 2 * count * ratio;
  for (let odd = 3; odd < 20; odd += 2) {
    power *= ratio * ratio;
    total += power / odd;
  }
  return total;
}

export function greatestCommonDivisor(first: number, second: number): number {
  return second === 0 ? first : greatestCommonDivisor(second, first % second);
}

export function leastCommonMultiple(first: number, second: number): number {
  return (first * second) / greatestCommonDivisor(first, second);
}
