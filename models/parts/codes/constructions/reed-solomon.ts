/** Reed-Solomon with erasures. Position i is the coefficient of x^i, checks lowest. */
import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { pow } from '../../../../shared/numerics/power.js';
import { once } from '../../../../shared/once.js';
import { maxCorrectSchema, type Codec, type Construction } from '../construction.js';
import { ErrorLocator } from '../error-locator.js';
import { mdsWeights } from '../exact-shares.js';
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

const MOST_CHECKS = 254;

export const reedSolomonSchema = z.strictObject({
  kind: z.literal('reed-solomon'),
  n: whole(2, 1023).meta({ description: 'Symbols in a codeword.' }),
  k: whole(1, 1022).meta({ description: 'Data symbols in a codeword.' }),
  symbolBits: whole(SMALLEST_FIELD_BITS, LARGEST_FIELD_BITS).default(8).meta({ description: 'Bits in a symbol.' }),
  t: whole(0, 127).optional().meta({ description: 'Symbols corrected; default: as many as the code can.' }),
  maxCorrect: maxCorrectSchema,
  fieldPolynomial: fieldPolynomialSchema,
  firstRoot: whole(0, 1023)
    .optional()
    .meta({ description: "The exponent of the generator polynomial's first root; default: 0." }),
});

export function reedSolomon(spec: z.output<typeof reedSolomonSchema>, path: CampaignPath): Construction {
  const { n, k, symbolBits, t = 0, firstRoot = 0 } = spec;
  const alphabet = pow(2, symbolBits);
  const checks = n - k;
  if (checks < 1) throw new InputError(`k (${k}) must be below n (${n})`, path);
  if (checks > MOST_CHECKS) throw new InputError(`n - k must be at most ${MOST_CHECKS}, but is ${checks}`, path);
  if (n >= alphabet)
    throw new InputError(
      `${n} symbols are too long for the field GF(${alphabet}): ${symbolBits}-bit symbols allow at most ` +
        `${alphabet - 1}; raise symbolBits or lower n`,
      path,
    );
  if (2 * t > checks) throw new InputError(`${checks} check symbols correct at most ${checks >> 1}; lower t`, path);
  const polynomial = fieldPolynomial(symbolBits, spec.fieldPolynomial, path);
  return {
    name: `(${n},${k}) Reed-Solomon, field ${hex(polynomial)}, first root ${firstRoot}`,
    symbolBits,
    length: n,
    dataSymbols: k,
    capacity: checks >> 1,
    distance: () => checks + 1,
    weights: mdsWeights(n, checks, alphabet),
    codec: () => new ReedSolomonCodec(new GaloisField(polynomial), n, checks, firstRoot),
  };
}

class ReedSolomonCodec implements Codec {
  readonly dataPositions: readonly number[];
  readonly checkPositions: readonly number[];
  readonly syndromeBits: number;
  private readonly generator: () => readonly number[];
  private readonly locator: ErrorLocator;
  /** Per position: the logarithm of its locator to the power `firstRoot`. */
  private readonly firstExponents: Int32Array;
  private readonly work: Int32Array;

  constructor(
    private readonly field: GaloisField,
    length: number,
    readonly syndromeLength: number,
    firstRoot: number,
  ) {
    this.dataPositions = range(length).slice(syndromeLength);
    this.checkPositions = range(syndromeLength);
    this.syndromeBits = degreeOf(field.order + 1);
    this.generator = once(() => field.withRoots(this.checkPositions.map((index) => firstRoot + index)));
    this.locator = new ErrorLocator(field, length, syndromeLength);
    this.firstExponents = Int32Array.from(range(length), (position) => (position * firstRoot) % field.order);
    this.work = new Int32Array(syndromeLength);
  }

  fillChecks(word: Uint16Array): void {
    this.field.fillRemainder(word, word.length, this.generator());
  }

  addSymbol(syndrome: Int32Array, position: number, value: number): void {
    const { exp, log, order } = this.field;
    let exponent = log[value] + this.firstExponents[position];
    for (let entry = 0; entry < this.syndromeLength; entry++, exponent += position) {
      if (exponent >= order) exponent -= order;
      syndrome[entry] ^= exp[exponent];
    }
  }

  locate(syndrome: Int32Array, radius: number, fix: SparseWord): boolean {
    if (!this.locator.locate(syndrome, 0, this.syndromeLength, radius, fix)) return false;
    this.findValues(syndrome, fix);
    return true;
  }

  locateErased(syndrome: Int32Array, radius: number, fix: SparseWord, erased: SparseWord): boolean {
    const checks = this.syndromeLength;
    if (erased.count > checks) return false;
    this.work.set(syndrome);
    for (let index = 0; index < erased.count; index++) this.cancel(erased.positions[index], checks);
    const allowed = Math.min(radius, (checks - erased.count) >> 1);
    if (!this.locator.locate(this.work, erased.count, checks, allowed, fix)) return false;
    for (let index = 0; index < erased.count; index++) {
      if (fix.indexOf(erased.positions[index]) >= 0) return false;
      fix.push(erased.positions[index]);
    }
    this.findValues(syndrome, fix);
    return true;
  }

  /** Multiplies `work` by (1 + X x), which removes that position's part from every coefficient but the first. */
  private cancel(position: number, terms: number): void {
    const { work } = this;
    const { exp, log } = this.field;
    for (let at = terms - 1; at > 0; at--) work[at] ^= exp[log[work[at - 1]] + position];
  }

  /** Forney's formula, with the locator's derivative as a product over the other positions. Drops zero values. */
  private findValues(syndrome: Int32Array, fix: SparseWord): void {
    const { field, work } = this;
    const { count, positions, values } = fix;
    for (let at = 0; at < count; at++) work[at] = syndrome[at];
    for (let index = 0; index < count; index++) this.cancel(positions[index], count);
    for (let index = 0; index < count; index++) {
      const locator = field.exp[positions[index]];
      let numerator = 0;
      let denominator = field.exp[this.firstExponents[positions[index]]];
      for (let at = 0; at < count; at++) {
        numerator = field.times(numerator, locator) ^ work[at];
        if (at !== index) denominator = field.times(denominator, locator ^ field.exp[positions[at]]);
      }
      values[index] = field.over(numerator, denominator);
    }
    fix.clear();
    for (let index = 0; index < count; index++) if (values[index] !== 0) fix.push(positions[index], values[index]);
  }
}
