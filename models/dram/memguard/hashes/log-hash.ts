/** Sums of block hashes, which do not depend on the order of their terms. A sum is four 32-bit limbs, low first. */
import { lowBits, scramble } from '../../../../shared/numerics/bits.js';
import { crc32 } from './crc32.js';
import { spooky } from './spooky.js';

export const HASHES = {
  spooky: { bits: 128, digest: spooky, combinesByXor: false },
  crc32: { bits: 32, digest: crc32, combinesByXor: true },
};

export const LIMBS = 4;

export class LogHash {
  /** The address, then the data, of the block to hash next. */
  readonly key = new Int32Array(18);
  private readonly digest = new Int32Array(LIMBS);

  constructor(
    private readonly hash: (typeof HASHES)[keyof typeof HASHES],
    private readonly bits: number,
    private readonly usesStamps: boolean,
  ) {}

  /** Sets the key to made-up contents, which differ for each line and each version of it. */
  load(line: number, version: number): this {
    const { key } = this;
    key[0] = line << 6;
    key[1] = Math.floor(line / 2 ** 26);
    const start = scramble(scramble(key[0] ^ scramble(key[1])) + version);
    for (let word = 2; word < key.length; word++) key[word] = scramble(start + Math.imul(word, 0x9e3779b9));
    return this;
  }

  flip(dataBits: readonly number[]): this {
    for (const bit of dataBits) this.key[2 + (bit >> 5)] ^= 1 << (bit & 31);
    return this;
  }

  /** The key's hash, valid until the next call. `stamp` counts the block's evictions. */
  of(stamp: number): Int32Array {
    this.hash.digest(this.key, this.usesStamps ? stamp : 0, this.digest);
    return this.digest;
  }

  /** Adds `term` to `sum`, or with a `sign` of -1 takes it away. */
  combine(sum: Int32Array, term: Int32Array, sign: number): void {
    for (let limb = 0, carry = 0; limb < LIMBS; limb++) {
      const total = (sum[limb] >>> 0) + sign * (term[limb] >>> 0) + carry;
      sum[limb] = this.hash.combinesByXor ? sum[limb] ^ term[limb] : total;
      carry = Math.floor(total / 2 ** 32);
    }
  }

  /** In the bits that the registers keep. */
  isZero(sum: Int32Array): boolean {
    for (let limb = 0; 32 * limb < this.bits; limb++) {
      if ((sum[limb] & lowBits(Math.min(32, this.bits - 32 * limb))) !== 0) return false;
    }
    return true;
  }
}
