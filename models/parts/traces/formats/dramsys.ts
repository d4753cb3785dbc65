import { Op } from '../batch.js';
import { addLine, checkedSize, type Format } from './format.js';

export const dramsys: Format = {
  expected: 'CYCLE: [(LENGTH)] read|write HEX_ADDRESS [DATA]',
  create(_options, name) {
    // DRAMSys, too, goes by the file's extension.
    const isRelative = /\.rstl(\.\w+)?$/i.test(name);
    let time = 0;
    let sizes = false;
    let hasData = false;
    return {
      traits: () => ({ level: 'memory', time: 'cycles', sizes }),
      notes: () => [isRelative && 'Its cycles count from the line before.', hasData && 'Its data are not used.'],
      parse(cursor, records) {
        time = (isRelative ? time : 0) + cursor.decimal();
        cursor.expect(':');
        cursor.gap();
        const size = cursor.take('(') ? checkedSize(cursor.decimal()) : 0;
        if (size > 0) {
          cursor.expect(')');
          cursor.gap();
        }
        const op = cursor.take('read') ? Op.Read : Op.Write;
        if (op === Op.Write) cursor.expect('write');
        cursor.gap();
        cursor.hex();
        if (size > 0) records.add(op, cursor.high, cursor.low, size, time, 0, 0);
        else addLine(records, op, cursor, time);
        sizes ||= size > 0;
        if (!cursor.more()) return;
        hasData = true;
        cursor.skipWord();
      },
    };
  },
};
