/** Detection only. Position i is the coefficient of x^i, so the first bit sent is the highest position. */
import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { popCount } from '../../../../shared/numerics/bits.js';
import { pow } from '../../../../shared/numerics/power.js';
import { once } from '../../../../shared/once.js';
import { MatrixCodec, matrixConstruction, powersOfX } from '../check-matrix.js';
import { dataBitsSchema, type Codec, type Construction } from '../construction.js';
import { hex } from '../galois-field.js';

const register = whole(0, 2 ** 32 - 1);

export const crcSchema = z.strictObject({
  kind: z.literal('crc'),
  dataBits: dataBitsSchema,
  width: whole(1, 32).meta({ description: 'Check bits.' }),
  poly: register.meta({ description: 'The generator without its top term, such as 0x1021.' }),
  init: register.default(0).meta({ description: "The register's first value." }),
  reflect: z.boolean().default(false).meta({ description: 'Reverses each data byte, and the check value.' }),
  xorout: register.default(0).meta({ description: 'XORed into the check value.' }),
});

type CrcSpec = z.output<typeof crcSchema>;

export function crc(spec: CrcSpec, path: CampaignPath): Construction {
  const { dataBits, width, poly } = spec;
  for (const key of ['poly', 'init', 'xorout'] as const) {
    if (spec[key] < pow(2, width)) continue;
    const hint = key === 'poly' ? 'leave out the top term' : 'shorten it';
    throw new InputError(`${hex(spec[key])} does not fit ${width} bits; ${hint}`, [...path, key]);
  }
  if (poly % 2 === 0)
    throw new InputError(`${hex(poly)} lacks the term 1; give the normal form, not the reversed`, [...path, 'poly']);
  if (spec.reflect && dataBits % 8 !== 0)
    throw new InputError('must be a multiple of 8 for a reflected CRC', [...path, 'dataBits']);
  const length = dataBits + width;
  const columns = once(() => powersOfX(poly, width, length));
  const isEven = popCount(poly) % 2 === 1;
  const base = matrixConstruction({ family: `CRC-${width} ${hex(poly)}`, length, checks: width, capacity: 0, columns });
  // Too wide to count: distinct columns rule out weight 2, and the factor x + 1 rules out weight 3.
  const provenDistance = once(() => (columns().includes(1, 1) ? 2 : 3 + Number(isEven)));
  return {
    ...base,
    distance: base.weights ? base.distance : provenDistance,
    isEven,
    codec: () => crcCodec(spec, columns()),
  };
}

/** Data bits are numbered from the top bit of the first byte; check bits from the lowest bit of the check value. */
function crcCodec({ dataBits, width, init, reflect, xorout }: CrcSpec, columns: readonly number[]): Codec {
  const linear = new MatrixCodec(columns, width, 0);
  const last = columns.length - 1;
  const checkPositions = range(width).map((bit) => (reflect ? width - 1 - bit : bit));
  return {
    dataPositions: range(dataBits).map((bit) => last - (reflect ? bit ^ 7 : bit)),
    checkPositions,
    syndromeLength: 1,
    syndromeBits: width,
    fillChecks(word) {
      // The first value acts as if XORed into the first bits sent.
      const remainder = columns.reduce((total, column, position) => {
        const preset = position >= dataBits ? (init >>> (position - dataBits)) & 1 : 0;
        return word[position] ^ preset ? total ^ column : total;
      }, 0);
      checkPositions.forEach((position, bit) => (word[position] = ((remainder >>> position) ^ (xorout >>> bit)) & 1));
    },
    addSymbol: (syndrome, position) => linear.addSymbol(syndrome, position),
    locate: () => false,
  };
}
