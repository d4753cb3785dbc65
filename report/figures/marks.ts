/** Where an estimate goes on an axis. A bound is a triangle at its one end, never a point at its value. */
import type { Metric } from '../../shared/model.js';
import { anchorOf, type Plotted } from '../lookup.js';
import { extent, scaleFor, spansDecades, type Scale } from './axes.js';

/** The interval of a single event reaches down for decades, which would squeeze everything else. */
const LONGEST_LOG_TAIL = 50;
/** Nobody tells odds of 1e-40 from 1e-294, and a longer log axis would flatten all that matters. */
const LONGEST_LOG_SPAN = 1e30;

export interface Placed {
  at: number;
  /** The interval, cut off at the axis. */
  from: number;
  to: number;
  bound: 'upper' | 'lower' | null;
}

export function anchorsOf(estimates: readonly Plotted[]): number[] {
  return estimates.map(anchorOf).filter((anchor) => anchor !== null);
}

/** A yield that nears 1 somewhere is read on a linear axis, however far it falls elsewhere. */
export function suitsLog(estimates: readonly Plotted[], { unit, better }: Omit<Metric, 'label'>): boolean {
  const anchors = anchorsOf(estimates);
  const isYield = better === 'higher' && ['probability', 'share'].includes(unit) && extent(anchors)[1] > 0.1;
  return !isYield && spansDecades(anchors);
}

/** An exact value's ends are its rounding or truncation, which is no error bar. */
function endsOf({ value, low, high, method }: Plotted): [number | null, number | null] {
  return method === 'exact' ? [value, value] : [low, high];
}

/** `also` are further values that the axis must show. */
export function valueScale(
  estimates: readonly Plotted[],
  also: readonly number[] = [],
  log = spansDecades([...anchorsOf(estimates), ...also]),
): Scale {
  const ends = estimates
    .flatMap((estimate) => (estimate.bound || estimate.value === null ? [] : endsOf(estimate)))
    .filter((end) => end !== null);
  const floor = !log && estimates.some(({ bound, low }) => bound === 'upper' && low === 0) ? [0] : [];
  const anchors = anchorsOf(estimates);
  const [least] = extent(anchors.filter((anchor) => anchor > 0));
  const kept = log ? ends.map((end) => Math.max(end, least / LONGEST_LOG_TAIL)) : ends;
  const values = [...anchors, ...kept, ...also, ...floor];
  const lowest = log ? extent(anchors)[1] / LONGEST_LOG_SPAN : -Infinity;
  return scaleFor(
    values.filter((value) => value >= lowest),
    log,
  );
}

/** Undefined for a value that does not exist, and for one below a log axis. */
export function place(estimate: Plotted, { log, domain: [least, most] }: Scale): Placed | undefined {
  const at = anchorOf(estimate);
  if (at === null || (log && at < least)) return undefined;
  const { bound = null, method } = estimate;
  const [low, high] = endsOf(estimate);
  // An approximation that states no error has no interval to draw.
  if (bound || (method === 'approximate' && (low === null || high === null))) return { at, from: at, to: at, bound };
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
export const HAS_INTERVAL = [{ filter: 'datum.to > datum.from' }];

export function notesOn(estimates: readonly Plotted[], scale: Scale): string[] {
  const drawn = estimates.filter((estimate) => place(estimate, scale));
  const undefinedValues = estimates.length - anchorsOf(estimates).length;
  const zeros = estimates.length - drawn.length - undefinedValues;
  return [
    drawn.some(({ bound }) => bound) && 'An open triangle is a bound, and points to where the true value lies.',
    drawn.some(
      ({ bound, low, high, method }) =>
        !bound &&
        method !== 'exact' &&
        method !== 'approximate' &&
        (high === null || (low ?? -Infinity) < scale.domain[0]),
    ) && 'An interval that reaches the edge goes on past it.',
    zeros > 0 && `Zero or too small for the log axis: ${zeros} of the values.`,
    undefinedValues > 0 && `Undefined, and not drawn: ${undefinedValues} of the values.`,
  ].filter((note) => note !== false);
}
