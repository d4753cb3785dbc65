import { Malformed } from '../cursor.js';
import { RecordOp, type Traits } from '../records.js';
import { checkedSize, type Format } from './format.js';

/** By label. The fourth, "miscellaneous", is a read. */
const OPS = [RecordOp.Read, RecordOp.Write, RecordOp.Fetch, RecordOp.Read, RecordOp.CopyBack, RecordOp.Invalidate];
const WORD_BYTES = 4;
const TRAITS: Traits = { level: 'cpu', time: 'records', sizes: true };

export const din: Format = {
  expected: 'LABEL HEX_ADDRESS, with a label from 0 to 5',
  privateSpaces: true,
  create() {
    let time = 0;
    return {
      traits: () => TRAITS,
      parse(cursor, records) {
        cursor.hex();
        const label = cursor.value;
        if (label >= OPS.length) throw new Malformed();
        cursor.gap();
        cursor.hex();
        if (cursor.more()) cursor.skipRest();
        // Dinero rounds the address down to its word.
        records.add(OPS[label], cursor.high, cursor.low & -WORD_BYTES, WORD_BYTES, time++, 0, 0);
      },
    };
  },
};

export const xdin: Format = {
  expected: 'r|w|i|m|c|v HEX_ADDRESS HEX_SIZE',
  privateSpaces: true,
  create() {
    let time = 0;
    return {
      traits: () => TRAITS,
      parse(cursor, records) {
        const op = OPS[cursor.letter('rwimcv')];
        cursor.gap();
        cursor.hex();
        const { high, low } = cursor;
        cursor.gap();
        cursor.hex();
        // A command of size 0 is for the whole cache.
        const size = checkedSize(cursor.high === 0 ? cursor.value : Infinity, op > RecordOp.Fetch ? 0 : 1);
        if (cursor.more()) cursor.skipRest();
        records.add(op, high, low, size, time++, 0, 0);
      },
    };
  },
};
