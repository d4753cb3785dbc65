/** A user's own code: by its binary check matrix, or by its generator polynomial. */
import { z } from 'zod';
import { inputFile, whole } from '../../../../shared/campaign/fields.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { matrixConstruction } from '../check-matrix.js';
import { dataBitsSchema, maxCorrectSchema, type Construction } from '../construction.js';
import { bitLength, hexOf, wholeNumberOf } from '../crc-polynomial.js';
import { ballSize, MOST_COUNTED_CHECKS } from '../exact-shares.js';
import { MOST_COLUMNS, MOST_ROWS, writtenRowsOf, type Rows } from '../matrix-rows.js';
import { cyclicConstruction, remaindersOf } from '../polynomial-code.js';
import { mostTableKeys, symbolErrorsOf, syndromeShape } from '../syndrome-table.js';
import { checkSymbolsOf, leadersOf, Span, wideConstruction } from '../wide-matrix.js';

const decoding = {
  t: whole(0, 11).default(1).meta({ description: 'Bits or symbols corrected, by a table of syndromes.' }),
  maxCorrect: maxCorrectSchema,
};

/** Text holds what a double cannot: a value of over 53 bits. */
const wideNumber = z.union([whole(0), z.string().max(MOST_ROWS + 3)]);

export const matrixSchema = z.strictObject({
  kind: z.literal('matrix'),
  file: inputFile()
    .optional()
    .meta({ description: 'The check matrix as a file: rows of 0 and 1, hex masks, or alist.' }),
  rows: z
    .array(z.union([z.string().max(3 * MOST_COLUMNS), z.array(whole(0, 1)).min(1).max(MOST_COLUMNS)]))
    .min(1)
    .max(MOST_ROWS)
    .optional()
    .meta({
      description: 'The check matrix as rows: 0 and 1 in quotes or in a list, position 0 first; or quoted masks.',
    }),
  columns: z
    .array(wideNumber)
    .min(2)
    .max(MOST_COLUMNS)
    .optional()
    .meta({ description: 'The check matrix as one number for each position, whose lowest bit is the first row.' }),
  symbolBits: whole(1, 16).optional().meta({ description: 'Neighbouring columns that make one symbol; default: 1.' }),
  ...decoding,
});

export const cyclicSchema = z.strictObject({
  kind: z.literal('cyclic'),
  dataBits: dataBitsSchema,
  generator: wideNumber.meta({ description: 'The generator polynomial with its top term, such as 0xC75.' }),
  ...decoding,
});

/** A `file` has become `rows` by now: see code-inputs.ts. */
export function matrix(spec: z.output<typeof matrixSchema>, path: CampaignPath): Construction {
  const { rows, t: capacity, symbolBits = 1 } = spec;
  const refuse = (message: string): never => {
    throw new InputError(message, path);
  };
  if (spec.file || !rows === !spec.columns) refuse('give the check matrix as either rows or columns, or as a file');
  const columns = rows
    ? columnsOf(rows, path)
    : (spec.columns ?? []).map((column, index) => numberAt(column, [...path, 'columns', index]));
  const checkBits = rows?.length ?? bitLength(columns.reduce((all, column) => all | column, 1n));
  if (checkBits > columns.length)
    refuse(
      `the check matrix has ${checkBits} rows and only ${columns.length} columns; give it with a row for each check`,
    );
  const span = new Span();
  for (const column of columns) if (span.rank < checkBits) span.add([column]);
  if (span.rank < checkBits)
    refuse(
      `the check matrix is rank-deficient: its ${checkBits} rows have rank ${span.rank}; remove the rows that are sums of others`,
    );
  if (columns.length === checkBits) refuse('a square check matrix leaves no data bits; add columns');
  if (columns.length % symbolBits !== 0 || checkBits % symbolBits !== 0)
    refuse(`symbols of ${symbolBits} bits must divide both the ${checkBits} rows and the ${columns.length} columns`);
  if (symbolBits > 1 && !checkSymbolsOf(columns, checkBits, symbolBits))
    refuse('no whole symbols were found that can hold the checks; put the check symbols first or last');
  const family = `custom check matrix${symbolBits > 1 ? ` over ${symbolBits}-bit symbols` : ''}`;
  if (symbolBits === 1 && checkBits <= MOST_COUNTED_CHECKS) return narrow(family, columns, checkBits, capacity, path);
  checkDecodable(columns, checkBits, symbolBits, capacity, path);
  // The words are all even when some rows add up to all ones, and so when a row of ones would not raise the rank.
  const withOnes = new Span();
  const isEven =
    symbolBits === 1 && columns.every((column) => !withOnes.add([2n * column + 1n]) || withOnes.rank <= checkBits);
  const length = columns.length / symbolBits;
  return wideConstruction({ family, length, checkBits, symbolBits, capacity, isEven, columns: () => columns });
}

