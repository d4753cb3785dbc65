/**
 * A reference case is one campaign and the values that it must give:
 *
 *   { title, source, campaign, long?, checks: [{ what, read, expected, absolute?, relative?, errors?, published?, note? }] }
 *
 * `expected` comes from a closed form or an independent implementation, and `published` is the paper's own figure, as
 * text that published.js can read. Where the two differ, or an input was "fitted", `note` says so. `read` takes the result and returns an estimate
 * or a number. Cases marked `long` run only in `npm run validate`; the others are tests too.
 */

/** Reads one estimate from a result. */
export const at =
  (scheme, metric, point = 0) =>
  (result) =>
    result.points[point].schemes[scheme][metric];

/** Reads a scheme's ratio to the baseline. */
export const ratioAt =
  (scheme, metric, point = 0) =>
  (result) =>
    result.points[point].comparisons.find((found) => found.scheme === scheme && found.metric === metric).ratio;

/** Agreement is within the stated tolerance plus `errors` of the run's own standard errors. */
export function judge({ read, expected, absolute = 0, relative = 0, errors = 4 }, result) {
  const found = read(result);
  const estimate = typeof found === 'number' ? { value: found, stderr: 0, low: found, high: found } : found;
  const allowed = absolute + relative * Math.abs(expected) + errors * (estimate.stderr ?? 0);
  return { estimate, allowed, agrees: estimate.value !== null && Math.abs(estimate.value - expected) <= allowed };
}
