/**
 * How a metric follows its inputs: a sum of functions of one input and products of two, chosen one at a time for as long
 * as each explains more than chance would. The functions are orthonormal under the inputs' own distributions, so each
 * term belongs to one input or to an interaction (a sparse polynomial chaos expansion).
 */
import type { Variable } from '../../shared/campaign/questions/plan.js';
import { range, sum } from '../../shared/numerics/arrays.js';
import { normalQuantile } from '../../shared/numerics/normal.js';

/** Higher Hermite polynomials follow the few draws in the tails, and nothing else. */
const DEGREES = { normal: 3, uniform: 8 };
const PRODUCT_DEGREES = { normal: 2, uniform: 4 };
/** A response that jumps, at a threshold or a whole number, is fitted by steps at this many places. */
const STEPS = 32;
/** A fit that leaves less of the variance than this is complete. */
const NEGLIGIBLE = 1e-5;
const DRAWS_PER_TERM = 6;

interface Term {
  /** One for a main effect, two for an interaction. */
  readonly variables: readonly number[];
  /** At each draw, less their mean. */
  readonly values: Float64Array;
}

export interface Response {
  readonly fitted: readonly number[];
  /** For each variable, its main effect at each draw. */
  readonly mainEffects: readonly Float64Array[];
  /** The pairs of variables that were found to act together. */
  readonly interactions: readonly { readonly variables: readonly number[]; readonly variance: number }[];
  /** The variance that the fit leaves, sampling noise included. */
  readonly residualVariance: number;
}

export class ResponseFitter {
  private readonly terms: readonly Term[];
  /** For each variable, the functions that products are made of. */
  private readonly factors: readonly Float64Array[][];

  constructor(variables: readonly Variable[]) {
    this.terms = variables.flatMap((variable, index) =>
      [...functionsOf(variable, DEGREES), ...stepsOf(variable)].map((values) => ({ variables: [index], values })),
    );
    this.factors = variables.map((variable) => functionsOf(variable, PRODUCT_DEGREES).slice(0, 8));
  }

  fit(observed: readonly number[]): Response {
    const count = observed.length;
    const residual = centred(observed);
    const total = dot(residual, residual);
    const chosen: { term: Term; direction: Float64Array; loadings: number[]; coefficient: number }[] = [];
    const pool = [...this.terms];
    const active: number[] = [];
    while (chosen.length < count / DRAWS_PER_TERM && dot(residual, residual) > NEGLIGIBLE * total) {
      const scores = pool.map(({ values }) => Math.abs(dot(values, residual)) / Math.sqrt(dot(values, values)) || 0);
      const [term] = pool.splice(scores.indexOf(Math.max(...scores)), 1);
      if (!term) break;
      const direction = term.values.slice();
      const loadings = chosen.map((earlier) => subtractAlong(direction, earlier.direction));
      const length = Math.sqrt(dot(direction, direction));
      if (!(length > 1e-6 * Math.sqrt(dot(term.values, term.values)))) continue;
      direction.forEach((value, draw) => (direction[draw] = value / length));
      const coefficient = dot(direction, residual);
      // The best of many terms that mean nothing explains about this much.
      const byChance = ((2 * Math.log(pool.length + 2) + 2) * dot(residual, residual)) / (count - chosen.length);
      if (coefficient * coefficient < byChance) break;
      subtractAlong(residual, direction);
      chosen.push({ term, direction, loadings: [...loadings, length], coefficient });
      for (const variable of term.variables.filter((each) => !active.includes(each))) {
        active.push(variable);
        pool.push(...this.productsWith(variable, active));
      }
    }

    const parts = new Map<string, Term>();
    const weights = chosen.map(({ coefficient }) => coefficient);
    for (const index of range(chosen.length).reverse()) {
      const { term, loadings } = chosen[index];
      const weight = weights[index] / loadings[index];
      for (let earlier = 0; earlier < index; earlier++) weights[earlier] -= weight * loadings[earlier];
      const part = parts.get(term.variables.join()) ?? { ...term, values: new Float64Array(count) };
      part.values.forEach((value, draw) => (part.values[draw] = value + weight * term.values[draw]));
      parts.set(term.variables.join(), part);
    }
    return {
      fitted: observed.map((value, draw) => value - residual[draw]),
      mainEffects: this.factors.map((_, variable) => parts.get(String(variable))?.values ?? new Float64Array(count)),
      interactions: [...parts.values()]
        .filter(({ variables }) => variables.length > 1)
        .map(({ variables, values }) => ({ variables, variance: dot(values, values) / count })),
      residualVariance: dot(residual, residual) / (count - chosen.length - 1),
    };
  }

  /** With every variable that has no term yet: one may matter only through another. */
  private productsWith(variable: number, active: readonly number[]): Term[] {
    const others = range(this.factors.length).filter((other) => !active.includes(other));
    return others.flatMap((other) =>
      this.factors[variable].flatMap((first) =>
        this.factors[other].map((second) => ({
          variables: [Math.min(variable, other), Math.max(variable, other)],
          values: centred(first.map((value, draw) => value * second[draw])),
        })),
      ),
    );
  }
}

/** Each has mean 0 under the variable's distribution. */
function functionsOf({ shape, quantiles }: Variable, degrees: typeof DEGREES): Float64Array[] {
  if (typeof shape === 'number')
    return range(shape === 2 ? 1 : shape).map((level) =>
      centred(quantiles.map((at) => Number(Math.floor(at * shape) === level))),
    );
  const xs = quantiles.map((at) => (shape === 'normal' ? normalQuantile(at) : 2 * at - 1));
  const polynomials = [xs.map(() => 1), xs];
  for (let degree = 1; degree < degrees[shape]; degree++) {
    const [before, last] = polynomials.slice(-2);
    const hermite = (x: number, draw: number): number => x * last[draw] - degree * before[draw];
    const legendre = (x: number, draw: number): number =>
      ((2 * degree + 1) * x * last[draw] - degree * before[draw]) / (degree + 1);
    polynomials.push(xs.map(shape === 'normal' ? hermite : legendre));
  }
  return polynomials.slice(1).map(centred);
}

function stepsOf({ shape, quantiles }: Variable): Float64Array[] {
  if (typeof shape === 'number') return [];
  return range(STEPS - 1).map((step) => centred(quantiles.map((at) => Number(at * STEPS > step + 1))));
}

function centred(values: ArrayLike<number> & Iterable<number>): Float64Array {
  const mean = sum(values) / values.length;
  return Float64Array.from(values).map((value) => value - mean);
}

export function dot(first: Float64Array, second: Float64Array): number {
  let total = 0;
  for (let index = 0; index < first.length; index++) total += first[index] * second[index];
  return total;
}

/** Takes the part along a unit vector out of `values`, and gives its size. */
function subtractAlong(values: Float64Array, unit: Float64Array): number {
  const size = dot(values, unit);
  for (let index = 0; index < values.length; index++) values[index] -= size * unit[index];
  return size;
}
