import type { Ends } from './intervals.js';

/** Quantile functions lose their accuracy below this, so a smaller p-value is reported as this one. */
const SMALLEST_P = 1e-12;
const HALVINGS = 12;

/** The smallest level at which an interval leaves out 0, rounded up. It is below `alpha` only if that level does. */
export function pValueOf(endsAt: (level: number) => Ends, alpha: number): number {
  const excludesZero = (level: number): boolean => {
    const { low, high } = endsAt(level);
    return low > 0 || high < 0;
  };
  let [inside, outside] = excludesZero(alpha) ? [Math.min(SMALLEST_P, alpha / 2), alpha] : [alpha, 1];
  if (outside === alpha && excludesZero(inside)) return inside;
  for (let step = 0; step < HALVINGS; step++) {
    const middle = Math.sqrt(inside * outside);
    if (excludesZero(middle)) outside = middle;
    else inside = middle;
  }
  return outside;
}

/** Holm's step-down correction, in the order given. */
export function holm(pValues: readonly number[]): number[] {
  const corrected = [...pValues];
  let running = 0;
  [...pValues.keys()]
    .sort((a, b) => pValues[a] - pValues[b])
    .forEach((index, rank) => {
      running = Math.max(running, Math.min(1, (pValues.length - rank) * pValues[index]));
      corrected[index] = running;
    });
  return corrected;
}
