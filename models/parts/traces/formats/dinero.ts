import { Malformed, type Cursor } from '../cursor.js';
import { RecordOp, type Records } from '../records.js';
import { checkedSize, type Format } from './format.js';

/** By label. The fourth, "miscellaneous", is a read. */
const OPS = [RecordOp.Read, RecordOp.Write, RecordOp.Fetch, RecordOp.Read, RecordOp.CopyBack, RecordOp.Invalidate];
const WORD_BYTES = 4;

export const din = dinero('LABEL HEX_ADDRESS, with a label from 0 to 5', (cursor, records, time) => {
  cursor.hex();
  const label = cursor.value;
  if (label >= OPS.length) throw new Malformed();
  cursor.gap();
  cursor.hex();
  // Dinero rounds the address down to its word.
  records.add(OPS[label], cursor.high, cursor.low & -WORD_BYTES, WORD_BYTES, time, 0, 0);
});

export const xdin = dinero('r|w|i|m|c|v HEX_ADDRESS HEX_SIZE', (cursor, records, time) => {
  const op = OPS[cursor.letter('rwimcv')];
  cursor.gap();
  cursor.hex();
  const { high, low } = cursor;
  cursor.gap();
  cursor.hex();
  // A command of size 0 is for the whole cache.
  const size = checkedSize(cursor.high === 0 ? cursor.value : Infinity, op > RecordOp.Fetch ? 0 : 1);
  records.add(op, high, low, size, time, 0, 0);
});

/** Dinero ignores the rest of a line, so a file with more columns would pass for one of its own. */
function dinero(expected: string, readFields: (cursor: Cursor, records: Records, time: number) => void): Format {
  return {
    expected,
    privateSpaces: true,
    create() {
      let time = 0;
      let longer = 0;
      return {
        traits: () => ({ level: 'cpu', time: 'records', sizes: true }),
        warning: () =>
          longer > 0
            ? `${longer} lines end in further numbers, which are ignored; check that this is a Dinero trace`
            : undefined,
        parse(cursor, records) {
          readFields(cursor, records, time++);
          if (!cursor.more()) return;
          if (cursor.atDigit) longer++;
          cursor.skipRest();
        },
      };
    },
  };
}
