import { warning } from '../../../../shared/declare.js';
import { LINE_BYTES } from '../../cache/geometry.js';
import { Op } from '../batch.js';
import { Malformed } from '../cursor.js';
import { Addresses } from './fields.js';
import { addLine, type Format } from './format.js';

export const ramulatorMemory: Format = {
  expected: 'HEX_ADDRESS [R|W]',
  create({ radix }) {
    const addresses = new Addresses(radix);
    let time = 0;
    return {
      traits: () => ({ level: 'memory', time: 'records' }),
      notes: () => addresses.notes(),
      parse(cursor, records) {
        addresses.read(cursor);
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

const MOST_LEVELS = 8;
/** The assumed number of columns, of rows, and of each level above, such as bank groups. */
const [COLUMNS, ROWS, UNITS] = [1024, 2 ** 18, 16];

/** Lines are numbered in the vector's own order, so that a row's columns are neighbours. */
export const ramulator2Vector: Format = {
  expected: 'R|W CHANNEL,RANK,...,ROW,COLUMN, in decimal',
  create({ organization }) {
    const vector = new Float64Array(MOST_LEVELS);
    let counts = organization;
    let time = 0;
    return {
      traits: () => ({ level: 'memory', time: 'records' }),
      notes: () => [
        'Each column is one 64 B line, and the last level varies fastest in the address.',
        !organization &&
          warning(
            `the levels are assumed to have ${counts?.join(', ')} entries, which decides the addresses; set organization.`,
          ),
      ],
      parse(cursor, records) {
        const op = cursor.letter('rw');
        cursor.gap();
        let levels = 0;
        do vector[levels++] = cursor.decimal();
        while (levels < MOST_LEVELS && cursor.take(','));
        if (levels < 3) throw new Malformed();
        counts ??= [...Array<number>(levels - 2).fill(UNITS), ROWS, COLUMNS];
        if (levels !== counts.length) throw new Malformed(`it has ${levels} levels, not ${counts.length}`);
        let address = 0;
        for (let level = 0; level < levels; level++) {
          if (vector[level] >= counts[level])
            throw new Malformed(`level ${level + 1} must be below ${counts[level]}; see organization`);
          address = address * counts[level] + vector[level];
        }
        if (address > Number.MAX_SAFE_INTEGER) throw new Malformed('there are over 2^53 lines; see organization');
        address *= LINE_BYTES;
        records.add(op, address / 2 ** 32, address % 2 ** 32, LINE_BYTES, time++, 0, 0);
      },
    };
  },
};
