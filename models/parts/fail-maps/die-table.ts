/** What all tables of measured faults have in common: rows grouped by die, and addresses checked against the array. */
import { readTable, type TableRow } from '../../../shared/campaign/table.js';
import { InputError } from '../../../shared/errors.js';
import type { FileReference, Point } from '../../../shared/model.js';

const MOST_DIES = 100_000;
const NAME_COLUMNS = ['lot', 'wafer', 'die'] as const;

export interface DieRows<Column extends string> {
  readonly name: string;
  /** A row that says `none` in place of a fault stands for a die without faults, and is left out. */
  readonly rows: TableRow<Column>[];
}

/** Dies are told apart by the optional columns lot, wafer and die, and come in the order of their first rows. */
export async function readDies<Column extends string>(
  point: Pick<Point, 'read'>,
  file: FileReference,
  columns: Record<Column, readonly string[]>,
): Promise<DieRows<Column>[]> {
  const names = { lot: ['lot id'], wafer: ['wafer id'], die: ['die id', 'die name', 'chip', 'chip id', 'map'] };
  const rows = await readTable<Column | keyof typeof names>(point, file, {
    columns: { ...columns, ...names },
    optional: NAME_COLUMNS,
  });
  if (rows.length === 0) throw new InputError(`${file.file}: the table has no rows under its header`);
  const named = NAME_COLUMNS.filter((column) => rows.some((row) => row.text(column) !== ''));
  const faultColumns = Object.keys(columns) as Column[];
  const dies = new Map<string, DieRows<Column>>();
  for (const row of rows) {
    const missing = named.find((column) => row.text(column) === '');
    if (missing) throw row.error(`${missing} is empty, though other rows give one; fill it in on every row`);
    const parts = named.map((column) => row.text(column));
    const key = JSON.stringify(parts);
    const die = dies.get(key) ?? { name: parts.join('/') || '1', rows: [] };
    if (dies.set(key, die).size > MOST_DIES) throw row.error(`more than ${MOST_DIES} dies; split the file`);
    const given = faultColumns.map((column) => row.text(column)).filter((text) => text !== '');
    // Were blanks enough, a footer such as "End of report" would count as a good die.
    if (given.length === 0)
      throw row.error(`no fault is given; for a die without faults, write none as its ${faultColumns[0]}`);
    if (given.some((text) => !/^(none|-)$/i.test(text))) die.rows.push(row);
  }
  return [...dies.values()];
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
