/** Users' fail maps: a CSV table with a row and a column for each faulty cell, and * for a whole line. */
import { tableFile } from '../../../shared/campaign/fields.js';
import type { TableRow } from '../../../shared/campaign/table.js';
import type { FileReference, Point } from '../../../shared/model.js';
import { addressIn, readDies } from './die-table.js';
import { COLUMN, FaultMap, ROW } from '../spares/fault-map.js';

export const MOST_FAULTS = 100_000;
/** In place of an address: every one. */
export const WHOLE_LINE = -1;

export const failMapsSchema = tableFile().optional().meta({
  description:
    'A CSV table of measured faults, with the columns row and column (from 0; * marks a whole line, none a die without faults) and any that tell dies apart, such as lot, wafer and die. It takes the place of random faults.',
});

export interface Size {
  readonly rows: number;
  readonly columns: number;
}

export interface Fault {
  readonly row: number;
  readonly column: number;
}

export interface FailMap {
  readonly name: string;
  readonly faults: readonly Fault[];
}

export async function readFailMaps(
  point: Pick<Point, 'read' | 'reportReading'>,
  file: FileReference,
  size: Size,
): Promise<FailMap[]> {
  const dies = await readDies(point, file, {
    row: ['row address', 'row addr', 'row id', 'row no', 'row index', 'word line', 'wl'],
    column: [
      'col',
      'column address',
      'column addr',
      'col addr',
      'col address',
      'col id',
      'column id',
      'column no',
      'column index',
      'bit line',
      'bl',
    ],
  });
  return dies.map(({ name, rows }) => {
    if (rows.length > MOST_FAULTS)
      throw rows[MOST_FAULTS].error(
        `one die has more than ${MOST_FAULTS} faults; write a failed line as one row with *`,
      );
    return { name, faults: rows.map((row) => faultIn(row, size)) };
  });
}

function faultIn(row: TableRow<'row' | 'column'>, size: Size): Fault {
  const address = (column: 'row' | 'column', limit: number): number => {
    if (row.text(column) === '') throw row.error(`${column} is empty; give its address, or * for the whole line`);
    return /^(\*|all)$/i.test(row.text(column)) ? WHOLE_LINE : addressIn(row, column, limit);
  };
  const fault = { row: address('row', size.rows), column: address('column', size.columns) };
  if (fault.row === WHOLE_LINE && fault.column === WHOLE_LINE)
    throw row.error('row and column are both *; one must be an address');
  return fault;
}

/** A map with room for the largest of these. */
export function roomFor(dies: readonly FailMap[]): FaultMap {
  return new FaultMap(dies.reduce((most, { faults }) => Math.max(most, faults.length), 0));
}

/** `group` is how many rows, and columns, one spare covers. Faults that then coincide count once. */
export function loadFaults(map: FaultMap, faults: readonly Fault[], group: Size): void {
  map.clear();
  for (const { row, column } of faults) {
    if (column === WHOLE_LINE) map.addFaultyLine(ROW, Math.floor(row / group.rows));
    if (row === WHOLE_LINE) map.addFaultyLine(COLUMN, Math.floor(column / group.columns));
  }
  for (const { row, column } of faults) {
    if (row !== WHOLE_LINE && column !== WHOLE_LINE)
      map.addCell(Math.floor(row / group.rows), Math.floor(column / group.columns));
  }
}
