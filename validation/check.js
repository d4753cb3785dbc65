import { at } from './judge.js';

/** A check with a relative tolerance, in the form that `judge` takes. */
export function check(what, read, expected, relative, published, note) {
  return { what, read, expected, relative, published, note };
}

/** A check named after the scheme and metric that it reads. */
export function checkAt(scheme, metric, expected, rest) {
  return { what: `${scheme} ${metric}`, read: at(scheme, metric), expected, ...rest };
}
