import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { popCount } from '../../../../shared/numerics/bits.js';
import { pow } from '../../../../shared/numerics/power.js';
import { matrixConstruction } from '../check-matrix.js';
import { dataBitsSchema, maxCorrectSchema, type Construction } from '../construction.js';
import { hammingChecks, singleErrorSchema } from './hamming.js';

export const secdedSchema = z.strictObject({
  kind: z.literal('secded'),
  dataBits: dataBitsSchema,
  checkBits: whole(3, 18).optional().meta({ description: 'More check bits detect more; default: the fewest.' }),
  t: singleErrorSchema,
  maxCorrect: maxCorrectSchema,
  construction: z
    .enum(['hsiao', 'extended-hamming'])
    .default('hsiao')
    .meta({ description: 'How the columns of the check matrix are chosen.' }),
});

export function secded(spec: z.output<typeof secdedSchema>, path: CampaignPath): Construction {
  const { dataBits, construction } = spec;
  const fewest = hammingChecks(dataBits) + 1;
  const checks = spec.checkBits ?? fewest;
  if (checks < fewest) throw new InputError(`${dataBits} data bits need at least ${fewest}`, [...path, 'checkBits']);
  if (checks > fewest && construction !== 'hsiao')
    throw new InputError('only construction: hsiao can use more than the fewest', [...path, 'checkBits']);
  const length = dataBits + checks;
  const isHsiao = construction === 'hsiao';
  return matrixConstruction({
    family: isHsiao ? 'Hsiao SEC-DED' : 'extended Hamming SEC-DED',
    length,
    checks,
    capacity: 1,
    distance: 4,
    columns: () =>
      isHsiao ? hsiaoColumns(length, checks, checks > fewest) : range(length).map((at) => pow(2, checks - 1) + at),
  });
}

/** The lightest columns of odd weight. In (72,64) the last eight are rotations, which keeps the rows equally heavy. */
function hsiaoColumns(length: number, checks: number, hasSpareChecks: boolean): number[] {
  const odd = range(pow(2, checks))
    .filter((column) => popCount(column) & 1)
    .sort((a, b) => popCount(a) - popCount(b));
  if (hasSpareChecks) return spreadOver(odd, length);
  if (length !== 72) return odd.slice(0, length);
  return [...odd.slice(0, 64), ...range(8).map((turn) => ((0x1f << turn) | (0x1f >> (8 - turn))) & 0xff)];
}

/** The first columns of the heaviest weight in use would leave the top rows empty, so they are taken at even steps. */
function spreadOver(lightestFirst: readonly number[], length: number): number[] {
  const weight = popCount(lightestFirst[length - 1]);
  const lighter = lightestFirst.filter((column) => popCount(column) < weight);
  const heaviest = lightestFirst.filter((column) => popCount(column) === weight);
  const wanted = length - lighter.length;
  return [...lighter, ...range(wanted).map((index) => heaviest[Math.floor((index * heaviest.length) / wanted)])];
}
