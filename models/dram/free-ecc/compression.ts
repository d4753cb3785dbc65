/** A packed line is its mask, its base, then the difference of every other value. All are little-endian. */
import type { Random } from '../../../shared/random/random.js';
import { BLOCK_BYTES } from '../../parts/dram/bit-upsets.js';
import { ENCODINGS, ZERO, type Encoding } from './encodings.js';

/** Ties keep the order of the table. */
const SHORTEST_FIRST = [...ENCODINGS.keys()].sort((a, b) => ENCODINGS[a].length - ENCODINGS[b].length);

/** In place of the base's position: differences from zero. */
const NO_BASE = -1;

/** Packs a line into `packed`, of 64 bytes, and returns the encoding: the shortest that can hold it. */
export function compress(line: Uint8Array, packed: Uint8Array): number {
  if (line.every((byte) => byte === 0)) return ZERO;
  let rank = 1;
  while (!pack(ENCODINGS[SHORTEST_FIRST[rank]], line, packed)) rank++;
  return SHORTEST_FIRST[rank];
}

/** Takes any bytes, so that a corrupted line can be unpacked too. */
export function decompress(encoding: number, packed: Uint8Array, line: Uint8Array): void {
  if (encoding === ZERO) return void line.fill(0);
  const { valueBytes, deltaBytes, maskBytes } = ENCODINGS[encoding];
  const values = BLOCK_BYTES / valueBytes;
  let next = maskBytes + valueBytes;
  let baseSeen = false;
  for (let index = 0; index < values; index++) {
    const isImmediate = maskBytes > 0 && ((packed[index >> 3] >> (index & 7)) & 1) === 1;
    const isBase: boolean = !baseSeen && (!isImmediate || index === values - 1);
    const stored = isBase ? 0 : deltaBytes;
    const sign = stored > 0 && packed[next + stored - 1] > 127 ? 255 : 0;
    for (let byte = 0, carry = 0; byte < valueBytes; byte++) {
      carry += (isImmediate && !isBase ? 0 : packed[maskBytes + byte]) + (byte < stored ? packed[next + byte] : sign);
      line[index * valueBytes + byte] = carry;
      carry >>= 8;
    }
    next += stored;
    baseSeen ||= isBase;
  }
}

/** Fills `line` and `packed` with random data for which `encoding` is the shortest. */
export function synthesize(encoding: number, random: Random, line: Uint8Array, packed: Uint8Array): void {
  do {
    for (let at = 0; at < ENCODINGS[encoding].length; at++) packed[at] = random.int32();
    decompress(encoding, packed, line);
  } while (compress(line, packed) !== encoding);
}

function pack(encoding: Encoding, line: Uint8Array, packed: Uint8Array): boolean {
  const { valueBytes, deltaBytes, maskBytes } = encoding;
  let next = maskBytes + valueBytes;
  let base = NO_BASE;
  for (let at = 0; at < maskBytes; at++) packed[at] = 0;
  for (let start = 0, index = 0; start < BLOCK_BYTES; start += valueBytes, index++) {
    // There is room for one difference fewer than values, so the last is the base if no other has been.
    const mustBeBase = base === NO_BASE && start + valueBytes === BLOCK_BYTES;
    if (maskBytes > 0 && !mustBeBase && subtract(encoding, line, start, NO_BASE, packed, next)) {
      packed[index >> 3] |= 1 << (index & 7);
    } else if (base === NO_BASE) {
      base = start;
      for (let byte = 0; byte < valueBytes; byte++) packed[maskBytes + byte] = line[start + byte];
      continue;
    } else if (!subtract(encoding, line, start, base, packed, next)) return false;
    next += deltaBytes;
  }
  return true;
}

/** Writes one value's difference from the base at `to`. False if it needs more signed bytes than the encoding has. */
function subtract(
  { valueBytes, deltaBytes }: Encoding,
  line: Uint8Array,
  start: number,
  base: number,
  packed: Uint8Array,
  to: number,
): boolean {
  let sign = 0;
  for (let byte = 0, borrow = 0; byte < valueBytes; byte++) {
    const difference = line[start + byte] - (base === NO_BASE ? 0 : line[base + byte]) + borrow;
    borrow = difference >> 8;
    if (byte < deltaBytes) {
      packed[to + byte] = difference;
      sign = difference & 128 ? 255 : 0;
    } else if ((difference & 255) !== sign) return false;
  }
  return true;
}
