import { DATA_BYTES } from './batch.js';
import { CARRIAGE_RETURN, LINE_FEED } from './text.js';

/** A line is not in its format. The message, if any, says more than the expected form does. */
export class Malformed extends Error {}

const SPACE = 32;
const TAB = 9;
const ZERO = 48;
const LOWER_X = 120;
const LOWER_CASE = 32;
const TWO_TO_32 = 2 ** 32;
const EXACT_DIGITS = 15;

const HEX_VALUES = Int8Array.from({ length: 256 }, (_, byte) =>
  '0123456789abcdef'.indexOf(String.fromCharCode(byte).toLowerCase()),
);

const TOP_BITS = 0x80808080 | 0;

/** Sets the top bit of each of four bytes that is a hex digit. Adding 128 - n sets it in a byte from n up. */
function hexFlags(word: number): number {
  const lower = word | 0x20202020;
  const digits = (word + 0x50505050) & ~(word + 0x46464646);
  const letters = (lower + 0x1f1f1f1f) & ~(lower + 0x19191919);
  return (digits | letters) & ~word;
}

/** Fixed text of at least four characters, as words. The last word may overlap the one before. */
export interface Phrase {
  readonly length: number;
  readonly words: Int32Array;
}

export function phrase(text: string): Phrase {
  const { length } = text;
  const wordAt = (index: number): number => Buffer.from(text).readInt32LE(Math.min(4 * index, length - 4));
  return { length, words: Int32Array.from({ length: Math.ceil(length / 4) }, (_, index) => wordAt(index)) };
}

/** Reads fields straight from bytes. The text must end with a line end, which stops every scan. */
export class Cursor {
  bytes: Buffer = Buffer.alloc(0);
  view = new DataView(this.bytes.buffer, 0, 0);
  at = 0;
  /** The halves of the latest 64-bit number, as signed integers. */
  high = 0;
  low = 0;

  open(bytes: Buffer): void {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.at = 0;
  }

  get next(): number {
    return this.bytes[this.at];
  }

  get atLineEnd(): boolean {
    const byte = this.bytes[this.at];
    return byte === LINE_FEED || byte === CARRIAGE_RETURN;
  }

  get atDigit(): boolean {
    return (this.bytes[this.at] - ZERO) >>> 0 < 10;
  }

  /** The low 52 bits of the latest 64-bit number. */
  get value(): number {
    return (this.high & 0xfffff) * TWO_TO_32 + (this.low >>> 0);
  }

  skipBlanks(): void {
    const { bytes } = this;
    let at = this.at;
    while (bytes[at] === SPACE || bytes[at] === TAB) at++;
    this.at = at;
  }

  /** Ends a field. True when another follows on this line. */
  more(): boolean {
    const { bytes, at: start } = this;
    let at = start;
    let byte = bytes[at];
    while (byte === SPACE || byte === TAB) byte = bytes[++at];
    this.at = at;
    if (byte === LINE_FEED || byte === CARRIAGE_RETURN) return false;
    if (at === start) throw new Malformed();
    return true;
  }

  /** Ends a field that another must follow. */
  gap(): void {
    if (!this.more()) throw new Malformed();
  }

  skipRest(): void {
    while (!this.atLineEnd) this.at++;
  }

  skipWord(): void {
    const { bytes } = this;
    let at = this.at;
    while (bytes[at] > SPACE) at++;
    this.at = at;
  }

  /** Moves to the next line; only blanks may be left on this one. */
  endLine(): void {
    if (this.next !== LINE_FEED && this.more()) throw new Malformed();
    if (this.bytes[this.at++] === CARRIAGE_RETURN && this.at < this.bytes.length && this.next === LINE_FEED) this.at++;
  }

  /** Moves past `text` if it comes next. */
  take(text: string): boolean {
    const { bytes, at } = this;
    for (let index = 0; index < text.length; index++) if (bytes[at + index] !== text.charCodeAt(index)) return false;
    this.at += text.length;
    return true;
  }

