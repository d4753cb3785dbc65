import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { once } from '../../../../shared/once.js';
import { dataBitsSchema, type Codec, type Construction } from '../construction.js';
import { choose, weightsFromDual } from '../exact-shares.js';

export const paritySchema = z.strictObject({
  kind: z.literal('parity'),
  dataBits: dataBitsSchema,
  ways: whole(1, 128).default(1).meta({ description: 'Interleaved groups: bit i belongs to group i mod ways.' }),
});

export function parity({ dataBits, ways }: z.output<typeof paritySchema>, path: CampaignPath): Construction {
  if (ways > dataBits) throw new InputError(`${ways} groups are too many for ${dataBits} data bits`, [...path, 'ways']);
  const length = dataBits + ways;
  const counted = once(() => weightsFromDual(dualWeights(length, ways), length, ways));
  return {
    name: `(${length},${dataBits}) ${ways > 1 ? `${ways}-way interleaved ` : ''}parity`,
    symbolBits: 1,
    length,
    dataSymbols: dataBits,
    capacity: 0,
    distance: () => 2,
    weights: (weight) => counted()(weight),
    codec: () => parityCodec(length, ways),
  };
}

/** A word of the dual code is a union of groups, which come in two sizes. */
function dualWeights(length: number, ways: number): Map<number, bigint> {
  const [size, largerGroups] = [Math.floor(length / ways), length % ways];
  const dual = new Map<number, bigint>();
  for (const larger of range(largerGroups + 1)) {
    for (const smaller of range(ways - largerGroups + 1)) {
      const weight = larger * (size + 1) + smaller * size;
      dual.set(weight, (dual.get(weight) ?? 0n) + choose(largerGroups, larger) * choose(ways - largerGroups, smaller));
    }
  }
  return dual;
}

function parityCodec(length: number, ways: number): Codec {
  return {
    dataPositions: range(length).slice(ways),
    checkPositions: range(ways),
    syndromeLength: ways,
    syndromeBits: 1,
    fillChecks(word) {
      for (let position = ways; position < length; position++) word[position % ways] ^= word[position];
    },
    addSymbol(syndrome, position) {
      syndrome[position % ways] ^= 1;
    },
    locate: () => false,
  };
}
