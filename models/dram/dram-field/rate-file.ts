/** A table of fault rates by mode: in FIT, as papers print it, or as a fleet's own counts of faults. */
import type { TableFile } from '../../../shared/campaign/fields.js';
import { requireName } from '../../../shared/campaign/names.js';
import { parseTable, type TableReader, type TableRow } from '../../../shared/campaign/table.js';
import { readInputText } from '../../../shared/campaign/text.js';
import { bare, HOURS } from '../../../shared/campaign/units.js';
import { warning } from '../../../shared/declare.js';
import { sum } from '../../../shared/numerics/arrays.js';
import { InputError, messageOf } from '../../../shared/errors.js';
import { MODES, type RateTable } from '../../parts/dram/rates.js';

const PERSISTENCES = ['transient', 'permanent'] as const;
const FIT = { FIT: 1, FITs: 1, 'FIT per device': 1, 'FIT/device': 1, 'FIT/DRAM': 1, 'FIT/chip': 1 };

const rateHeadings = (...names: string[]): string[] =>
  names.flatMap((name) => ['', ' rate', ' fault rate', ' failure rate', ' FIT rate'].map((suffix) => name + suffix));

/** Shared with tables of fault classes. */
export const RATE_COLUMNS = { transient: rateHeadings('transient'), permanent: rateHeadings('permanent') };
export const RATE_UNITS = { transient: FIT, permanent: FIT };

const MODE_HEADINGS = ['fault mode', 'failure mode', 'fault type', 'DRAM fault mode', 'DRAM chip failure mode'];
const TWO_WORDS = /\b(single|multi|multiple|fault|failure) (?=bit|word|column|row|bank|rank|mode|type)/gi;
const IN_FIT = {
  format: 'a table of fault rates in FIT per device',
  columns: { mode: MODE_HEADINGS, ...RATE_COLUMNS },
  units: RATE_UNITS,
};
const COUNTED = {
  format: 'a table of fault counts',
  columns: { mode: MODE_HEADINGS, persistence: [], faults: ['count'], deviceHours: ['device time'] },
  units: { deviceHours: HOURS },
};

type ModeName = (typeof MODES)[number];
type Persistence = (typeof PERSISTENCES)[number];

export interface FaultCount {
  readonly faults: number;
  readonly deviceHours: number;
}

export interface RateFile extends RateTable {
  /** Where the file gives counts: what each rate is the ratio of. */
  readonly counts?: Record<Persistence, Partial<Record<ModeName, FaultCount>>>;
}

export async function readRateFile(point: TableReader, file: TableFile): Promise<RateFile> {
  // In a table copied from a PDF, blanks separate the cells as well as the words of a name.
  const text = (await readInputText(point, file, 1 << 20)).replace(TWO_WORDS, '$1-');
  const isCounted = 'deviceHours' in (file.columns ?? {}) || /^(?!#).*persistence/im.test(text);
  const counted = isCounted ? parseTable(text, file.file, COUNTED, file) : undefined;
  const table = counted ?? parseTable(text, file.file, IN_FIT, file);
  if (table.rows.length === 0) throw new InputError(`${file.file} has no rates under its header`);
  const rates = counted ? fromCounts(counted.rows) : fromFit(table.rows as TableRow<keyof typeof IN_FIT.columns>[]);
  const suspicion =
    !counted &&
    !/\bFITs?\b/i.test(text) &&
    looksLikeShares(rates) &&
    warning(
      'its rates add up as shares do, to 1 or to 100, but are taken as FIT; if they are, put (FIT) in a heading.',
    );
  point.reportReading(file, { ...table.reading, notes: [...table.reading.notes, suspicion] });
  return rates;
}

/** Of the whole table, or of each column. Printed shares are rounded. */
function looksLikeShares(rates: RateTable): boolean {
  const [transient, permanent] = PERSISTENCES.map((persistence) => sum(Object.values(rates[persistence])));
  const isWhole = (total: number): boolean => [1, 100].some((whole) => Math.abs(total / whole - 1) < 0.011);
  const isShared = isWhole(transient + permanent) || (isWhole(transient) && isWhole(permanent));
  return isShared && Object.keys(rates.permanent).length > 2;
}

function fromFit(rows: readonly TableRow<'mode' | Persistence>[]): RateTable {
  const table: RateTable = { transient: {}, permanent: {} };
  for (const row of rows) {
    const mode = modeIn(row);
    if (mode in table.permanent) throw row.error(`${mode} is listed twice; keep one row`);
    for (const persistence of PERSISTENCES) table[persistence][mode] = amountIn(row, persistence);
  }
  return table;
}

function fromCounts(rows: readonly TableRow<keyof typeof COUNTED.columns>[]): RateFile {
  const table: Required<RateFile> = { transient: {}, permanent: {}, counts: { transient: {}, permanent: {} } };
  for (const row of rows) {
    const [mode, persistence] = [modeIn(row), nameIn(row, 'persistence', row.text('persistence'), PERSISTENCES)];
    if (mode in table[persistence]) throw row.error(`${persistence} ${mode} is listed twice; keep one row`);
    const [faults, deviceHours] = [amountIn(row, 'faults'), row.number('deviceHours')];
    if (deviceHours <= 0) throw row.error(`deviceHours must be above 0, but is ${deviceHours}`);
    table.counts[persistence][mode] = { faults, deviceHours };
    table[persistence][mode] = (1e9 * faults) / deviceHours;
  }
  return table;
}

/** A dash is 0. */
export function amountIn<Column extends string>(row: TableRow<Column>, column: Column): number {
  const amount = row.isDash(column) ? 0 : row.number(column);
  if (amount < 0) throw row.error(`${column} must be at least 0, but is ${amount}`);
  return amount;
}

/** Papers write "Single-bit", "Multi bank" and "Multiple-rank". */
function modeIn(row: TableRow<'mode'>): ModeName {
  const name = bare(row.text('mode')).replace(/^single|(?<=^multi)ple|(faults?|(?<=bank|rank)s)$/g, '');
  return nameIn(row, 'mode', name, MODES);
}

function nameIn<Name extends string>(
  row: Pick<TableRow<never>, 'error'>,
  what: string,
  given: string,
  known: readonly Name[],
): Name {
  try {
    return requireName(what, given, known) as Name;
  } catch (error) {
    throw row.error(messageOf(error));
  }
}
