import { Malformed } from '../cursor.js';
import { Addresses, knownOpOf } from './fields.js';
import { addLine, type Format } from './format.js';

export const plain: Format = {
  expected: 'r|w HEX_ADDRESS',
  privateSpaces: true,
  create({ radix }) {
    const addresses = new Addresses(radix);
    let time = 0;
    return {
      traits: () => ({ level: 'cpu', time: 'records' }),
      ambiguity: () => addresses.ambiguity(),
      parse(cursor, records) {
        if (cursor.take('LD') || cursor.take('ST') || cursor.take('ld') || cursor.take('st'))
          throw new Malformed('LD and ST belong to ramulator2');
        const op = knownOpOf(cursor);
        cursor.gap();
        addresses.read(cursor);
        addLine(records, op, cursor, time++);
      },
    };
  },
};
