/** Fields that people write in many ways: operations, and addresses of no stated base. */
import { warning } from '../../../../shared/declare.js';
import type { Note } from '../../../../shared/model.js';
import { Op } from '../batch.js';
import { Malformed, type Cursor } from '../cursor.js';
import type { FormatOptions } from './format.js';

export const UNKNOWN_OP = -1;
const NINE = 0x39;

const WORDS = [
  [Op.Read, 'r rd read l ld load readreq p_mem_rd'],
  [Op.Write, 'w wr write s st store writereq wb writeback p_mem_wr boff'],
  [Op.Fetch, 'i if fetch ifetch p_fetch'],
] as const;

/** The words as a tree of their letters, so that reading one makes no string. Entry 0 of a node holds 1 + its op. */
const BRANCHES = 32;
const TREE = [...new Uint8Array(2 * BRANCHES)];
/** Node 0 is the dead end. */
const ROOT = 1;
for (const [op, words] of WORDS) {
  for (const word of words.split(' ')) {
    let node = ROOT;
    for (const byte of Buffer.from(word)) {
      const branch = node * BRANCHES + (byte % BRANCHES);
      node = TREE[branch] ||= TREE.push(...new Uint8Array(BRANCHES)) / BRANCHES - 1;
    }
    TREE[node * BRANCHES] = op + 1;
  }
}

/** Moves past a word of letters, in either case, and gives its operation or UNKNOWN_OP. */
export function opOf(cursor: Cursor): number {
  const { bytes } = cursor;
  let node = ROOT;
  let at = cursor.at;
  for (let byte = bytes[at]; ((byte | 32) - 97) >>> 0 < 26 || byte === 95; byte = bytes[++at])
    node = TREE[node * BRANCHES + (byte % BRANCHES)];
  cursor.at = at;
  return TREE[node * BRANCHES] - 1;
}

export function knownOpOf(cursor: Cursor): number {
  const op = opOf(cursor);
  if (op === UNKNOWN_OP) throw new Malformed('its operation is unknown');
  return op;
}

/** Reads addresses as hexadecimal unless `radix` says otherwise, and notices when they could all be decimal. */
export class Addresses {
  private isSurelyHex = false;
  private hasTwoDigits = false;

  constructor(private readonly radix: FormatOptions['radix']) {}

  read(cursor: Cursor): void {
    if (this.radix === 10) return cursor.decimalOrHex();
    const start = cursor.at;
    cursor.hex();
    if (this.isSurelyHex || this.radix) return;
    for (let at = start; at < cursor.at; at++) this.isSurelyHex ||= cursor.bytes[at] > NINE;
    this.hasTwoDigits ||= cursor.value > 9;
  }

  ambiguity(): string | undefined {
    return this.hasTwoDigits && !this.isSurelyHex
      ? "its addresses could be decimal or hexadecimal; set the workload's radix to 10 or 16"
      : undefined;
  }

  /** For a format whose own tool reads hexadecimal, so that there is no need to refuse. */
  notes(): Note[] {
    return [
      this.ambiguity() !== undefined &&
        warning("the addresses could be decimal, but are read as hexadecimal; set the workload's radix to 10 or 16."),
    ];
  }
}
