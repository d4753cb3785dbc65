/** The density at which the global yield falls through 1 - 1/e, how steeply, and Qiu's regression for both. */
import { range, sum } from '../../../shared/numerics/arrays.js';
import { pow, square } from '../../../shared/numerics/power.js';
import { bisect } from '../../../shared/numerics/roots.js';
import type { Redundancy } from './array.js';
import type { DefectModel } from './defect-model.js';

const PIVOT_YIELD = 1 - 1 / Math.E;
const MOST_DENSITY = 1e6;

export interface Pivot {
  readonly density: number;
  /** The yield lost per unit of density. */
  readonly slope: number;
}

/** With r the spare share and m the sites: pivot = a + b r, and slope = c r^-power + (d + e r) m. */
export interface Regression {
  readonly pivot: readonly number[];
  readonly slope: readonly number[];
  readonly power: number;
}

export const RANDOM_FIT: Regression = { pivot: [-0.0208, 4.3111], slope: [0.3166, 0.013, -0.0337], power: 0.8 };
export const CLUSTERED_FIT: Regression = {
  pivot: [-0.0407, 5.1175],
  slope: [0.086, 0.0040352, -0.00087529],
  power: 1.12,
};

/** Undefined when no density up to the limit brings the yield so low, or the exact yield is too uncertain there. */
export function pivotOf(model: DefectModel, redundancy: Redundancy): Pivot | undefined {
  const yieldAt = (density: number): number => model.globalYield(redundancy, density).value;
  let high = 1;
  while (yieldAt(high) > PIVOT_YIELD) if ((high *= 4) > MOST_DENSITY) return undefined;
  const density = bisect((candidate) => yieldAt(candidate) <= PIVOT_YIELD, 0, high);
  if (model.globalYield(redundancy, density).tail > 1e-9) return undefined;
  const step = 1e-4 * density;
  return { density, slope: (yieldAt(density - step) - yieldAt(density + step)) / (2 * step) };
}

export function predict({ pivot, slope, power }: Regression, redundancy: Redundancy): Pivot {
  return { density: dot(pivot, pivotTerms(redundancy)), slope: dot(slope, slopeTerms(redundancy, power)) };
}

export function yieldNear({ density, slope }: Pivot, at: number): number {
  return Math.min(1, Math.max(0, PIVOT_YIELD - slope * (at - density)));
}

/** Least squares. The slope is linear in all but its power, which is scanned. */
export function fitRegression(samples: readonly (Redundancy & Pivot)[]): Regression {
  const pivot = leastSquares(
    samples.map(pivotTerms),
    samples.map(({ density }) => density),
  );
  const fits = range(300).map((step) => {
    const power = (step + 1) / 100;
    const terms = samples.map((sample) => slopeTerms(sample, power));
    const slope = leastSquares(
      terms,
      samples.map((sample) => sample.slope),
    );
    return { slope, power, misfit: sum(samples.map((sample, at) => square(dot(slope, terms[at]) - sample.slope))) };
  });
  const { slope, power } = fits.reduce((best, fit) => (fit.misfit < best.misfit ? fit : best));
  return { pivot, slope, power };
}

function pivotTerms({ sites, spares }: Redundancy): number[] {
  return [1, spares / sites];
}

function slopeTerms({ sites, spares }: Redundancy, power: number): number[] {
  return [pow(spares / sites, -power), sites, spares];
}

function dot(first: readonly number[], second: readonly number[]): number {
  return sum(first.map((value, at) => value * second[at]));
}

/** By Gauss-Jordan elimination on the normal equations, whose matrix is positive definite and needs no pivoting. */
function leastSquares(terms: readonly (readonly number[])[], values: readonly number[]): number[] {
  const columns = range(terms[0].length).map((at) => terms.map((row) => row[at]));
  let rows = columns.map((column) => [...columns, values].map((other) => dot(column, other)));
  for (let at = 0; at < rows.length; at++) {
    const lead = rows[at].map((value) => value / rows[at][at]);
    rows = rows.map((row, index) => (index === at ? lead : row.map((value, place) => value - row[at] * lead[place])));
  }
  return rows.map((row) => row[columns.length]);
}
