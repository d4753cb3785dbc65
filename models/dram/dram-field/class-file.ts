import { check } from '../../../shared/campaign/check.js';
import { readTable } from '../../../shared/campaign/table.js';
import { FRACTION } from '../../../shared/campaign/units.js';
import { InputError, messageOf } from '../../../shared/errors.js';
import type { FileReference, Point } from '../../../shared/model.js';
import { faultClassSchema, MOST_CLASS_ENTRIES, type FaultClass } from '../../parts/dram/fault-classes.js';
import { amountIn, RATE_COLUMNS, RATE_UNITS } from './rate-file.js';

const EXTENT_COLUMNS = {
  scales: ['scaling'],
  ranks: [],
  banks: [],
  rows: [],
  columns: ['accesses'],
  pins: ['DQs'],
  beats: [],
  wrongAddress: [],
};
const COLUMNS = {
  name: ['class', 'fault class', 'mode', 'fault mode'],
  ...RATE_COLUMNS,
  share: [],
  ...EXTENT_COLUMNS,
};

/** A table with a row for each variant of a class. `share` multiplies that row's rates; an empty cell takes the default. */
export async function readClassFile(
  point: Pick<Point, 'read' | 'reportReading'>,
  file: FileReference,
): Promise<FaultClass[]> {
  const extentKeys = Object.keys(EXTENT_COLUMNS) as (keyof typeof EXTENT_COLUMNS)[];
  const { rows } = await readTable(point, file, {
    format: 'a table of fault classes',
    columns: COLUMNS,
    units: { ...RATE_UNITS, share: FRACTION },
    labels: ['name'],
    optional: ['share', ...extentKeys],
    maxBytes: 1 << 20,
  });
  if (rows.length === 0) throw new InputError(`${file.file} has no classes under its header`);
  if (rows.length > MOST_CLASS_ENTRIES)
    throw new InputError(`${file.file} has ${rows.length} rows, and the limit is ${MOST_CLASS_ENTRIES}; merge some`);
  if (rows.every((row) => extentKeys.every((key) => row.text(key) === '')))
    throw new InputError(
      `${file.file} gives no class any rows, columns, pins or beats, so each would be one cell; add them, or for the seven usual modes write rates: { file: ${file.file} }`,
    );
  return rows.map((row) => {
    const share = row.text('share') === '' ? 1 : row.number('share');
    if (share < 0 || share > 1) throw row.error(`share must be from 0 to 1, but is ${share}`);
    const entry = {
      name: row.text('name'),
      transient: share * amountIn(row, 'transient'),
      permanent: share * amountIn(row, 'permanent'),
      ...Object.fromEntries(extentKeys.flatMap((key) => (row.text(key) === '' ? [] : [[key, row.text(key)]]))),
    };
    try {
      return check(faultClassSchema, entry, []);
    } catch (error) {
      throw row.error(error instanceof InputError ? `${error.path?.join('.')} ${error.message}` : messageOf(error));
    }
  });
}
