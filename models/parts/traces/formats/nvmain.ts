import { MOST_CORES } from '../batch.js';
import { Malformed } from '../cursor.js';
import { addLine, type Format } from './format.js';

export const nvmain: Format = {
  expected:
    'CYCLE R|W HEX_ADDRESS DATA THREAD, with OLD_DATA after DATA under an NVMV1 header; data are 128 hex digits',
  create() {
    let first = true;
    let oldData = false;
    return {
      traits: () => ({ level: 'memory', time: 'cycles', cores: true, data: true, oldData }),
      parse(cursor, records) {
        const header = first && cursor.take('NVMV');
        first = false;
        if (header) {
          const version = cursor.decimal();
          if (version > 1) throw new Malformed('only versions 0 and 1 are known');
          oldData = version === 1;
          return;
        }
        const position = records.count;
        const cycle = cursor.decimal();
        cursor.gap();
        const op = cursor.letter('rw');
        cursor.gap();
        cursor.hex();
        cursor.gap();
        cursor.data(records.data, position);
        cursor.gap();
        if (oldData) {
          cursor.data(records.oldData, position);
          cursor.gap();
        }
        const thread = cursor.decimal();
        if (thread >= MOST_CORES) throw new Malformed(`a thread must be below ${MOST_CORES}`);
        addLine(records, op, cursor, cycle);
        records.core[position] = thread;
      },
    };
  },
};
