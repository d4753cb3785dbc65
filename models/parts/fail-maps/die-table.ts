/** What all tables of measured faults have in common: rows grouped by die, and addresses checked against the array. */
import { readTable, type Table, type TableReader, type TableRow } from '../../../shared/campaign/table.js';
import { quoted } from '../../../shared/campaign/table-header.js';
import { bare } from '../../../shared/campaign/units.js';
import { warning } from '../../../shared/declare.js';
import { InputError } from '../../../shared/errors.js';
import type { FileReference, Note } from '../../../shared/model.js';

const MOST_DIES = 100_000;

const numbered = (...nouns: string[]): string[] =>
  nouns.flatMap((noun) => ['', 'id', 'no', 'num', 'number', 'name', 'index', 'idx'].map((suffix) => noun + suffix));
const coordinate = (axis: string, line: string): string[] => [
  ...['die', 'chip'].flatMap((noun) => [noun + axis, axis + noun, noun + line]),
  ...['coord', 'coordinate'].map((suffix) => axis + suffix),
];

/** What tells one array from another, outermost first. */
const NAMES = {
  lot: numbered('lot'),
  wafer: numbered('wafer'),
  server: [...numbered('server', 'host', 'node', 'machine'), 'sid'],
  socket: numbered('socket', 'cpu'),
  channel: numbered('channel'),
  dimm: [...numbered('dimm'), 'memory id'],
  rank: numbered('rank'),
  die: numbered('die'),
  dieX: coordinate('x', 'col'),
  dieY: coordinate('y', 'row'),
  chip: numbered('chip', 'device'),
  serial: [...numbered('serial', 'part'), 'sn'],
  map: numbered('map', 'dut'),
  bankGroup: [...numbered('bank group'), 'bg'],
  bank: numbered('bank'),
  subarray: numbered('subarray'),
  array: numbered('array', 'macro'),
};
type Name = keyof typeof NAMES;
const NAME_COLUMNS = Object.keys(NAMES) as Name[];
const WITHIN_A_DIE: readonly Name[] = ['bankGroup', 'bank', 'subarray', 'array'];

/** Headings of what describes a fault, and does not place it. */
const DESCRIPTION =
  /^(error|err|fault|fail|failure|defect)?(type|kind|mode|class|count|time|timestamp|date|datetime|notes?|comments?|remarks?|description)$|^(expected|actual|observed|read|written)?(data|value)?$|^(test|data)?(pattern|name|step)?$/;

/** A cell that speaks of a whole line, or of no fault at all. */
const NOT_A_CELL =
  /^((single|whole|full)?(row|col|column|wordline|bitline|wl|bl)(fail|fault|failure)?|pass|passed|ok|good)$/;

export interface DieRows<Column extends string> {
  readonly name: string;
  /** A row that says `none` in place of a fault stands for a die without faults, and is left out. */
  readonly rows: TableRow<Column>[];
}

/** Dies are told apart by whichever of `NAMES` the table has, and come in the order of their first rows. */
export async function readDies<Column extends string>(
  point: TableReader,
  file: FileReference,
  columns: Record<Column, readonly string[]>,
): Promise<DieRows<Column>[]> {
  const table = await readTable<Column | Name>(point, file, {
    format: 'a table of fail maps',
    columns: { ...columns, ...NAMES },
    optional: NAME_COLUMNS,
    labels: NAME_COLUMNS,
  });
  const { rows, reading } = table;
  if (rows.length === 0) throw new InputError(`${file.file}: the table has no rows under its header`);
  const named = NAME_COLUMNS.filter((column) => table.headingOf(column) && rows.some((row) => row.text(column) !== ''));
  const faultColumns = Object.keys(columns) as Column[];
  const dies = new Map<string, DieRows<Column> & { first: number }>();
  const firstOfDie = rows.map((row, index) => {
    const missing = named.find((column) => row.text(column) === '');
    if (missing) throw row.error(`${missing} is empty, though other rows give one; fill it in on every row`);
    const parts = named.map((column) => row.text(column));
    const key = JSON.stringify(parts);
    const die = dies.get(key) ?? { name: parts.join('/') || '1', rows: [], first: index };
    if (dies.set(key, die).size > MOST_DIES) throw row.error(`more than ${MOST_DIES} dies; split the file`);
    const given = faultColumns.filter((column) => row.text(column) !== '');
    // Were blanks enough, a footer such as "End of report" would count as a good die.
    if (given.length === 0)
      throw row.error(`no fault is given; for a die without faults, write none as its ${faultColumns[0]}`);
    if (given.some((column) => !row.isDash(column) && !/^none$/i.test(row.text(column)))) die.rows.push(row);
    return die.first;
  });
  refuseSplitting(table, firstOfDie, file.file);
  const notes = [...reading.notes, ...groupingNotes(named, table), ...ignoredNotes(table, faultColumns)];
  point.reportReading(file, { ...reading, used: { ...reading.used, dies: dies.size }, notes });
  return [...dies.values()];
}

