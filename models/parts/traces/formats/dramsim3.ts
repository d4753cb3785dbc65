import { Op } from '../batch.js';
import { Malformed, type Cursor } from '../cursor.js';
import { addLine, type Format } from './format.js';

const WRITES = ['WRITE', 'write', 'P_MEM_WR', 'BOFF'];
const READS = ['READ', 'read', 'P_MEM_RD', 'P_FETCH', 'IFETCH'];

export const dramsim3: Format = {
  expected: 'HEX_ADDRESS READ|WRITE CYCLE',
  create() {
    let unknown = 0;
    let example = '';
    return {
      traits: () => ({ level: 'memory', time: 'cycles' }),
      warning: () =>
        unknown > 0
          ? `${unknown} lines have an unknown operation, such as ${JSON.stringify(example)}, and count as reads, as in DRAMsim3`
          : undefined,
      parse(cursor, records) {
        cursor.hex();
        cursor.gap();
        const start = cursor.at;
        if (cursor.atDigit) throw new Malformed();
        const write = takeWord(cursor, WRITES);
        if (!write && !takeWord(cursor, READS)) {
          cursor.skipWord();
          if (unknown++ === 0) example = cursor.bytes.toString('utf8', start, Math.min(cursor.at, start + 20));
        }
        cursor.gap();
        addLine(records, write ? Op.Write : Op.Read, cursor, cursor.decimal());
      },
    };
  },
};

function takeWord(cursor: Cursor, words: readonly string[]): boolean {
  const start = cursor.at;
  for (const word of words) {
    if (!cursor.take(word)) continue;
    const end = cursor.at;
    cursor.skipWord();
    if (cursor.at === end) return true;
    cursor.at = start;
  }
  return false;
}
