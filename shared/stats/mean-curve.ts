/** A curve whose points are means. */
import { criticalValue, type Ends } from './intervals.js';
import type { Moments, Sample } from './sample.js';
import { unseenAllowance, widen, type Step } from './unseen.js';

/** The units whose values cannot exceed 1. */
const SHARES = ['probability', 'share'];

/**
 * Student's interval at each point. Where the trials have so far agreed, or nearly, an unseen one may differ by as much as
 * trials do elsewhere on the curve: a life that ends early, say. If they agree everywhere, it may differ by the whole value.
 */
export function measureMeanCurve(
  sample: Sample,
  unit: string,
  cells: readonly Moments[],
  alpha: number,
): (Ends & { value: number })[] {
  const values = cells.map(({ value }) => value);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const departure: Step = ({ mean, variance }) =>
    Math.max(2 * Math.sqrt(variance), least >= 0 && mean > 0 ? variance / mean : 0);
  const steps = sample.trials.map((_, index) => {
    const parts = cells.map((cell) => cell.parts[index]);
    return Math.max(...parts.map(departure)) || Math.max(...parts.map(({ mean }) => Math.abs(mean)));
  });
  const floor = least >= 0 ? 0 : -Infinity;
  const ceiling = SHARES.includes(unit) && most <= 1 ? 1 : Infinity;
  return cells.map(({ value, variance, degrees, parts }) => {
    if (sample.totalTrials < 2) return { value, low: -Infinity, high: Infinity };
    const halfWidth = criticalValue(alpha, degrees) * Math.sqrt(variance);
    const unseen = unseenAllowance(parts, alpha, (part) => steps[part.index] - departure(part));
    const { low, high } = widen(value, { low: value - halfWidth, high: value + halfWidth }, unseen, unseen);
    return { value, low: Math.max(floor, low), high: Math.min(ceiling, high) };
  });
}
