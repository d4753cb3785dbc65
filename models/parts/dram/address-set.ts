/** The rows, or the accesses of a row, that a fault covers: an aligned block, widened by address bits that are free. */
import { lowBits, popCount } from '../../../shared/numerics/bits.js';
import { pow } from '../../../shared/numerics/power.js';
import type { Random } from '../../../shared/random/random.js';

export interface AddressSet {
  /** Infinity for all. */
  readonly block: number;
  /** Masks of address bits: those always free, and those free half the time. */
  readonly free: number;
  readonly maybeFree: number;
  /** At least one of `maybeFree` is free. */
  readonly needsOne: boolean;
  /** The highest address bit is free. */
  readonly top: boolean;
  /** One address bit, chosen uniformly, is free. */
  readonly pair: boolean;
  /** 8, 16, 32, 64 or 128 distinct rows anywhere in the bank. */
  readonly scattered: boolean;
}

export const ADDRESS_SET_FORMS =
  'a number, all, scattered, or terms joined by "+": a power of two, bits 0-9, any 10-14, some 10-15, top, pair';

export const SCATTERED_BITS = { least: 3, choices: 5 };

const ONE = { block: 1, free: 0, maybeFree: 0, needsOne: false, top: false, pair: false, scattered: false };

/** Undefined for text of another form. */
export function parseAddressSet(given: number | string): AddressSet | undefined {
  const text = String(given).trim().toLowerCase();
  if (text === 'all') return { ...ONE, block: Infinity };
  if (text === 'scattered') return { ...ONE, scattered: true };
  const set = { ...ONE };
  for (const term of text.split('+').map((each) => each.trim())) {
    const [, word, first, last = first] = /^(bits?|any|some) *(\d+)(?: *- *(\d+))?$/.exec(term) ?? [];
    if (/^[1-9]\d{0,8}$/.test(term) && set.block === 1) set.block = Number(term);
    else if (term === 'top' || term === 'pair') set[term] = true;
    else if (word && Number(first) <= Number(last) && Number(last) < 24) {
      const mask = lowBits(Number(last) - Number(first) + 1) << Number(first);
      if (word.startsWith('bit')) set.free |= mask;
      else if (set.maybeFree !== 0) return undefined;
      else [set.maybeFree, set.needsOne] = [mask, word === 'some'];
    } else return undefined;
  }
  return set;
}

/** Whether it can leave gaps between its first and last address. */
export function hasFreeBits({ free, maybeFree, top, pair }: AddressSet): boolean {
  return free !== 0 || maybeFree !== 0 || top || pair;
}

/** The free bits of one fault, among `size` addresses, a power of two. Bits that the device lacks are left out. */
export function drawFreeBits(set: AddressSet, size: number, random: Random): number {
  const maybeFree = set.maybeFree & (size - 1);
  let free = 0;
  if (maybeFree !== 0) {
    do free = random.int32() & maybeFree;
    while (free === 0 && set.needsOne);
  }
  if (set.pair && size > 1) free |= 1 << random.below(31 - Math.clz32(size));
  return free | alwaysFree(set, size);
}

/** The mean number of the `size` addresses that it covers; at most that where `pair` is joined with other terms. */
export function meanAddresses(set: AddressSet, size: number): number {
  if (set.scattered) return Math.min(size, pow(2, SCATTERED_BITS.least + SCATTERED_BITS.choices / 2));
  if (!hasFreeBits(set)) return Math.min(size, set.block);
  const always = alwaysFree(set, size);
  const choices = popCount(set.maybeFree & (size - 1) & ~always);
  const mean = set.needsOne && choices > 0 ? (pow(3, choices) - 1) / (pow(2, choices) - 1) : pow(1.5, choices);
  return Math.min(size, pow(2, popCount(always) + Number(set.pair)) * mean);
}

function alwaysFree({ block, free, top }: AddressSet, size: number): number {
  return ((Math.min(block, size) - 1) | free | (top ? size >> 1 : 0)) & (size - 1);
}