  /** As `take`, but four bytes at a time. */
  takePhrase({ length, words }: Phrase): boolean {
    const { view, at } = this;
    if (at + length > this.bytes.length) return false;
    for (let index = 0; index < words.length; index++) {
      if (view.getInt32(at + Math.min(4 * index, length - 4), true) !== words[index]) return false;
    }
    this.at += length;
    return true;
  }

  expect(text: string): void {
    if (!this.take(text)) throw new Malformed();
  }

  /** The position in `letters`, which are lower case, of the next character in either case. */
  letter(letters: string): number {
    const byte = this.next | LOWER_CASE;
    for (let index = 0; index < letters.length; index++) {
      if (letters.charCodeAt(index) !== byte) continue;
      this.at++;
      return index;
    }
    throw new Malformed();
  }

  decimal(): number {
    const value = this.digits();
    if (value > Number.MAX_SAFE_INTEGER) throw new Malformed('a number is above 2^53');
    return value;
  }

  /** Up to 64 bits, with or without 0x, into `high` and `low`. */
  hex(): void {
    const { bytes } = this;
    const start = this.atHexPrefix() ? this.at + 2 : this.at;
    let at = start;
    let high = 0;
    let low = 0;
    let lost = 0;
    for (let digit = HEX_VALUES[bytes[at]]; digit >= 0; digit = HEX_VALUES[bytes[++at]]) {
      lost |= high >>> 28;
      high = (high << 4) | (low >>> 28);
      low = (low << 4) | digit;
    }
    if (at === start) throw new Malformed();
    if (lost !== 0) throw new Malformed('a number has more than 64 bits');
    this.at = at;
    this.high = high;
    this.low = low;
  }

  /** Up to 64 bits in decimal, or in hexadecimal after 0x, into `high` and `low`. */
  decimalOrHex(): void {
    if (this.atHexPrefix()) return this.hex();
    const start = this.at;
    const value = this.digits();
    if (this.at - start <= EXACT_DIGITS) {
      this.high = (value / TWO_TO_32) | 0;
      this.low = value | 0;
      return;
    }
    const exact = value < 2 ** 65 ? BigInt(this.bytes.toString('latin1', start, this.at)) : 1n << 64n;
    if (exact >> 64n !== 0n) throw new Malformed('a number has more than 64 bits');
    this.high = Number(exact >> 32n) | 0;
    this.low = Number(exact & 0xffffffffn) | 0;
  }

  /** One line of data in hexadecimal, stored at `position` unless `target` is empty. */
  data(target: Uint8Array, position: number): void {
    const { bytes, view, at } = this;
    const end = at + 2 * DATA_BYTES;
    if (end >= bytes.length) throw new Malformed();
    let valid = TOP_BITS;
    for (let place = at; place < end; place += 8) {
      valid &= hexFlags(view.getInt32(place, true)) & hexFlags(view.getInt32(place + 4, true));
    }
    if (valid !== TOP_BITS) throw new Malformed();
    for (let index = 0; target.length > 0 && index < DATA_BYTES; index++) {
      target[position * DATA_BYTES + index] =
        (HEX_VALUES[bytes[at + 2 * index]] << 4) | HEX_VALUES[bytes[at + 2 * index + 1]];
    }
    this.at += 2 * DATA_BYTES;
  }

  private atHexPrefix(): boolean {
    return this.next === ZERO && (this.bytes[this.at + 1] | LOWER_CASE) === LOWER_X;
  }

  private digits(): number {
    const { bytes } = this;
    let at = this.at;
    let digit = bytes[at] - ZERO;
    // Nine digits fit in an integer, whose arithmetic is faster.
    let head = 0;
    for (const end = at + 9; at < end && digit >>> 0 < 10; digit = bytes[++at] - ZERO)
      head = (Math.imul(head, 10) + digit) | 0;
    let value = head;
    for (; digit >>> 0 < 10; digit = bytes[++at] - ZERO) value = value * 10 + digit;
    if (at === this.at) throw new Malformed();
    this.at = at;
    return value;
  }
}