export function cyclic(spec: z.output<typeof cyclicSchema>, path: CampaignPath): Construction {
  const at = [...path, 'generator'];
  const generator = numberAt(spec.generator, at);
  if (generator < 3n) throw new InputError('must be at least 3, which is x + 1', at);
  if (generator % 2n === 0n) throw new InputError(`${hexOf(generator)} lacks the term 1`, at);
  const checkBits = bitLength(generator) - 1;
  const columns = remaindersOf(generator, spec.dataBits + checkBits);
  const family = `cyclic code, generator ${hexOf(generator)}`;
  if (checkBits <= MOST_COUNTED_CHECKS) return narrow(family, columns, checkBits, spec.t, path);
  checkDecodable(columns, checkBits, 1, spec.t, path);
  return cyclicConstruction(family, generator, columns.length, spec.t);
}

function numberAt(given: number | string, path: CampaignPath): bigint {
  const value = wholeNumberOf(given);
  if (value !== undefined && bitLength(value) <= MOST_ROWS) return value;
  throw new InputError(`must be a whole number of at most ${MOST_ROWS} bits`, path);
}

function columnsOf(rows: Rows, path: CampaignPath): bigint[] {
  const digits = writtenRowsOf(rows, path).reverse();
  return range(digits[0].length).map((at) => BigInt(`0b${digits.map((row) => row[at]).join('')}`));
}

function cannotCorrect(capacity: number, reason: string, path: CampaignPath): InputError {
  return new InputError(`this code cannot correct t = ${capacity}: ${reason}; lower t or change the code`, path);
}

function checkColumns(columns: readonly bigint[], capacity: number, path: CampaignPath): void {
  const firstWith = new Map<string, number>();
  for (const [position, column] of capacity > 0 ? columns.entries() : []) {
    const key = column.toString(32);
    if (column === 0n) throw cannotCorrect(capacity, `column ${position} is zero`, path);
    if (firstWith.has(key))
      throw cannotCorrect(capacity, `columns ${firstWith.get(key)} and ${position} are equal`, path);
    firstWith.set(key, position);
  }
}

/** Few enough checks for a table with an entry for every syndrome. */
function narrow(family: string, columns: bigint[], checks: number, capacity: number, path: CampaignPath): Construction {
  checkColumns(columns, capacity, path);
  const code = matrixConstruction({
    family,
    length: columns.length,
    checks,
    capacity,
    columns: () => columns.map(Number),
  });
  if (capacity > 1 && code.distance() <= 2 * capacity)
    throw cannotCorrect(capacity, `its minimum distance is ${code.distance()}`, path);
  return code;
}

function checkDecodable(
  columns: bigint[],
  checkBits: number,
  symbolBits: number,
  capacity: number,
  path: CampaignPath,
): void {
  checkColumns(columns, capacity, path);
  const ball = (radius: number): number => Number(ballSize(columns.length / symbolBits, 1 << symbolBits, radius));
  const [patterns, most] = [ball(Math.max(1, capacity)), Math.floor(mostTableKeys(syndromeShape(checkBits)))];
  if (patterns > most)
    throw new InputError(
      `its table would hold ${patterns} errors, and the limit is ${most}; lower t, or use kind: bch or reed-solomon`,
      path,
    );
  if (!leadersOf(symbolErrorsOf(columns, checkBits, symbolBits), capacity, ball(capacity)))
    throw cannotCorrect(
      capacity,
      `two errors of up to ${capacity} ${symbolBits > 1 ? 'symbols' : 'bits'} share a syndrome`,
      path,
    );
}
