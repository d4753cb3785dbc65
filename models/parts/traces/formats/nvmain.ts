import { MOST_CORES } from '../batch.js';
import { Malformed, type Cursor } from '../cursor.js';
import { addLine, type Format } from './format.js';

const SPACE = 32;

export const nvmain: Format = {
  expected:
    'CYCLE R|W HEX_ADDRESS DATA THREAD, with OLD_DATA after DATA under an NVMV1 header; data are 128 hex digits, or left out',
  create() {
    let first = true;
    let hasOldField = false;
    /** The fewest data fields that any line had. */
    let fewest = 2;
    let lacking = 0;
    return {
      traits: () => ({
        level: 'memory',
        time: 'cycles',
        cores: true,
        data: fewest > 0,
        oldData: hasOldField && fewest > 1,
      }),
      notes: () => [lacking > 0 && `Lines without data: ${lacking}, so the trace is taken to have none.`],
      parse(cursor, records) {
        const header = first && cursor.take('NVMV');
        first = false;
        if (header) {
          const version = cursor.decimal();
          if (version > 1) throw new Malformed('only versions 0 and 1 are known');
          hasOldField = version === 1;
          return;
        }
        const position = records.count;
        const cycle = cursor.decimal();
        cursor.gap();
        const op = cursor.letter('rw');
        cursor.gap();
        cursor.hex();
        cursor.gap();
        let fields = 0;
        for (; fields <= Number(hasOldField) && !isThread(cursor); fields++) {
          cursor.data(fields === 0 ? records.data : records.oldData, position);
          cursor.gap();
        }
        if (fields === 0) lacking++;
        if (records.withData && fields < (records.withOldData ? 2 : 1))
          throw new Malformed('it lacks data that the first lines have, and this model uses them');
        fewest = Math.min(fewest, fields);
        const thread = cursor.decimal();
        if (thread >= MOST_CORES) throw new Malformed(`a thread must be below ${MOST_CORES}`);
        addLine(records, op, cursor, cycle);
        records.core[position] = thread;
      },
    };
  },
};

/** A thread's number is short, and ends the line. */
function isThread({ bytes, at }: Cursor): boolean {
  for (let place = at; place < at + 8; place++) if (bytes[place] <= SPACE) return true;
  return false;
}
