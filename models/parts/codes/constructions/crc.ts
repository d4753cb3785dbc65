/** Detection only. Position i is the coefficient of x^i, so the first bit sent is the highest position. */
import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { once } from '../../../../shared/once.js';
import { dataBitsSchema, type Codec, type Construction } from '../construction.js';
import { bitLength, generatorOf, hexOf, MOST_CRC_BITS, NOTATIONS, wholeNumberOf } from '../crc-polynomial.js';
import { cyclicConstruction, remaindersOf } from '../polynomial-code.js';

/** Text holds what a double cannot: a value of over 53 bits. */
const register = z.union([whole(0), z.string().max(600)]);

export const crcSchema = z.strictObject({
  kind: z.literal('crc'),
  dataBits: dataBitsSchema,
  width: whole(1, MOST_CRC_BITS).optional().meta({ description: 'Check bits; needed with a number in normal form.' }),
  poly: register.meta({ description: 'The generator: a number such as 0x1021, a name such as CRC-32C, or its terms.' }),
  notation: z.enum(NOTATIONS).optional().meta({
    description: 'How a number gives the generator: x^8 + x^2 + x + 1 is 0x07, 0xE0 or 0x83; default: normal.',
  }),
  init: register.default(0).meta({ description: "The register's first value." }),
  reflect: z.boolean().default(false).meta({ description: 'Reverses each data byte, and the check value.' }),
  xorout: register.default(0).meta({ description: 'XORed into the check value.' }),
});

type CrcSpec = z.output<typeof crcSchema>;

export function crc(spec: CrcSpec, path: CampaignPath): Construction {
  const { dataBits, reflect } = spec;
  const generator = generatorOf(spec, path);
  const width = bitLength(generator) - 1;
  const [init, xorout] = (['init', 'xorout'] as const).map((key) => {
    const value = wholeNumberOf(spec[key]);
    if (value !== undefined && bitLength(value) <= width) return value;
    throw new InputError(`must be a whole number of at most ${width} bits`, [...path, key]);
  });
  if (reflect && dataBits % 8 !== 0)
    throw new InputError('must be a multiple of 8 for a reflected CRC', [...path, 'dataBits']);
  const length = dataBits + width;
  const family = `CRC-${width} ${hexOf(BigInt.asUintN(width, generator))}`;
  const linear = cyclicConstruction(family, generator, length, 0);
  const columns = once(() => remaindersOf(generator, length));

  /** Data bits are numbered from the top bit of the first byte; check bits from the lowest bit of the check value. */
  const codec = (): Codec => {
    const syndromes = linear.codec();
    const checkPositions = range(width).map((bit) => (reflect ? width - 1 - bit : bit));
    const bitOf = (value: bigint, bit: number): number => Number((value >> BigInt(bit)) & 1n);
    return {
      dataPositions: range(dataBits).map((bit) => length - 1 - (reflect ? bit ^ 7 : bit)),
      checkPositions,
      syndromeLength: syndromes.syndromeLength,
      syndromeBits: syndromes.syndromeBits,
      fillChecks(word) {
        // The first value acts as if XORed into the first bits sent.
        const remainder = columns().reduce((total, column, position) => {
          const preset = position >= dataBits ? bitOf(init, position - dataBits) : 0;
          return word[position] ^ preset ? total ^ column : total;
        }, 0n);
        checkPositions.forEach((position, bit) => (word[position] = bitOf(remainder, position) ^ bitOf(xorout, bit)));
      },
      addSymbol: (syndrome, position) => syndromes.addSymbol(syndrome, position, 1),
      locate: () => false,
    };
  };
  return { ...linear, codec };
}
