import { lowerBound } from './arrays.js';

/** The polyline through two or more points with strictly ascending `xs`; its end segments go on for ever. */
export function interpolate(xs: readonly number[], ys: readonly number[], x: number): number {
  const right = Math.min(xs.length - 1, Math.max(1, lowerBound(xs, x)));
  const share = (x - xs[right - 1]) / (xs[right] - xs[right - 1]);
  return ys[right - 1] + share * (ys[right] - ys[right - 1]);
}
