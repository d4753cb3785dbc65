/** A user's own binary code: by its check matrix, or by its generator polynomial. */
import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { pow } from '../../../../shared/numerics/power.js';
import { matrixConstruction, pivotsOf, powersOfX } from '../check-matrix.js';
import { dataBitsSchema, maxCorrectSchema, type Construction } from '../construction.js';
import { MOST_COUNTED_CHECKS } from '../exact-shares.js';
import { degreeOf, hex } from '../galois-field.js';

const MOST_COLUMNS = 65_535;

const decoding = {
  t: whole(0, 11).default(1).meta({ description: 'Bits corrected, by a table of syndromes.' }),
  maxCorrect: maxCorrectSchema,
};

export const matrixSchema = z.strictObject({
  kind: z.literal('matrix'),
  rows: z
    .array(
      z
        .string()
        .max(2 * MOST_COLUMNS)
        .regex(/^[01][01 ]*$/, 'expected only 0, 1 and spaces; put each row in quotes'),
    )
    .min(1)
    .max(MOST_COUNTED_CHECKS)
    .optional()
    .meta({ description: 'The check matrix as quoted rows of 0 and 1, position 0 first.' }),
  columns: z
    .array(whole(0, pow(2, MOST_COUNTED_CHECKS) - 1))
    .min(2)
    .max(MOST_COLUMNS)
    .optional()
    .meta({ description: 'The check matrix as one number for each position, whose lowest bit is the first row.' }),
  ...decoding,
});

export const cyclicSchema = z.strictObject({
  kind: z.literal('cyclic'),
  dataBits: dataBitsSchema,
  generator: whole(3, pow(2, MOST_COUNTED_CHECKS + 1) - 1).meta({
    description: 'The generator polynomial with its top term, such as 0xC75.',
  }),
  ...decoding,
});

export function matrix({ rows, columns: given, t }: z.output<typeof matrixSchema>, path: CampaignPath): Construction {
  const columns = rows ? transpose(rows, path) : given;
  if (!columns || (rows && given)) throw new InputError('give the check matrix as either rows or columns', path);
  const checks = rows?.length ?? degreeOf(columns.reduce((all, column) => all | column, 1)) + 1;
  const rank = pivotsOf(columns).length;
  if (rank < checks)
    throw new InputError(
      `the check matrix is rank-deficient: its ${checks} rows have rank ${rank}; remove the rows that are sums of others`,
      path,
    );
  if (columns.length === checks) throw new InputError('a square check matrix leaves no data bits; add columns', path);
  return checked('custom check matrix', columns, checks, t, path);
}

export function cyclic({ dataBits, generator, t }: z.output<typeof cyclicSchema>, path: CampaignPath): Construction {
  if (generator % 2 === 0) throw new InputError(`${hex(generator)} lacks the term 1`, [...path, 'generator']);
  const checks = degreeOf(generator);
  const columns = powersOfX(generator - pow(2, checks), checks, dataBits + checks);
  return checked(`cyclic code, generator ${hex(generator)}`, columns, checks, t, path);
}

function transpose(rows: readonly string[], path: CampaignPath): number[] {
  const digits = rows.map((row) => row.replaceAll(' ', ''));
  const { length } = digits[0];
  const odd = digits.findIndex((row) => row.length !== length);
  if (odd >= 0)
    throw new InputError(
      `has ${digits[odd].length} digits, but the first row has ${length}; put rows in quotes to keep leading zeros`,
      [...path, 'rows', odd],
    );
  if (length > MOST_COLUMNS) throw new InputError(`may have at most ${MOST_COLUMNS} columns`, [...path, 'rows']);
  return range(length).map((at) => digits.reduce((column, row, index) => column | (Number(row[at]) << index), 0));
}

function checked(
  family: string,
  columns: number[],
  checks: number,
  capacity: number,
  path: CampaignPath,
): Construction {
  const refuse = (reason: string): never => {
    throw new InputError(`this code cannot correct t = ${capacity}: ${reason}; lower t or change the code`, path);
  };
  const firstWith = new Map<number, number>();
  for (const [position, column] of capacity > 0 ? columns.entries() : []) {
    if (column === 0) refuse(`column ${position} is zero`);
    if (firstWith.has(column)) refuse(`columns ${firstWith.get(column)} and ${position} are equal`);
    firstWith.set(column, position);
  }
  const code = matrixConstruction({ family, length: columns.length, checks, capacity, columns: () => columns });
  if (capacity > 1 && code.distance() <= 2 * capacity) refuse(`its minimum distance is ${code.distance()}`);
  return code;
}
