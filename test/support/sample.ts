/** The mean of a twin's trials, with its standard error. */
export function meanOf(values: readonly number[]) {
  const value = values.reduce((sum, x) => sum + x, 0) / values.length;
  const squares = values.reduce((sum, x) => sum + (x - value) ** 2, 0);
  return { value, stderr: Math.sqrt(squares / values.length / (values.length - 1)) };
}

/** One mean over another, by the delta method. */
export function ratioOf(above: readonly number[], below: readonly number[]) {
  const base = meanOf(below).value;
  const value = meanOf(above).value / base;
  return { value, stderr: meanOf(above.map((x, at) => x - value * below[at])).stderr / base };
}
