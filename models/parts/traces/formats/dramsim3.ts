import { Op } from '../batch.js';
import { Malformed } from '../cursor.js';
import { Addresses, opOf, UNKNOWN_OP } from './fields.js';
import { addLine, type Format } from './format.js';

export const dramsim3: Format = {
  expected: 'HEX_ADDRESS READ|WRITE CYCLE',
  create({ radix }) {
    const addresses = new Addresses(radix);
    let unknown = 0;
    let example = '';
    return {
      traits: () => ({ level: 'memory', time: 'cycles' }),
      warning: () =>
        unknown > 0
          ? `${unknown} lines have an unknown operation, such as ${JSON.stringify(example)}, and count as reads, as in DRAMsim3`
          : undefined,
      notes: () => addresses.notes(),
      parse(cursor, records) {
        addresses.read(cursor);
        cursor.gap();
        const start = cursor.at;
        const op = opOf(cursor);
        const end = cursor.at;
        if (end === start) throw new Malformed();
        cursor.skipWord();
        const isKnown = op !== UNKNOWN_OP && cursor.at === end;
        if (!isKnown && unknown++ === 0)
          example = cursor.bytes.toString('utf8', start, Math.min(cursor.at, start + 20));
        cursor.gap();
        addLine(records, isKnown && op === Op.Write ? Op.Write : Op.Read, cursor, cursor.decimal());
      },
    };
  },
};
