/** Binary BCH. Position i is the coefficient of x^i, checks lowest; the extended code's parity bit comes last. */
import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { pow } from '../../../../shared/numerics/power.js';
import { once } from '../../../../shared/once.js';
import { powersOfX } from '../check-matrix.js';
import { dataBitsSchema, maxCorrectSchema, type Codec, type Construction } from '../construction.js';
import { ErrorLocator } from '../error-locator.js';
import { binaryWeights, MOST_COUNTED_CHECKS } from '../exact-shares.js';
import {
  degreeOf,
  fieldPolynomial,
  fieldPolynomialSchema,
  GaloisField,
  hex,
  LARGEST_FIELD_BITS,
  SMALLEST_FIELD_BITS,
} from '../galois-field.js';
import type { SparseWord } from '../sparse-word.js';

export const bchSchema = z.strictObject({
  kind: z.literal('bch'),
  dataBits: dataBitsSchema,
  t: whole(1, 128).default(2).meta({ description: 'Bits that the code is built to correct.' }),
  maxCorrect: maxCorrectSchema,
  extended: z.boolean().default(false).meta({ description: 'Adds a parity bit, so that t + 1 errors are detected.' }),
  fieldPolynomial: fieldPolynomialSchema,
});

type BchSpec = z.output<typeof bchSchema>;

export function bch(spec: BchSpec, path: CampaignPath): Construction {
  const { dataBits, t: capacity, extended } = spec;
  const bits = fieldBits(spec, path);
  const polynomial = fieldPolynomial(bits, spec.fieldPolynomial, path);
  const roots = rootExponents(bits, capacity);
  const cyclicLength = dataBits + roots.size;
  const length = cyclicLength + Number(extended);
  const field = once(() => new GaloisField(polynomial));
  const generator = once(() => field().withRoots(roots));
  const counted = once(() => {
    const lowTerms = generator().reduce((word, bit, at) => (at < roots.size ? word | (bit << at) : word), 0);
    const columns = powersOfX(lowTerms, roots.size, cyclicLength);
    return binaryWeights(extended ? [...columns, 0].map((column) => 2 * column + 1) : columns, length - dataBits);
  });
  return {
    name: `(${length},${dataBits}) ${extended ? 'extended ' : ''}BCH, field ${hex(polynomial)}`,
    symbolBits: 1,
    length,
    dataSymbols: dataBits,
    capacity,
    distance: () => 2 * capacity + 1 + Number(extended),
    weights: length - dataBits <= MOST_COUNTED_CHECKS ? (weight) => counted()(weight) : undefined,
    isEven: extended,
    codec: () => new BchCodec(field(), generator, cyclicLength, spec),
  };
}

function fieldBits({ dataBits, t, fieldPolynomial: given }: BchSpec, path: CampaignPath): number {
  const [smallest, largest] = given ? [degreeOf(given), degreeOf(given)] : [SMALLEST_FIELD_BITS, LARGEST_FIELD_BITS];
  for (let bits = smallest; bits <= largest; bits++)
    if (dataBits + rootExponents(bits, t).size < pow(2, bits)) return bits;
  throw new InputError(
    `${dataBits} data bits and the checks for t = ${t} are too long for GF(2^${largest}), which allows ` +
      `${pow(2, largest) - 1} bits; lower dataBits or t`,
    path,
  );
}

/** 1 to 2t and their conjugates. */
function rootExponents(bits: number, capacity: number): Set<number> {
  const order = pow(2, bits) - 1;
  const roots = new Set<number>();
  for (let first = 1; first <= 2 * capacity; first++)
    for (let root = first % order; !roots.has(root); root = (2 * root) % order) roots.add(root);
  return roots;
}

/** A syndrome holds the odd power sums, and then the extended code's parity. */
class BchCodec implements Codec {
  readonly dataPositions: readonly number[];
  readonly checkPositions: readonly number[];
  readonly syndromeLength: number;
  readonly syndromeBits: number;
  private readonly capacity: number;
  private readonly isExtended: boolean;
  private readonly powerSums: Int32Array;
  private readonly locator: ErrorLocator;

  constructor(
    private readonly field: GaloisField,
    private readonly generator: () => readonly number[],
    private readonly cyclicLength: number,
    { dataBits, t, extended }: BchSpec,
  ) {
    this.capacity = t;
    this.isExtended = extended;
    this.dataPositions = range(cyclicLength).slice(-dataBits);
    this.checkPositions = [...range(cyclicLength - dataBits), ...(extended ? [cyclicLength] : [])];
    this.syndromeLength = t + Number(extended);
    this.syndromeBits = degreeOf(field.order + 1);
    this.powerSums = new Int32Array(2 * t);
    this.locator = new ErrorLocator(field, cyclicLength, 2 * t);
  }

  fillChecks(word: Uint16Array): void {
    this.field.fillRemainder(word, this.cyclicLength, this.generator());
    if (this.isExtended) word[this.cyclicLength] = word.reduce((total, bit) => total ^ bit, 0);
  }

  addSymbol(syndrome: Int32Array, position: number): void {
    const { capacity } = this;
    const { exp, order } = this.field;
    if (this.isExtended) syndrome[capacity] ^= 1;
    if (position === this.cyclicLength) return;
    const step = 2 * position < order ? 2 * position : 2 * position - order;
    for (let entry = 0, exponent = position; entry < capacity; entry++) {
      syndrome[entry] ^= exp[exponent];
      exponent += exponent + step < order ? step : step - order;
    }
  }

  locate(syndrome: Int32Array, radius: number, fix: SparseWord): boolean {
    const { powerSums, capacity, field } = this;
    for (let entry = 0; entry < capacity; entry++) {
      powerSums[2 * entry] = syndrome[entry];
      powerSums[2 * entry + 1] = field.times(powerSums[entry], powerSums[entry]);
    }
    if (!this.locator.locate(powerSums, 0, 2 * capacity, radius, fix)) return false;
    if (this.isExtended && (fix.count & 1) !== syndrome[capacity]) fix.push(this.cyclicLength);
    return fix.count <= radius;
  }
}
