/** Single-error correction, as on a DRAM die. */
import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { popCount } from '../../../../shared/numerics/bits.js';
import { pow } from '../../../../shared/numerics/power.js';
import { Random } from '../../../../shared/random/random.js';
import { matrixConstruction } from '../check-matrix.js';
import { dataBitsSchema, maxCorrectSchema, type Construction } from '../construction.js';

/** The beats of one pin that the `bounded` matrix keeps together. */
export const BOUNDED_BURST = 16;

export const singleErrorSchema = whole(0, 1)
  .default(1)
  .meta({ description: 'Bits corrected: 1, or 0 to detect only. For more, use kind: bch.' });

export const hammingSchema = z.strictObject({
  kind: z.literal('hamming'),
  dataBits: dataBitsSchema,
  t: singleErrorSchema,
  maxCorrect: maxCorrectSchema,
  construction: z
    .enum(['sequential', 'low-miscorrection', 'bounded', 'random'])
    .default('sequential')
    .meta({ description: 'How the columns of the check matrix are chosen.' }),
  seed: whole(0, 2 ** 31 - 1)
    .optional()
    .meta({ description: 'Picks the matrix of the random construction; default: 1.' }),
});

export function hammingChecks(dataBits: number): number {
  let checks = 2;
  while (dataBits + checks >= pow(2, checks)) checks++;
  return checks;
}

export function hamming(spec: z.output<typeof hammingSchema>, path: CampaignPath): Construction {
  const { dataBits, construction, seed = 1 } = spec;
  if ((construction === 'low-miscorrection' || construction === 'bounded') && dataBits !== 128)
    throw new InputError(`the ${construction} matrix is a (136,128) code; set dataBits: 128`, path);
  if (construction !== 'random' && spec.seed !== undefined)
    throw new InputError('only matters with construction: random', [...path, 'seed']);
  const checks = hammingChecks(dataBits);
  const length = dataBits + checks;
  const columns = {
    sequential: () => range(length).map((position) => position + 1),
    'low-miscorrection': () => [...range(256).filter((column) => popCount(column) & 1), 3, 5, 9, 15, 17, 33, 65, 129],
    bounded: boundedColumns,
    random: () => randomColumns(dataBits, checks, seed),
  }[construction];
  const family = `Hamming SEC, ${construction} columns${construction === 'random' ? ` of seed ${seed}` : ''}`;
  return matrixConstruction({ family, length, checks, capacity: 1, distance: 3, columns });
}

/** The data are eight bursts of a pin. No error within a burst, or an aligned pair, moves a data bit outside it. */
function boundedColumns(): number[] {
  const data = [6, 7, 10, 11, 12, 13, 14, 15].flatMap((high) => range(BOUNDED_BURST).map((beat) => 16 * high + beat));
  return [...range(8).map((row) => 1 << row), ...data];
}

function randomColumns(dataBits: number, checks: number, seed: number): number[] {
  const random = new Random(Int32Array.of(seed, checks, 0, 0));
  const others = range(pow(2, checks)).filter((column) => popCount(column) > 1);
  for (let index = 0; index < dataBits; index++) {
    const drawn = index + random.below(others.length - index);
    [others[index], others[drawn]] = [others[drawn], others[index]];
  }
  return [...range(checks).map((row) => 1 << row), ...others.slice(0, dataBits)];
}
