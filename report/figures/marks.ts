/** Where an estimate goes on an axis. A bound is a triangle at its one end, never a point at its value. */
import type { Plotted } from './figure.js';
import { extent, scaleFor, spansDecades, type Scale } from './style.js';

/** The interval of a single event reaches down for decades, which would squeeze everything else. */
const LONGEST_LOG_TAIL = 50;

export interface Placed {
  at: number;
  /** The interval, cut off at the axis. */
  from: number;
  to: number;
  bound: 'upper' | 'lower' | null;
}

/** The number that stands for an estimate. */
export function anchorOf({ value, low, high, bound }: Plotted): number | null {
  return bound ? (bound === 'upper' ? high : low) : value;
}

export function anchorsOf(estimates: readonly Plotted[]): number[] {
  return estimates.map(anchorOf).filter((anchor) => anchor !== null);
}

/** `also` are further values that the axis must show. */
export function valueScale(
  estimates: readonly Plotted[],
  also: readonly number[] = [],
  log = spansDecades([...anchorsOf(estimates), ...also]),
): Scale {
  const ends = estimates
    .flatMap((estimate) => (estimate.bound || estimate.value === null ? [] : [estimate.low, estimate.high]))
    .filter((end) => end !== null);
  const floor = !log && estimates.some(({ bound, low }) => bound === 'upper' && low === 0) ? [0] : [];
  const anchors = anchorsOf(estimates);
  const [least] = extent(anchors.filter((anchor) => anchor > 0));
  const kept = log ? ends.map((end) => Math.max(end, least / LONGEST_LOG_TAIL)) : ends;
  return scaleFor([...anchors, ...kept, ...also, ...floor], log);
}

/** Undefined for a value that does not exist, and for 0 on a log axis. */
export function place(estimate: Plotted, { log, domain: [least, most] }: Scale): Placed | undefined {
  const at = anchorOf(estimate);
  if (at === null || (log && at <= 0)) return undefined;
  const { low, high, bound = null } = estimate;
  if (bound) return { at, from: at, to: at, bound };
  return { at, from: Math.max(least, low ?? least), to: Math.min(most, high ?? most), bound };
}

/** One layer per kind of bound, pointing to where the truth lies. */
export function boundLayers(direction: 'x' | 'y', encoding: object): object[] {
  const shapes = { x: { upper: 'left', lower: 'right' }, y: { upper: 'down', lower: 'up' } }[direction];
  return Object.entries(shapes).map(([bound, pointing]) => ({
    name: `${bound}_bounds`,
    transform: [{ filter: { field: 'bound', equal: bound } }],
    mark: { type: 'point', shape: `triangle-${pointing}`, size: 80, strokeWidth: 1.5, opacity: 1, fill: 'white' },
    encoding,
  }));
}

export const NOT_A_BOUND = [{ filter: '!datum.bound' }];

export function notesOn(estimates: readonly Plotted[], scale: Scale): string[] {
  const drawn = estimates.filter((estimate) => place(estimate, scale));
  const undefinedValues = estimates.length - anchorsOf(estimates).length;
  const zeros = estimates.length - drawn.length - undefinedValues;
  return [
    drawn.some(({ bound }) => bound) && 'An open triangle is a bound, and points to where the true value lies.',
    drawn.some(({ bound, low, high }) => !bound && (high === null || (low ?? -Infinity) < scale.domain[0])) &&
      'An interval that reaches the edge goes on past it.',
    zeros > 0 && `Exactly 0, and so off the log axis: ${zeros} of the values.`,
    undefinedValues > 0 && `Undefined, and not drawn: ${undefinedValues} of the values.`,
  ].filter((note) => note !== false);
}
