/** Between the engine's measures and the result document's estimates. */
import type { Estimate } from '../result.js';
import type { Measure } from './measure.js';

/** JSON has no NaN, Infinity or -0. */
export function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value + 0 : null;
}

export function toEstimate(found: Measure, unit: string): Estimate {
  return {
    value: finiteOrNull(found.value),
    stderr: finiteOrNull(Math.sqrt(found.variance)),
    low: finiteOrNull(found.low),
    high: finiteOrNull(found.high),
    unit,
    method: found.method,
    ...(found.bound && { bound: found.bound }),
    ...(found.events !== undefined && { events: found.events }),
    ...(found.note && { note: found.note }),
  };
}

/** A closed form's error or open end cannot take a probability outside [0, 1]. An unknown error stays unknown. */
export function withinUnit(estimate: Estimate): Estimate {
  const { unit, value, low, high } = estimate;
  if (unit !== 'probability' || value === null || value < 0 || value > 1) return estimate;
  if (estimate.method === 'approximate' && low === null) return estimate;
  return { ...estimate, low: Math.max(0, low ?? 0), high: Math.min(1, high ?? 1) };
}
