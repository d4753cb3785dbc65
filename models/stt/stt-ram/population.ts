/** The cells of a die: how they differ, and how often each goes wrong. */
import { range, sum } from '../../../shared/numerics/arrays.js';
import { normalCdf, normalDensity } from '../../../shared/numerics/normal.js';
import { cellOf, flipHazard, ROOM_KELVIN, writeFailure } from '../../parts/stt/cell.js';
import type { Params } from './schema.js';

/** Cells and dies are followed to this many standard deviations. */
const TAIL_DEVIATIONS = 10;
/** A sum over dies whose outermost term is more than this share of it has not converged there. */
export const EDGE_SHARE = 1e-4;
const LEAST_FACTOR = 0.05;
/** Stands for certainty, and keeps products with zero finite. */
const MOST_HAZARD = 700;

export interface CellRates {
  /** Flips per read of a vulnerable cell, and per second of any cell. */
  readonly disturb: number;
  readonly idle: number;
  /** The chance that one write pulse fails. */
  readonly pulseFailure: number;
}

/** A point of the quadrature, with its factors on the nominal thermal stability and critical current. */
export interface CellType {
  readonly weight: number;
  readonly stability: number;
  readonly current: number;
}

export type RatesOf = (stabilityFactor: number, currentFactor: number) => CellRates;

export function hazardOf(probability: number): number {
  return Math.min(MOST_HAZARD, -Math.log1p(-Math.min(1, probability)));
}

export function hasVariation({ variation }: Params): boolean {
  return Object.values(variation).some((sigma) => sigma > 0);
}

export function factorAt(sigma: number, deviations: number): number {
  return Math.max(LEAST_FACTOR, 1 + sigma * deviations);
}

/** The trapezoid rule for a normal factor, which converges faster than any power of its step for smooth rates. */
export function factorGrid(sigma: number, step: number): { weight: number; factor: number }[] {
  if (sigma === 0) return [{ weight: 1, factor: 1 }];
  const half = Math.ceil(TAIL_DEVIATIONS / step);
  const deviations = range(2 * half + 1).map((index) => (index - half) * step);
  const total = sum(deviations.map(normalDensity));
  return deviations.map((z) => ({ weight: normalDensity(z) / total, factor: factorAt(sigma, z) }));
}

/**
 * A read's current ratio goes as one over this factor, so rates change ever faster as it nears its floor. The points are
 * evenly spaced in ln(exp(factor) - 1), which crowds them there.
 */
function currentGrid(sigma: number, step: number): ReturnType<typeof factorGrid> {
  if (1 - TAIL_DEVIATIONS * sigma > LEAST_FACTOR) return factorGrid(sigma, step);
  const [first, last] = [LEAST_FACTOR, 1 + TAIL_DEVIATIONS * sigma].map((factor) => Math.log(Math.expm1(factor)));
  const points = range(Math.ceil((last - first) / (sigma * step)) + 1).map((index) => {
    const factor = Math.log1p(Math.exp(first + index * sigma * step));
    const weight = -Math.expm1(-factor) * step * normalDensity((factor - 1) / sigma);
    return { factor, weight: index > 0 ? weight : weight / 2 + normalCdf((LEAST_FACTOR - 1) / sigma) };
  });
  const total = sum(points.map(({ weight }) => weight));
  return points.map(({ factor, weight }) => ({ factor, weight: weight / total }));
}

/** About how far the log of a rate moves for one standard deviation of a cell. */
export function logSpreadOf(params: Params): number {
  return stabilityOf(params) * Math.max(params.variation.stabilitySigma, params.variation.currentSigma);
}

export function cellTypes(params: Params): CellType[] {
  const { stabilitySigma, currentSigma } = params.variation;
  const stepFor = (sigma: number): number => Math.min(0.25, Math.max(0.1, 0.75 / (sigma * stabilityOf(params))));
  const currents = currentGrid(currentSigma, stepFor(currentSigma));
  const leastWeight = normalDensity(TAIL_DEVIATIONS) * 1e-3;
  return factorGrid(stabilitySigma, stepFor(stabilitySigma))
    .flatMap(({ weight, factor }) =>
      currents.map((other) => ({ weight: weight * other.weight, stability: factor, current: other.factor })),
    )
    .filter(({ weight }) => weight > leastWeight);
}

export function ratesAt(params: Params, readCurrent: number, readPulseNanoseconds: number): RatesOf {
  const { disturbPerRead, writeError, attemptNanoseconds, writeCurrent } = params;
  const nominal = stabilityOf(params);
  const relaxations = params.writePulseNanoseconds / params.relaxationNanoseconds;
  return (stabilityFactor, currentFactor) => {
    const stability = nominal * stabilityFactor;
    return {
      disturb:
        disturbPerRead === undefined
          ? flipHazard(stability, readCurrent / currentFactor, readPulseNanoseconds / attemptNanoseconds)
          : hazardOf(disturbPerRead),
      idle: params.retention ? flipHazard(stability, 0, 1e9 / attemptNanoseconds) : 0,
      pulseFailure: writeError ?? writeFailure(stability, writeCurrent / currentFactor, relaxations),
    };
  };
}

function stabilityOf({ cell, temperatureK }: Params): number {
  return (cellOf(cell).thermalStability * ROOM_KELVIN) / temperatureK;
}
