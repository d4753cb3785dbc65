import { Op } from '../batch.js';
import { addLine, type Format } from './format.js';

export const usimm: Format = {
  expected: 'GAP R HEX_ADDRESS HEX_PC, or GAP W HEX_ADDRESS',
  privateSpaces: true,
  create() {
    let instructions = 0;
    return {
      traits: () => ({ level: 'memory', time: 'instructions', pcs: true }),
      parse(cursor, records) {
        instructions += cursor.decimal() + 1;
        cursor.gap();
        const op = cursor.letter('rw');
        cursor.gap();
        cursor.hex();
        if (op === Op.Write) return addLine(records, op, cursor, instructions);
        cursor.gap();
        addLine(records, op, cursor, instructions);
        cursor.hex();
        records.pc[records.count - 1] = cursor.value;
      },
    };
  },
};
