/** Samplers that draw from a keyed stream. All are exact, at any size. */
import type { Random } from './random.js';

/** Failures before the first success; Infinity when `probability` is 0. */
export function geometric(random: Random, probability: number): number {
  return probability > 0 ? Math.floor(random.exponential() / -Math.log1p(-probability)) : Infinity;
}

/** Scale 1, by Marsaglia and Tsang's method. */
export function gamma(random: Random, shape: number): number {
  if (shape < 1) return gamma(random, shape + 1) * Math.exp(-random.exponential() / shape);
  const offset = shape - 1 / 3;
  const slope = 1 / Math.sqrt(9 * offset);
  for (;;) {
    const normal = random.normal();
    const root = 1 + slope * normal;
    if (root <= 0) continue;
    const cube = root * root * root;
    if (-random.exponential() < 0.5 * normal * normal + offset * (1 - cube + Math.log(cube))) return offset * cube;
  }
}

export function beta(random: Random, first: number, second: number): number {
  const part = gamma(random, first);
  return part / (part + gamma(random, second));
}

/** Halves a large problem at an order statistic, so the cost is logarithmic in the mean. */
export function binomial(random: Random, trials: number, probability: number): number {
  if (probability > 0.5) return trials - binomial(random, trials, 1 - probability);
  if (trials * probability > 16) {
    const rank = Math.ceil(trials * probability);
    const split = beta(random, rank, trials - rank + 1);
    return split > probability
      ? binomial(random, rank - 1, probability / split)
      : rank + binomial(random, trials - rank, (probability - split) / (1 - split));
  }
  let successes = 0;
  for (let at = geometric(random, probability); at < trials; at += 1 + geometric(random, probability)) successes++;
  return successes;
}

export function poisson(random: Random, mean: number): number {
  if (mean > 32) {
    const rank = Math.floor(0.875 * mean);
    const arrival = gamma(random, rank);
    return arrival > mean ? binomial(random, rank - 1, mean / arrival) : rank + poisson(random, mean - arrival);
  }
  let count = 0;
  let mass = Math.exp(-mean);
  for (let rest = random.uniform() - mass; rest > 0 && mass > 0; rest -= mass) mass *= mean / ++count;
  return count;
}

/** Draws an index in proportion to its weight, in constant time (Walker's alias method). */
export class WeightedChoice {
  private readonly keep: Float64Array;
  private readonly alias: Int32Array;

  constructor(weights: readonly number[]) {
    const { keep, alias } = aliasTable(weights);
    this.keep = keep;
    this.alias = alias;
  }

  draw(random: Random): number {
    const scaled = random.uniform() * this.keep.length;
    const index = scaled | 0;
    return scaled - index < this.keep[index] ? index : this.alias[index];
  }
}

/** A uniform column is kept with its chance in `keep`, and otherwise gives way to its `alias`. */
export function aliasTable(weights: readonly number[]): { keep: Float64Array; alias: Int32Array } {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const keep = Float64Array.from(weights, (weight) => (weight / total) * weights.length);
  const alias = Int32Array.from(weights.keys());
  const light = [...weights.keys()].filter((index) => keep[index] < 1);
  const heavy = [...weights.keys()].filter((index) => keep[index] >= 1);
  for (let small = light.pop(); small !== undefined && heavy.length > 0; small = light.pop()) {
    const large = heavy[heavy.length - 1];
    alias[small] = large;
    keep[large] -= 1 - keep[small];
    if (keep[large] < 1) light.push(...heavy.splice(-1));
  }
  return { keep, alias };
}
