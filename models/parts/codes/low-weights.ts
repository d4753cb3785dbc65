/** Counts the lightest codewords of a code that has too many check bits for its whole weight distribution. */
import { range } from '../../../shared/numerics/arrays.js';
import { pow } from '../../../shared/numerics/power.js';
import { once } from '../../../shared/once.js';
import type { LowWeights } from './construction.js';
import { choose } from './exact-shares.js';
import { forEachPattern, mostTableKeys, SyndromeTable, type SymbolErrors } from './syndrome-table.js';

/** About half a second for the heaviest weight. A count, not a time, so that every machine stops at the same weight. */
const MOST_LOOKUPS = 3e7;

/** `isShiftInvariant`: a codeword moved along is one too while it fits, as in a shortened cyclic code. */
export function lowWeightsOf(errorsOf: () => SymbolErrors, isShiftInvariant: boolean, isEven: boolean): LowWeights {
  const counts: (bigint | undefined)[] = [1n];
  const isAbsent = (weight: number): boolean => (isEven && weight % 2 === 1) || (isShiftInvariant && weight === 1);
  const most = once(() => {
    const isCountable = (weight: number): boolean =>
      isAbsent(weight) || splitOf(errorsOf(), weight, isShiftInvariant) !== undefined;
    let weight = 0;
    while (weight < errorsOf().length && isCountable(weight + 1)) weight++;
    return weight;
  });
  return {
    get most() {
      return most();
    },
    count: (weight) => (counts[weight] ??= isAbsent(weight) ? 0n : countWords(errorsOf(), weight, isShiftInvariant)),
  };
}

/** How many of a word's lowest symbols go into the table; undefined when no split is affordable. */
function splitOf(errors: SymbolErrors, weight: number, isShiftInvariant: boolean): number | undefined {
  const fixed = Number(isShiftInvariant);
  const lower = range(((weight + fixed) >> 1) + 1).findLast(
    (count) => count >= fixed && patternCount(errors, count - fixed) <= mostTableKeys(errors),
  );
  return lower !== undefined && patternCount(errors, weight - lower) <= MOST_LOOKUPS ? lower : undefined;
}

function patternCount({ length, values }: SymbolErrors, weight: number): number {
  return Number(choose(length, weight)) * pow(values, weight);
}

/**
 * Meets in the middle. A codeword is its lowest symbols and the rest, with equal syndromes. As a boundary moves up the
 * positions, the table holds every lower part that ends below it, and the upper parts that start at it are looked up.
 * Of a shift-invariant code only the words that start at position 0 are found, and each counts for all its shifts.
 */
function countWords(errors: SymbolErrors, weight: number, isShiftInvariant: boolean): bigint {
  const lower = splitOf(errors, weight, isShiftInvariant);
  if (lower === undefined) throw new RangeError(`the codewords of weight ${weight} are too many to count`);
  const { length, values, syndromes, syndromeLength: width } = errors;
  const fixed = Number(isShiftInvariant);
  const table = new SyndromeTable(width, patternCount(errors, lower - fixed));
  const sums = new Int32Array((weight + 1) * width);
  const store = (key: Int32Array, at: number): void => void table.add(key, at, 1);
  let [total, found, first] = [0n, 0, 0];
  const lookUp = (key: Int32Array, at: number, last: number): void => {
    const matches = table.get(key, at);
    if (matches > 0) found += isShiftInvariant ? matches * (length - Math.max(first, last)) : matches;
  };
  if (lower === fixed) store(isShiftInvariant ? syndromes : sums, 0);
  for (let boundary = fixed; boundary < length; boundary++) {
    const start = boundary * values;
    for (first = start; first < start + values; first++) {
      sums.set(syndromes.subarray(first * width, (first + 1) * width));
      forEachPattern(errors, sums, 0, boundary + 1, length, weight - lower - 1, lookUp);
    }
    for (let last = start; lower > fixed && last < start + values; last++) {
      for (let entry = 0; entry < width; entry++)
        sums[entry] = syndromes[last * width + entry] ^ (fixed * syndromes[entry]);
      forEachPattern(errors, sums, 0, fixed, boundary, lower - fixed - 1, store);
    }
    [total, found] = [total + BigInt(found), 0];
  }
  return total;
}
