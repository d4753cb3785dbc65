import { higherIsBetter, lowerIsBetter, neitherIsBetter } from '../../../shared/declare.js';
import { positionsOf, type Estimand, type Metric } from '../../../shared/model.js';

export const OBSERVABLES = ['works', 'lost', 'faults', 'survives', 'failed', 'lifetime'] as const;
export const Observable = positionsOf(OBSERVABLES);

export const METRICS = {
  yield: higherIsBetter('share of chips that work when made', 'probability'),
  yieldLoss: lowerIsBetter('share of chips that do not work when made', 'probability'),
  faults: neitherIsBetter('lethal defects per chip', 'faults'),
  reliability: higherIsBetter('share of all chips made that work at the given age', 'probability'),
  shippedReliability: higherIsBetter('share of good chips that still work at the given age', 'probability'),
  mttfHours: higherIsBetter('mean life of a chip, with 0 for one that never worked', 'hours'),
  shippedMttfHours: higherIsBetter('mean life of a good chip', 'hours'),
} satisfies Record<string, Metric>;

export const ESTIMANDS: Record<keyof typeof METRICS, Estimand> = {
  yield: { kind: 'share', of: 'works' },
  yieldLoss: { kind: 'share', of: 'lost' },
  faults: { kind: 'count', of: 'faults' },
  reliability: { kind: 'share', of: 'survives' },
  shippedReliability: { kind: 'ratio', of: 'survives', over: 'works', share: true },
  mttfHours: { kind: 'mean', of: 'lifetime' },
  shippedMttfHours: { kind: 'ratio', of: 'lifetime', over: 'works' },
};

export function wantsReliability(metrics: readonly string[]): boolean {
  return metrics.includes('reliability') || metrics.includes('shippedReliability');
}

export function wantsMeanLife(metrics: readonly string[]): boolean {
  return metrics.includes('mttfHours') || metrics.includes('shippedMttfHours');
}

const AGE_AXIS = { label: 'age', unit: 'years' };
export const RELIABILITY_CURVE = { label: 'share of all chips made that work', unit: 'probability', axis: AGE_AXIS };

/** From 0 to `years`, evenly. */
export function curveYears({ years, curvePoints }: { years: number; curvePoints: number }): number[] {
  return Array.from({ length: curvePoints + 1 }, (_, point) => years * (point / curvePoints));
}
