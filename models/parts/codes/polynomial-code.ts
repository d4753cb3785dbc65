/** Shortened cyclic codes, from a generator that has both its end terms. */
import { range } from '../../../shared/numerics/arrays.js';
import type { Construction } from './construction.js';
import { bitLength } from './crc-polynomial.js';
import { wideConstruction } from './wide-matrix.js';

const KEPT_CODES = 16;
/** Counting a code's words may take a second, and a sweep builds the same code at every point. */
const recent = new Map<string, Construction>();

/** x^i modulo the generator, for each position i. */
export function remaindersOf(generator: bigint, length: number): bigint[] {
  const top = 1n << BigInt(bitLength(generator) - 1);
  let power = 1n;
  return range(length).map(() => {
    const column = power;
    power = (power << 1n) & top ? (power << 1n) ^ generator : power << 1n;
    return column;
  });
}

export function cyclicConstruction(family: string, generator: bigint, length: number, capacity: number): Construction {
  const key = [family, generator, length, capacity].join();
  const code =
    recent.get(key) ??
    wideConstruction({
      family,
      length,
      checkBits: bitLength(generator) - 1,
      symbolBits: 1,
      capacity,
      isShiftInvariant: true,
      // Only a multiple of x + 1 has an even number of terms.
      isEven: generator.toString(2).replaceAll('0', '').length % 2 === 0,
      columns: () => remaindersOf(generator, length),
    });
  if (recent.size >= KEPT_CODES) recent.clear();
  recent.set(key, code);
  return code;
}