/** An unknown column that changes within a die may be what tells dies apart, and merging them would ruin the yield. */
function refuseSplitting({ unknown }: Pick<Table<Name>, 'unknown'>, firstOfDie: readonly number[], name: string): void {
  const headings = unknown
    .filter(({ heading }) => !DESCRIPTION.test(bare(heading)) || /^(name)?$/.test(bare(heading)))
    .filter(({ cells }) => cells.some((cell, row) => cell !== cells[firstOfDie[row]]))
    .map(({ heading }) => heading);
  if (headings.length === 0) return;
  const list = quoted(headings);
  throw new InputError(
    `${name}: it is not known whether ${list} ${headings.length > 1 ? 'tell' : 'tells'} dies apart. If so, write ` +
      `{ file: ${name}, columns: { die: [${list}] } }; if not, { file: ${name}, ignore: [${list}] }`,
  );
}

/** Warns of each ignored column that may say that a row is not the one faulty cell that it is taken for. */
function ignoredNotes<Column extends string>(
  { unknown, rows }: Table<Column>,
  faultColumns: readonly Column[],
): Note[] {
  const isCell = rows.map((row) =>
    faultColumns.every((column) => !row.isDash(column) && !/^(\*|all|none|)$/i.test(row.text(column))),
  );
  return unknown.map(({ heading, cells }) => {
    const isCount = /count$/.test(bare(heading));
    const at = cells.findIndex(
      (cell, row) => isCell[row] && (NOT_A_CELL.test(bare(cell)) || (isCount && cell === '0')),
    );
    if (at >= 0)
      return warning(
        `line ${rows[at].line} is taken as one fault at its address, though ${quoted([heading])} says ${quoted([cells[at]])}; write * for a whole line, leave out what passed, or list the column under ignore.`,
      );
    return (
      !DESCRIPTION.test(bare(heading)) &&
      cells.some((cell) => cell !== cells[0]) &&
      warning(`${quoted([heading])} is not understood; if it changes no fault, list it under ignore.`)
    );
  });
}

function groupingNotes(named: readonly Name[], table: Pick<Table<Name>, 'headingOf' | 'comments'>): Note[] {
  const headings = (names: readonly Name[]): string => quoted(names.map((column) => table.headingOf(column) ?? ''));
  const inner = named.filter((column) => WITHIN_A_DIE.includes(column));
  return [
    named.length > 0 ? `Dies are told apart by ${headings(named)}.` : 'No column names a die, so all rows are one.',
    named.length === 0 &&
      table.comments.some(({ text }) => /^#+ *(die|chip|dut|wafer|map)(?![a-z])/i.test(text)) &&
      warning('a comment between its rows names a die, but only a column tells dies apart; add one.'),
    inner.length > 0 &&
      warning(
        `each ${headings(inner)} counts as a die with its own spares, so the yield is that of the listed arrays and not of whole chips.`,
      ),
  ];
}

/** A whole number from 0 to `size` - 1, in decimal or as 0x1F. */
export function addressIn<Column extends string>(row: TableRow<Column>, column: Column, size: number): number {
  const text = row.text(column);
  const address = /^0x[\da-f]+$/i.test(text) ? Number(text) : row.number(column);
  if (!Number.isInteger(address)) throw row.error(`${column} must be a whole number, but is ${address}`);
  if (address < 0 || address >= size)
    throw row.error(`${column} ${address} is outside the array, whose ${column}s run from 0 to ${size - 1}`);
  return address;
}
