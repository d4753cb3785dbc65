import type { ExactCurve } from '../../../shared/model.js';
import { range } from '../../../shared/numerics/arrays.js';

const MOST_POINTS = 200;

/** The survival given 0, 1, 2, ... faults as a result's curve. A long one is thinned evenly. */
export function survivalCurve(survival: ArrayLike<number>, label: string): ExactCurve {
  const stride = Math.ceil(survival.length / MOST_POINTS);
  const x = range(survival.length).filter((faults) => faults % stride === 0);
  const axis = { label: 'faults', unit: 'faults' };
  return { name: 'yieldGivenFaults', label, unit: 'probability', axis, x, values: x.map((faults) => survival[faults]) };
}
