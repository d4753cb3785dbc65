import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { pow } from '../../../shared/numerics/power.js';
import { once } from '../../../shared/once.js';
import { whole } from '../../../shared/campaign/fields.js';

export const SMALLEST_FIELD_BITS = 3;
export const LARGEST_FIELD_BITS = 16;

const USUAL_POLYNOMIALS = [
  0xb, 0x13, 0x25, 0x43, 0x89, 0x11d, 0x211, 0x409, 0x805, 0x1053, 0x201b, 0x4443, 0x8003, 0x1100b,
];

export const fieldPolynomialSchema = whole(pow(2, SMALLEST_FIELD_BITS), pow(2, LARGEST_FIELD_BITS + 1) - 1)
  .optional()
  .meta({ description: 'The primitive polynomial of the field with its top term, such as 0x11D.' });

export function degreeOf(polynomial: number): number {
  return 31 - Math.clz32(polynomial);
}

export function hex(value: number): string {
  return `0x${value.toString(16).toUpperCase()}`;
}

/** The user's polynomial once it is known to be primitive, or else the usual one for GF(2^bits). */
export function fieldPolynomial(bits: number, given: number | undefined, path: CampaignPath): number {
  const usual = USUAL_POLYNOMIALS[bits - SMALLEST_FIELD_BITS];
  if (given === undefined) return usual;
  let period = 1;
  for (let power = 2; power !== 1 && period < pow(2, bits); power = timesX(power, given, bits)) period++;
  if (degreeOf(given) === bits && period === pow(2, bits) - 1) return given;
  throw new InputError(`${hex(given)} is not a primitive polynomial of degree ${bits}; ${hex(usual)} is one`, [
    ...path,
    'fieldPolynomial',
  ]);
}

function timesX(value: number, polynomial: number, bits: number): number {
  return value >> (bits - 1) ? (value << 1) ^ polynomial : value << 1;
}

/** GF(2^m) by logarithms to the base x. */
export class GaloisField {
  /** The number of non-zero elements. */
  readonly order: number;
  /** The logarithm of 0 is taken as 2 * order, where `exp` holds zeros: products then need no branch. */
  readonly log: Int32Array;
  readonly exp: Uint16Array;
  /** For each c, a y with y^2 + y = c, or 0 when there is none but 0 and 1. */
  readonly quadraticRoots = once(() => {
    const roots = new Uint16Array(this.order + 1);
    for (let root = 2; root <= this.order; root++) roots[this.times(root, root) ^ root] = root;
    return roots;
  });

  constructor(polynomial: number) {
    const bits = degreeOf(polynomial);
    const order = (this.order = pow(2, bits) - 1);
    this.log = new Int32Array(order + 1).fill(2 * order);
    this.exp = new Uint16Array(4 * order + 1);
    for (let exponent = 0, power = 1; exponent < order; exponent++, power = timesX(power, polynomial, bits)) {
      this.log[power] = exponent;
      this.exp[exponent] = this.exp[exponent + order] = power;
    }
  }

  times(left: number, right: number): number {
    return this.exp[this.log[left] + this.log[right]];
  }

  /** The divisor must not be 0. */
  over(dividend: number, divisor: number): number {
    return this.exp[this.log[dividend] + this.order - this.log[divisor]];
  }

  /** The polynomial with a leading 1 and roots x^e, lowest coefficient first. */
  withRoots(exponents: Iterable<number>): number[] {
    let product = [1];
    for (const exponent of exponents) {
      const root = this.exp[exponent % this.order];
      product = [0, ...product].map((shifted, at) => shifted ^ this.times(product[at] ?? 0, root));
    }
    return product;
  }

  /** Systematic encoding: puts the remainder of the first `length` symbols by `generator` in the lowest positions. */
  fillRemainder(word: Uint16Array, length: number, generator: readonly number[]): void {
    const checks = generator.length - 1;
    const rest = word.slice(0, length);
    for (let top = length - 1; top >= checks; top--) {
      const factor = rest[top];
      for (let at = 0; factor !== 0 && at < checks; at++) rest[top - checks + at] ^= this.times(generator[at], factor);
    }
    word.set(rest.subarray(0, checks));
  }
}
