import { Op } from '../batch.js';
import { addLine, type Format } from './format.js';

export const ramulatorMemory: Format = {
  expected: 'HEX_ADDRESS [R|W]',
  create() {
    let time = 0;
    return {
      traits: () => ({ level: 'memory', time: 'records' }),
      parse(cursor, records) {
        cursor.hex();
        addLine(records, cursor.more() ? cursor.letter('rw') : Op.Read, cursor, time++);
      },
    };
  },
};

export const ramulatorCpu: Format = {
  expected: 'GAP READ_ADDRESS [WRITEBACK_ADDRESS], or GAP ADDRESS R|W; addresses are decimal, or hex after 0x',
  privateSpaces: true,
  create() {
    let instructions = 0;
    let unfiltered = false;
    return {
      traits: () => ({ level: unfiltered ? 'cpu' : 'memory', time: 'instructions' }),
      parse(cursor, records) {
        instructions += cursor.decimal() + 1;
        cursor.gap();
        cursor.decimalOrHex();
        const more = cursor.more();
        if (more && !cursor.atDigit) {
          addLine(records, cursor.letter('rw'), cursor, instructions);
          unfiltered = true;
          return;
        }
        addLine(records, Op.Read, cursor, instructions);
        if (!more) return;
        cursor.decimalOrHex();
        addLine(records, Op.Write, cursor, instructions);
      },
    };
  },
};

export const ramulator2: Format = {
  expected: 'LD|ST ADDRESS, in decimal, or hex after 0x',
  create() {
    let time = 0;
    return {
      traits: () => ({ level: 'memory', time: 'records' }),
      parse(cursor, records) {
        const op = cursor.letter('ls');
        cursor.letter(op === Op.Read ? 'd' : 't');
        cursor.gap();
        cursor.decimalOrHex();
        addLine(records, op, cursor, time++);
      },
    };
  },
};
