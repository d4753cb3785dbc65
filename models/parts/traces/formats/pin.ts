import { addLine, checkedSize, type Format } from './format.js';

/** Pin has two tools called pinatrace: one ends a line at the address, and the other adds the size and the value. */
export const pin: Format = {
  expected: 'HEX_PC: R|W HEX_ADDRESS [SIZE [VALUE]]',
  privateSpaces: true,
  create() {
    let time = 0;
    let sizes = false;
    return {
      traits: () => ({ level: 'cpu', time: 'records', pcs: true, sizes }),
      parse(cursor, records) {
        cursor.hex();
        const pc = cursor.value;
        cursor.expect(':');
        cursor.gap();
        const op = cursor.letter('rw');
        cursor.gap();
        // This is how printf writes a null pointer, which a prefetch may name.
        if (cursor.take('(nil)')) cursor.high = cursor.low = 0;
        else cursor.hex();
        if (cursor.more()) {
          records.add(op, cursor.high, cursor.low, checkedSize(cursor.decimal()), time++, 0, 0);
          sizes = true;
          if (cursor.more()) cursor.skipRest();
        } else addLine(records, op, cursor, time++);
        records.pc[records.count - 1] = pc;
      },
    };
  },
};
