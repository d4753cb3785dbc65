import { Op } from '../batch.js';
import { Malformed, type Cursor } from '../cursor.js';
import { checkedSize, type Format } from './format.js';

const UNKNOWN = 2;
const COLON = 58;

export const gem5Packet: Format = {
  expected: '[ID,]r|w|u,ADDRESS,SIZE,[FLAGS,]TICK[,PC], all decimal',
  create({ fiveFields }) {
    let unknown = 0;
    let ambiguous = 0;
    let pcs = false;
    return {
      traits: () => ({ level: 'memory', time: 'ticks', sizes: true, pcs }),
      warning() {
        const skipped = `${unknown} packets marked u were SKIPPED; gem5 marks cache fills and write-backs so, and most of the traffic may be missing`;
        const read = `${ambiguous} lines of five fields were read as ending in ${fiveFields === 'pc' ? 'tick,pc' : 'flags,tick'} (see fiveFields)`;
        return [unknown > 0 && skipped, ambiguous > 0 && read].filter(Boolean).join('; ') || undefined;
      },
      parse(cursor, records) {
        if (cursor.atDigit) {
          cursor.decimalOrHex();
          cursor.expect(',');
        }
        const op = cursor.letter('rwu');
        cursor.expect(',');
        cursor.decimalOrHex();
        const { high, low } = cursor;
        cursor.expect(',');
        const size = checkedSize(cursor.decimal(), op === UNKNOWN ? 0 : 1);
        const fields = fieldsLeft(cursor);
        if (fields === 2) ambiguous++;
        const hasPc = fields === 3 || (fields === 2 && fiveFields === 'pc');
        if (fields === (hasPc ? 3 : 2)) {
          cursor.expect(',');
          cursor.decimalOrHex();
        }
        cursor.expect(',');
        const tick = cursor.decimal();
        if (hasPc) {
          cursor.expect(',');
          cursor.decimalOrHex();
          pcs = true;
        }
        if (op === UNKNOWN) unknown++;
        else records.add(op, high, low, size, tick, 0, hasPc ? cursor.value : 0);
      },
    };
  },
};

function fieldsLeft(cursor: Cursor): number {
  const start = cursor.at;
  let fields = 0;
  while (cursor.take(',')) for (fields++; cursor.atDigit;) cursor.at++;
  cursor.at = start;
  return fields;
}

const SWAP = 3;

/** By operation. */
const VERBS = ['Read from ', 'Write from ', 'IFetch from ', 'Read/Write from '];

export const gem5Debug: Format = {
  expected: '[TICK: NAME: ]Read|Write|IFetch|Read/Write from WHO of size SIZE on address 0xADDRESS [data 0xDATA] C|U',
  create() {
    let timed: boolean | undefined;
    let count = 0;
    return {
      traits: () => ({ level: 'memory', time: timed ? 'ticks' : 'records', sizes: true }),
      parse(cursor, records) {
        const tick = prefix(cursor);
        let op = 0;
        while (op < VERBS.length && !cursor.take(VERBS[op])) op++;
        if (op === VERBS.length) return cursor.skipRest();
        timed ??= tick >= 0;
        if (timed !== tick >= 0) throw new Malformed('either every access has a tick or none has');
        cursor.skipWord();
        cursor.expect(' of size ');
        const size = checkedSize(cursor.decimal());
        cursor.expect(' on address ');
        cursor.hex();
        if (cursor.take(' data ')) cursor.skipWord();
        cursor.gap();
        cursor.letter('cu');
        const time = timed ? tick : count++;
        if (op === SWAP) records.add(Op.Read, cursor.high, cursor.low, size, time, 0, 0);
        records.add(op === SWAP ? Op.Write : op, cursor.high, cursor.low, size, time, 0, 0);
      },
    };
  },
};

/** Moves past the words that end in a colon. Gives the tick if the first is one, else -1. */
function prefix(cursor: Cursor): number {
  let tick = -1;
  for (let first = true; ; first = false) {
    const start = cursor.at;
    cursor.skipWord();
    const end = cursor.at;
    cursor.at = start;
    if (end === start || cursor.bytes[end - 1] !== COLON) return tick;
    if (first && cursor.atDigit) tick = cursor.decimal();
    cursor.at = end;
    cursor.skipBlanks();
  }
}
