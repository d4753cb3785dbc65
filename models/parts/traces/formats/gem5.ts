import { Op } from '../batch.js';
import { Malformed, phrase, type Cursor } from '../cursor.js';
import { checkedSize, type Format } from './format.js';

const UNKNOWN = 2;
const COLON = 58;
const LAST_CAPITAL = 90;

export const gem5Packet: Format = {
  expected: '[ID,]r|w|u,ADDRESS,SIZE,[FLAGS,]TICK[,PC], all decimal',
  create({ fiveFields }) {
    let unknown = 0;
    let ambiguous = 0;
    let pcs = false;
    /** The fields after the size. */
    const tail = new Float64Array(3);
    return {
      traits: () => ({ level: 'memory', time: 'ticks', sizes: true, pcs }),
      isRecognised: () => unknown > 0,
      skipped: () => ({ 'packets marked u': unknown }),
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
        let fields = 0;
        let wide = 0;
        for (; fields < tail.length && cursor.take(','); fields++) {
          cursor.decimalOrHex();
          tail[fields] = cursor.value;
          if (cursor.high >>> 20 !== 0) wide |= 1 << fields;
        }
        const hasPc = fields === 3 || (fields === 2 && fiveFields === 'pc');
        const tick = fields - (hasPc ? 2 : 1);
        if (fields === 0) throw new Malformed();
        if ((wide >> tick) & 1) throw new Malformed('a tick is above 2^52');
        if (fields === 2) ambiguous++;
        pcs ||= hasPc;
        if (op === UNKNOWN) unknown++;
        else records.add(op, high, low, size, tail[tick], 0, hasPc ? tail[tick + 1] : 0);
      },
    };
  },
};

const SWAP = 3;
const NO_VERB = -1;

/** By operation. */
const VERBS = ['Read from ', 'Write from ', 'IFetch from ', 'Read/Write from '].map(phrase);
/** The requestor of what gem5 does behind the program's back, such as loading it. */
const FUNCTIONAL = phrase('functional ');
const [OF_SIZE, ON_ADDRESS, DATA] = [' of size ', ' on address ', ' data '].map(phrase);

export const gem5Debug: Format = {
  expected: '[TICK: NAME: ]Read|Write|IFetch|Read/Write from WHO of size SIZE on address 0xADDRESS [data 0xDATA] C|U',
  create() {
    let timed: boolean | undefined;
    let count = 0;
    let functional = 0;
    let others = 0;
    return {
      traits: () => ({ level: 'memory', time: timed ? 'ticks' : 'records', sizes: true }),
      isRecognised: () => functional > 0,
      skipped: () => ({ "functional accesses, such as the loader's": functional, 'other lines': others }),
      parse(cursor, records) {
        const tick = tickOf(cursor);
        let op = verbOf(cursor);
        while (op === NO_VERB && skipLabel(cursor)) op = verbOf(cursor);
        if (op === NO_VERB || cursor.takePhrase(FUNCTIONAL)) {
          if (op === NO_VERB) others++;
          else {
            functional++;
            timed ??= tick >= 0;
          }
          return cursor.skipRest();
        }
        timed ??= tick >= 0;
        if (timed !== tick >= 0) throw new Malformed('either every access has a tick or none has');
        cursor.skipWord();
        if (!cursor.takePhrase(OF_SIZE)) throw new Malformed();
        const size = checkedSize(cursor.decimal());
        if (!cursor.takePhrase(ON_ADDRESS)) throw new Malformed();
        cursor.hex();
        if (cursor.takePhrase(DATA)) cursor.skipWord();
        cursor.gap();
        cursor.letter('cu');
        const time = timed ? tick : count++;
        if (op === SWAP) records.add(Op.Read, cursor.high, cursor.low, size, time, 0, 0);
        records.add(op === SWAP ? Op.Write : op, cursor.high, cursor.low, size, time, 0, 0);
      },
    };
  },
};

/** -1 when the line starts with none. */
function tickOf(cursor: Cursor): number {
  if (!cursor.atDigit) return -1;
  const tick = cursor.decimal();
  if (cursor.next !== COLON) return -1;
  cursor.at++;
  cursor.skipBlanks();
  return tick;
}

function verbOf(cursor: Cursor): number {
  if (cursor.next > LAST_CAPITAL) return NO_VERB;
  for (let op = 0; op < VERBS.length; op++) if (cursor.takePhrase(VERBS[op])) return op;
  return NO_VERB;
}

/** Moves past a word, and says whether it ends in a colon, as the name of a component or a flag does. */
function skipLabel(cursor: Cursor): boolean {
  const start = cursor.at;
  cursor.skipWord();
  const isLabel = cursor.at > start && cursor.bytes[cursor.at - 1] === COLON;
  cursor.skipBlanks();
  return isLabel;
}
