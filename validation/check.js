/** A check with a relative tolerance, in the form that `judge` takes. */
export function check(what, read, expected, relative, published, note) {
  return { what, read, expected, relative, published, note };
}
