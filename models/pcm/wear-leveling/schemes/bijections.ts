/** Fixed random orders of the lines, as tables. */
import { range } from '../../../../shared/numerics/arrays.js';
import { bitsFor } from '../../../../shared/numerics/bits.js';
import type { Random } from '../../../../shared/random/random.js';

export const FEISTEL_ROUNDS = 3;

export function shuffled(lines: number, random: Random): Int32Array {
  const order = new Int32Array(lines);
  for (let line = 1; line < lines; line++) {
    const place = random.below(line + 1);
    order[line] = order[place];
    order[place] = line;
  }
  return order;
}

/** A Feistel network on an even number of bits, applied again whenever it leads past the last line. */
export function feistel(lines: number, random: Random): Int32Array {
  const halfBits = Math.ceil(bitsFor(lines) / 2);
  const keys = range(FEISTEL_ROUNDS).map(() => random.int32());
  const encrypt = (address: number): number => {
    let left = address >>> halfBits;
    let right = address & ((1 << halfBits) - 1);
    for (let round = 0; round < FEISTEL_ROUNDS; round++) {
      const product = Math.imul(right ^ keys[round], 0x9e3779b1);
      const mixed = left ^ (Math.imul(product ^ (product >>> 15), 0x85ebca6b) >>> (32 - halfBits));
      left = right;
      right = mixed;
    }
    return (left << halfBits) | right;
  };
  const order = new Int32Array(lines);
  for (let line = 0; line < lines; line++) {
    let address = encrypt(line);
    while (address >= lines) address = encrypt(address);
    order[line] = address;
  }
  return order;
}
