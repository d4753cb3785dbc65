import { pow } from './power.js';

export function popCount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The bits needed to number `count` things, up to 2^32. */
export function bitsFor(count: number): number {
  return 32 - Math.clz32(count - 1);
}

export function isPowerOfTwo(value: number): boolean {
  return value >= 1 && pow(2, Math.round(Math.log2(value))) === value;
}

/** The lowest `count` bits set, for a count from 1 to 32. */
export function lowBits(count: number): number {
  return (-1 >>> (32 - count)) | 0;
}

/** MurmurHash3's finalizer: a bijection of 32 bits in which each moves about half of the others. */
export function scramble(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}

/** The position of the lowest set bit; -1 if there is none. */
export function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

/** The positions of the set bits, ascending. */
export function setBits(word: number): number[] {
  return word === 0 ? [] : [lowestBit(word), ...setBits(word & (word - 1))];
}
