/** What a bounded-distance decoder does with random errors, exactly, from the code's weight distribution. */
import { range } from '../../../shared/numerics/arrays.js';
import { popCount } from '../../../shared/numerics/bits.js';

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
  return (weight) =>
    choose(length, weight) *
    alternatingSum(
      weight - checks,
      (index) => choose(weight, index) * (BigInt(alphabet) ** BigInt(weight - checks - index) - 1n),
    );
}

/** By MacWilliams' identity, from the columns of a check matrix. */
export function binaryWeights(columns: readonly number[], checks: number): WeightDistribution {
  const dual = new Map<number, bigint>();
  for (let rows = 0; rows < 2 ** checks; rows++) {
    const weight = columns.filter((column) => popCount(column & rows) & 1).length;
    dual.set(weight, (dual.get(weight) ?? 0n) + 1n);
  }
  const krawtchouk = (weight: number, at: number): bigint =>
    alternatingSum(weight + 1, (index) => choose(at, index) * choose(columns.length - at, weight - index));
  return (weight) =>
    [...dual].reduce((total, [at, count]) => total + count * krawtchouk(weight, at), 0n) >> BigInt(checks);
}

/** The share of patterns of `errors` bad symbols that end as a wrong word with no alarm. */
export function silentShare({ length, alphabet, corrects, weights }: DecoderShape, errors: number): number {
  const power = (base: number, exponent: number): bigint => BigInt(base) ** BigInt(exponent);
  let accepted = 0n;
  for (let weight = Math.max(1, errors - corrects); weight <= Math.min(length, errors + corrects); weight++) {
    // Patterns near a codeword of this weight: some of its symbols zeroed, some changed, and some added elsewhere.
    let near = 0n;
    for (const zeroed of range(corrects + 1)) {
      const added = errors - weight + zeroed;
      for (let changed = 0; added >= 0 && zeroed + changed + added <= corrects; changed++) {
        const inside = choose(weight, zeroed) * choose(weight - zeroed, changed) * power(alphabet - 2, changed);
        near += inside * choose(length - weight, added) * power(alphabet - 1, added);
      }
    }
    accepted += weights(weight) * near;
  }
  return quotient(accepted, choose(length, errors) * power(alphabet - 1, errors));
}

/** Both may be far past the range of a double. */
export function quotient(numerator: bigint, denominator: bigint): number {
  const shift = Math.max(0, denominator.toString(2).length - numerator.toString(2).length) + 64;
  return Number((numerator << BigInt(shift)) / denominator) / 2 ** shift;
}

function alternatingSum(terms: number, term: (index: number) => bigint): bigint {
  return range(Math.max(0, terms)).reduce(
    (total, index) => (index & 1 ? total - term(index) : total + term(index)),
    0n,
  );
}
