import { requireName } from '../../../shared/campaign/names.js';
import { readTable } from '../../../shared/campaign/table.js';
import { InputError, messageOf } from '../../../shared/errors.js';
import type { FileReference, Point } from '../../../shared/model.js';
import { MODES, type RateTable } from '../../parts/dram/rates.js';

const PERSISTENCES = ['transient', 'permanent'] as const;

/** A CSV file with a row for each mode, and its FIT per device in the columns transient and permanent. */
export async function readRateFile(
  point: Pick<Point, 'read' | 'reportReading'>,
  file: FileReference,
): Promise<RateTable> {
  const headings = (name: string): string[] => [`${name} FIT`, `FIT ${name}`];
  const columns = { mode: ['fault mode'], transient: headings('transient'), permanent: headings('permanent') };
  const { rows } = await readTable(point, file, { columns, maxBytes: 1 << 20 });
  const table: RateTable = { transient: {}, permanent: {} };
  for (const row of rows) {
    let mode: (typeof MODES)[number];
    try {
      // Papers write "Single-bit" and "Multi bank".
      mode = requireName('mode', row.text('mode').replace(/^single|[\s_-]/gi, ''), MODES) as typeof mode;
    } catch (error) {
      throw row.error(messageOf(error));
    }
    if (mode in table.permanent) throw row.error(`${mode} is listed twice; keep one row`);
    for (const persistence of PERSISTENCES) {
      const fit = row.number(persistence);
      if (fit < 0) throw row.error(`${persistence} must be at least 0, but is ${fit}`);
      table[persistence][mode] = fit;
    }
  }
  if (rows.length === 0) throw new InputError(`${file.file} has no rates under its header`);
  return table;
}
