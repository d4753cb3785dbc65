/** What a bounded-distance decoder does with random errors, exactly, from the code's weight distribution. */
import { range } from '../../../shared/numerics/arrays.js';
import { pow } from '../../../shared/numerics/power.js';

/** Counting a binary code's weights takes a table with an entry for every syndrome. */
export const MOST_COUNTED_CHECKS = 24;

/** The number of codewords of a given weight. */
export type WeightDistribution = (weight: number) => bigint;

export interface DecoderShape {
  length: number;
  /** The number of values that a symbol takes. */
  alphabet: number;
  corrects: number;
  weights: WeightDistribution;
}

export function choose(total: number, chosen: number): bigint {
  if (chosen < 0 || chosen > total) return 0n;
  let product = 1n;
  for (let index = 1; index <= chosen; index++) product = (product * BigInt(total - chosen + index)) / BigInt(index);
  return product;
}

/** Holds for every maximum-distance-separable code, so for any Reed-Solomon construction. */
export function mdsWeights(length: number, checks: number, alphabet: number): WeightDistribution {
  const count = (weight: number): bigint => {
    let total = 0n;
    for (let index = 0, ways = 1n; index < weight - checks; index++) {
      total += ways * (power(alphabet, weight - checks - index) - 1n);
      ways = (-ways * BigInt(weight - index)) / BigInt(index + 1);
    }
    return choose(length, weight) * total;
  };
  const counts: (bigint | undefined)[] = [1n];
  return (weight) => (counts[weight] ??= count(weight));
}

/**
 * From the columns of a binary check matrix, `symbolBits` to a symbol. The Walsh-Hadamard transform of the syndromes of
 * all symbol values counts the zero symbols of each word of the dual code.
 */
export function binaryWeights(columns: readonly number[], checks: number, symbolBits = 1): WeightDistribution {
  const spectrum = new Int32Array(pow(2, checks));
  const length = columns.length / symbolBits;
  for (let first = 0; first < columns.length; first += symbolBits) {
    const syndromes = columns
      .slice(first, first + symbolBits)
      .reduce((sums, column) => sums.concat(sums.map((sum) => sum ^ column)), [0]);
    for (const syndrome of syndromes) spectrum[syndrome]++;
  }
  for (let half = 1; half < spectrum.length; half *= 2) {
    for (let start = 0; start < spectrum.length; start += 2 * half) {
      for (let at = start; at < start + half; at++) {
        const upper = spectrum[at + half];
        spectrum[at + half] = spectrum[at] - upper;
        spectrum[at] += upper;
      }
    }
  }
  const counts = new Int32Array(length + 1);
  for (let at = 0; at < spectrum.length; at++) counts[length - (spectrum[at] >> symbolBits)]++;
  const present = range(counts.length).filter((weight) => counts[weight] > 0);
  const dual = new Map(present.map((weight) => [weight, BigInt(counts[weight])]));
  return weightsFromDual(dual, length, checks, 1 << symbolBits);
}

/** MacWilliams' identity, with the Krawtchouk polynomials by their recurrence. */
export function weightsFromDual(
  dual: ReadonlyMap<number, bigint>,
  length: number,
  checks: number,
  alphabet = 2,
): WeightDistribution {
  const terms = [...dual].map(([weight, count]) => ({ weight, last: 0n, value: count }));
  const counts = [1n];
  return (weight) => {
    for (let next = counts.length; next <= weight; next++) {
      let total = 0n;
      for (const term of terms) {
        const slope = BigInt((length - next + 1) * (alphabet - 1) + next - 1 - alphabet * term.weight);
        const value = (slope * term.value - BigInt((alphabet - 1) * (length - next + 2)) * term.last) / BigInt(next);
        term.last = term.value;
        total += term.value = value;
      }
      counts.push(total >> BigInt(checks));
    }
    return counts[weight];
  };
}

/**
 * The most words of a weight that a code of this distance can have. Binary words that shared more positions than this
 * would be too close; words of symbols on the same positions must differ in their first weight - distance + 1.
 */
export function mostWords(length: number, alphabet: number, distance: number, weight: number): bigint {
  if (weight < distance) return 0n;
  if (alphabet > 2) return choose(length, weight) * power(alphabet - 1, weight - distance + 1);
  const shared = weight - Math.ceil(distance / 2) + 1;
  return choose(length, shared) / choose(weight, shared);
}

/** The share of patterns of `errors` bad symbols that end as a wrong word with no alarm. */
export function silentShare({ length, alphabet, corrects, weights }: DecoderShape, errors: number): number {
  if (errors > length) return 0;
  let accepted = 0n;
  for (let weight = Math.max(1, errors - corrects); weight <= Math.min(length, errors + corrects); weight++) {
    // Patterns near a codeword of this weight: some of its symbols zeroed, some added elsewhere, and some changed.
    let near = 0n;
    for (let zeroed = Math.max(0, weight - errors); 2 * zeroed + errors - weight <= corrects; zeroed++) {
      const added = errors - weight + zeroed;
      const changed = ballSize(weight - zeroed, alphabet - 1, corrects - zeroed - added);
      near += choose(weight, zeroed) * changed * patterns(length - weight, alphabet, added);
    }
    accepted += weights(weight) * near;
  }
  return quotient(accepted, patterns(length, alphabet, errors));
}

/** The number of words within `radius` symbols of a given one. */
export function ballSize(length: number, alphabet: number, radius: number): bigint {
  let total = 0n;
  for (let distance = 0, shell = 1n; distance <= Math.min(radius, length); distance++) {
    total += shell;
    shell = (shell * BigInt((length - distance) * (alphabet - 1))) / BigInt(distance + 1);
  }
  return total;
}

/** Both may be far past the range of a double. */
export function quotient(numerator: bigint, denominator: bigint): number {
  const shift = Math.max(0, denominator.toString(2).length - numerator.toString(2).length);
  return Number((numerator << BigInt(shift + 64)) / denominator) / 2 ** 64 / pow(2, shift);
}

export function power(base: number, exponent: number): bigint {
  return BigInt(base) ** BigInt(exponent);
}

export function patterns(length: number, alphabet: number, errors: number): bigint {
  return choose(length, errors) * power(alphabet - 1, errors);
}
