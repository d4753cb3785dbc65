/** The built-in codes and fields, as the kit releases them. */
import type { z } from 'zod';
import type { PluginCode, Symbols } from '../../models/parts/codes/added/plugin.js';
import { buildBuiltIn, codeSchema } from '../../models/parts/codes/code.js';
import { DETECTED } from '../../models/parts/codes/decoder.js';
import { degreeOf, fieldPolynomial, GaloisField } from '../../models/parts/codes/galois-field.js';
import { LARGEST_FIELD_BITS, SMALLEST_FIELD_BITS } from '../../models/parts/codes/galois-field.js';
import { SparseWord } from '../../models/parts/codes/sparse-word.js';
import { check } from '../../shared/campaign/check.js';
import { InputError } from '../../shared/errors.js';

/** It is a plugin's code as it stands, so a decoder can wrap one or be made of several. */
export interface KitCode extends Required<PluginCode> {
  /** The codeword that holds these `dataSymbols` symbols. */
  encode(data: ArrayLike<number>): Uint16Array;
}

/** `spec` is what a campaign writes as `code`. */
export function builtInCode(spec: Exclude<z.input<typeof codeSchema>, 'none'>): KitCode {
  const code = blamingPlugin('builtInCode', () => {
    const checked = check(codeSchema, spec, []);
    if (checked === 'none') throw new InputError('"none" is no code');
    return buildBuiltIn(checked, []);
  });
  const { length, dataSymbols, symbolBits, corrects, detects, fillsErasures } = code;
  const decoder = code.decoder();
  const [ownErrors, ownErased] = [new SparseWord(length), new SparseWord(length)];
  return {
    ...{ length, dataSymbols, symbolBits, corrects, detects, fillsErasures },
    dataPositions: code.dataPositions(),
    encode: (data) => code.encode(data),
    decode(errors, fix, erased) {
      if (decoder.decode(sparse(errors, ownErrors), erased && sparse(erased, ownErased)) === DETECTED) return false;
      const { count, positions, values } = decoder.fix;
      for (let index = 0; index < count; index++) fix.flip(positions[index], values[index]);
      return true;
    },
  };
}

function sparse(given: Omit<Symbols, 'values'> & Partial<Symbols>, into: SparseWord): SparseWord {
  if (given instanceof SparseWord) return given;
  into.clear();
  for (let index = 0; index < given.count; index++) into.push(given.positions[index], given.values?.[index]);
  return into;
}

/** GF(2^m), from a primitive polynomial with its top term, such as 0x11d. */
export const KitField: new (polynomial: number) => Pick<GaloisField, 'order' | 'log' | 'exp' | 'times' | 'over'> =
  class extends GaloisField {
    constructor(polynomial: number) {
      const bits = degreeOf(polynomial);
      if (!(bits >= SMALLEST_FIELD_BITS && bits <= LARGEST_FIELD_BITS))
        throw new Error(`GaloisField takes a polynomial of degree ${SMALLEST_FIELD_BITS} to ${LARGEST_FIELD_BITS}`);
      super(blamingPlugin('GaloisField', () => fieldPolynomial(bits, polynomial, [])));
    }
  };

/** The mistake is in the plugin and not in the campaign; a plain Error is given its file and line. */
function blamingPlugin<Value>(member: string, work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new Error([member, ...(error.path ?? []), error.message].join(': '), { cause: error });
  }
}
