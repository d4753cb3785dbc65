/** A check matrix decoded by a table of the patterns that it is to correct, such as one symbol or any two bits. */
import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { range, sum } from '../../../../shared/numerics/arrays.js';
import { pow } from '../../../../shared/numerics/power.js';
import type { Codec, Construction } from '../construction.js';
import { choose } from '../exact-shares.js';
import { GaloisField } from '../galois-field.js';

const MOST_PATTERNS = 2 ** 19;

export const correctsSchema = z
  .array(
    z.union([
      z.strictObject({ symbols: whole(1, 8).meta({ description: 'Any error in up to this many symbols.' }) }),
      z.strictObject({ bits: whole(1, 8).meta({ description: 'Up to this many bits anywhere.' }) }),
    ]),
  )
  .min(1)
  .max(2)
  .meta({ description: 'The patterns to correct, in place of t. Any other syndrome is a DUE.' });

/** By syndrome: the columns of the pattern that has it. */
type Table = Map<number, readonly number[]>;

/** Unity ECC's SSC-DEC code (Kim et al., SC 2023): eight data symbols with check columns (a^e, a^2e), then two checks. */
export function unityColumns(): number[] {
  const { exp, order } = new GaloisField(0x15f);
  const data = [25, 39, 63, 108, 141, 184, 215, 230].flatMap((e) =>
    range(8).map((bit) => exp[e + bit] | (exp[(2 * e + bit) % order] << 8)),
  );
  return [...data, ...range(16).map((row) => 1 << row)];
}

/** `plain` is the same matrix, correcting nothing. */
export function patternTable(
  plain: Construction,
  corrects: z.output<typeof correctsSchema>,
  codePath: CampaignPath,
): Construction {
  const { length, dataSymbols, symbolBits } = plain;
  const refuse = (reason: string): never => {
    throw new InputError(reason, [...codePath, 'corrects']);
  };
  const bits = Math.max(...corrects.map((each) => ('bits' in each ? each.bits : 0)));
  const symbols = Math.max(...corrects.map((each) => ('symbols' in each ? each.symbols : symbolBits > 1 ? 0 : bits)));
  if (symbols === 0) refuse('must include { symbols: 1 }; for bits alone, leave out symbolBits');
  if ((length - dataSymbols) * symbolBits > 32) refuse('takes a matrix of at most 32 rows; use t instead');
  const codec = plain.codec();
  const table = tabulate(columnsOf(codec, plain), symbolBits, symbols, bits, refuse);
  return {
    name: `${plain.name}${bits > symbols ? `, also correcting any ${bits} bits` : ''}`,
    symbolBits,
    length,
    dataSymbols,
    capacity: symbols,
    tableSize: table.size,
    // More bad symbols than are corrected may be taken for a pattern of bits, so none is promised to be detected.
    distance: () => 2 * symbols + 1,
    codec: () => ({
      dataPositions: codec.dataPositions,
      checkPositions: codec.checkPositions,
      syndromeLength: 1,
      syndromeBits: codec.syndromeBits,
      fillChecks: (word) => codec.fillChecks(word),
      addSymbol: (syndrome, position, value) => codec.addSymbol(syndrome, position, value),
      locate(syndrome, _, fix) {
        const pattern = table.get(syndrome[0]);
        if (pattern) for (const bit of pattern) fix.flip(Math.floor(bit / symbolBits), 1 << (bit % symbolBits));
        return pattern !== undefined;
      },
    }),
  };
}

function columnsOf(codec: Codec, { length, symbolBits }: Construction): number[] {
  return range(length * symbolBits).map((bit) => {
    const syndrome = new Int32Array(1);
    codec.addSymbol(syndrome, Math.floor(bit / symbolBits), 1 << (bit % symbolBits));
    return syndrome[0];
  });
}

function tabulate(
  columns: readonly number[],
  symbolBits: number,
  symbols: number,
  bits: number,
  refuseBecause: (reason: string) => never,
): Table {
  const refuse = (reason: string): never => refuseBecause(`${reason}; correct fewer patterns, or change the matrix`);
  const counted = (size: number, most: number): number =>
    sum(range(most).map((less) => Number(choose(columns.length / size, less + 1)) * pow(pow(2, size) - 1, less + 1)));
  const patterns = counted(symbolBits, symbols) + counted(1, bits);
  if (patterns > MOST_PATTERNS) refuse(`these are ${patterns} patterns, and the limit is ${MOST_PATTERNS}`);
  const table: Table = new Map();
  const enter = (pattern: readonly number[]): void => {
    const syndrome = pattern.reduce((total, column) => total ^ columns[column], 0);
    const other = table.get(syndrome);
    if (syndrome === 0) refuse(`an error in bits ${pattern.join('+')} has syndrome 0`);
    if (other && other.join() !== pattern.join())
      refuse(`errors in bits ${other.join('+')} and in bits ${pattern.join('+')} have the same syndrome`);
    table.set(syndrome, pattern);
  };
  const extend = (pattern: readonly number[], from: number, size: number, more: number): void => {
    for (let first = from; more > 0 && first < columns.length; first += size) {
      for (let value = 1; value < 1 << size; value++) {
        const longer = [...pattern];
        for (let bit = 0; bit < size; bit++) if ((value >> bit) & 1) longer.push(first + bit);
        enter(longer);
        extend(longer, first + size, size, more - 1);
      }
    }
  };
  extend([], 0, symbolBits, symbols);
  extend([], 0, 1, bits);
  return table;
}
