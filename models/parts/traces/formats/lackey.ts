import { Op } from '../batch.js';
import { checkedSize, type Format } from './format.js';

const MODIFY = 3;

export const lackey: Format = {
  expected: 'I|L|S|M HEX_ADDRESS,SIZE',
  privateSpaces: true,
  create() {
    let instructions = 0;
    let pc = 0;
    return {
      traits: () => ({ level: 'cpu', time: 'instructions', sizes: true, pcs: instructions > 0 }),
      parse(cursor, records) {
        if (cursor.take('==') || cursor.take('--')) return cursor.skipRest();
        const kind = cursor.letter('lsim');
        cursor.gap();
        cursor.hex();
        cursor.expect(',');
        const size = checkedSize(cursor.decimal());
        if (kind === Op.Fetch) {
          instructions++;
          pc = cursor.value;
        }
        const { high, low } = cursor;
        if (kind === MODIFY) records.add(Op.Read, high, low, size, instructions, 0, pc);
        records.add(kind === MODIFY ? Op.Write : kind, high, low, size, instructions, 0, pc);
      },
    };
  },
};
