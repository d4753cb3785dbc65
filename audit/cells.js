// A result as a flat list of its numbers, and what must hold for each of them.

import { MOST_EXACT_ERROR } from '../dist/shared/stats/closed-form.js';

/** What rounding, and a solver's own tolerance, may move a value by. */
const slackOf = (value) => 1e-9 * Math.abs(value) + 1e-14;

/** Every metric, point of a curve and cause of the first point, by a name that is the same in every run. */
export function cellsOf({ points: [point] }) {
  return new Map([
    ...Object.entries(point.schemes).flatMap(([scheme, metrics]) =>
      Object.entries(metrics).map(([metric, estimate]) => [`${metric} of ${scheme}`, { ...estimate, isMetric: true }]),
    ),
    ...point.curves.flatMap(({ name, scheme, unit, method, points }) =>
      points.map((cell) => [`${name} of ${scheme} at ${cell.x}`, { ...cell, unit, method }]),
    ),
    ...point.breakdowns.flatMap(({ name, scheme, unit, causes }) =>
      causes.map((cell) => [`${name} of ${scheme} by ${cell.cause}`, { ...cell, unit }]),
    ),
  ]);
}

/** Where the closed form beside an estimate says that the truth lies; undefined if it promises nothing. */
export function promisedBy({ exact, closedForm }) {
  if (exact !== undefined)
    return { low: exact - MOST_EXACT_ERROR * Math.abs(exact), high: exact + MOST_EXACT_ERROR * Math.abs(exact) };
  const { kind, value, error: stated } = closedForm ?? {};
  if (kind === 'upper-bound') return { low: stated === undefined ? null : value - stated, high: value };
  if (kind === 'lower-bound') return { low: value, high: stated === undefined ? null : value + stated };
  return stated === undefined ? undefined : { low: value - stated, high: value + stated };
}

/** An approximation with no stated error has no interval. */
export function areApart(first, second) {
  const isBelow = ({ high }, { low }) => high !== null && low !== null && high + slackOf(high) < low;
  return isBelow(first, second) || isBelow(second, first);
}

/** What is wrong with a result on its face. */
export function flawsOf(result) {
  const flaws = [];
  const texts = JSON.stringify([result.assumptions, result.points]).match(/.{0,40}(NaN|undefined|\[object).{0,40}/);
  if (texts) flaws.push(`garbled text: ${texts[0]}`);
  for (const [name, { value, low, high, unit, note, method, isMetric }] of cellsOf(result)) {
    const shown = `${name} is ${value} (${low} to ${high})`;
    if (value === null) {
      if (isMetric ? !note : method === 'exact') flaws.push(`no value and no reason: ${shown}`);
    } else if (!Number.isFinite(value)) flaws.push(`not a number: ${shown}`);
    else if (unit === 'probability' && [value, low, high].some((end) => end < -1e-12 || end > 1 + 1e-9))
      flaws.push(`no probability: ${shown}`);
    else if (areApart({ low: value, high: value }, { low, high })) flaws.push(`outside its own interval: ${shown}`);
  }
  return flaws;
}
