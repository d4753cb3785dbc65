import { positionsOf, type Estimand, type Metric } from '../../../shared/model.js';

export const OBSERVABLES = ['works', 'lost', 'faults', 'survives', 'failed', 'lifetime'] as const;
export const Observable = positionsOf(OBSERVABLES);

export const METRICS = {
  yield: { label: 'share of chips that work when made', unit: 'probability', better: 'higher' },
  yieldLoss: { label: 'share of chips that do not work when made', unit: 'probability', better: 'lower' },
  faults: { label: 'lethal defects per chip', unit: 'faults', better: 'neither' },
  reliability: { label: 'share of all chips made that work at the given age', unit: 'probability', better: 'higher' },
  shippedReliability: {
    label: 'share of good chips that still work at the given age',
    unit: 'probability',
    better: 'higher',
  },
  mttfHours: { label: 'mean life of a chip, with 0 for one that never worked', unit: 'hours', better: 'higher' },
  shippedMttfHours: { label: 'mean life of a good chip', unit: 'hours', better: 'higher' },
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
