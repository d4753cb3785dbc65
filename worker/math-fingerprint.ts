/** The results of the functions that the language leaves to each engine to round, and of `pow`, which stands in for `**`. */
import { createHash } from 'node:crypto';
import { range } from '../shared/numerics/arrays.js';
import { pow } from '../shared/numerics/power.js';
import { seededRandom } from '../shared/random/keys.js';

const IN_RELEASE_1 = ['exp', 'expm1', 'log', 'log1p', 'log2', 'log10', 'cos', 'atan'] as const;
const ADDED_SINCE = ['sin', 'sinh', 'cosh', 'cbrt', 'hypot', 'atan2'] as const;
/** A test holds the code that computes results to these. */
export const FINGERPRINTED: readonly string[] = [...IN_RELEASE_1, ...ADDED_SINCE];

/** The two parts on Node.js 20 to 26 for x86-64. */
const USUAL = { first: 'bcfba7fafdb5d2f8', added: '87cb59ec1c1286a3' };

/**
 * Stored runs hold a canary made of the first part alone. So the added part is appended only where it tells an engine
 * from the usual ones and the first part does not.
 */
export function mathFingerprint(math = Math): Float64Array {
  const random = seededRandom('canary');
  const inputs = range(256).map(() => [8 * random.uniform(), 40 * random.uniform() - 20]);
  const first = inputs.flatMap(([x, y]) => [
    pow(x, y),
    pow(10, Math.round(y)),
    ...IN_RELEASE_1.map((name) => math[name](x)),
  ]);
  const added = inputs.flatMap(([x, y]) => ADDED_SINCE.map((name) => math[name](x, y)));
  const differsOnlyInAdded = digestOf(first) === USUAL.first && digestOf(added) !== USUAL.added;
  return Float64Array.from(differsOnlyInAdded ? [...first, ...added] : first);
}

function digestOf(values: readonly number[]): string {
  return createHash('sha256').update(Float64Array.from(values)).digest('hex').slice(0, 16);
}
