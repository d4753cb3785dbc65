import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { HASHES, LogHash } from '../../../../dist/models/dram/memguard/hashes/log-hash.js';

const valueOf = (limbs) => [...limbs].reduceRight((high, limb) => (high << 32n) | BigInt(limb >>> 0), 0n);
const BYTES = Uint8Array.from({ length: 72 }, (_, at) => 128 + at);

function digestOf(name) {
  const digest = new Int32Array(4);
  HASHES[name].digest(new Int32Array(BYTES.buffer), 0, digest);
  return valueOf(digest);
}

test("SpookyHash V2 gives the value of Jenkins's test table for 72 bytes", () => {
  expect(digestOf('spooky')).toBe(0xa2e958bd839bdf3a79a2a1fadb381902n);
});

test('CRC-32 is the one that gzip writes', () => {
  const zipped = gzipSync(BYTES);
  expect(digestOf('crc32')).toBe(BigInt(zipped.readUInt32LE(zipped.length - 8)));
});

test('sums are modulo 2^bits, in any order', () => {
  const term = fc.tuple(fc.int32Array({ minLength: 4, maxLength: 4 }), fc.constantFrom(1, -1));
  fc.assert(
    fc.property(fc.array(term), fc.integer({ min: 1, max: 128 }), (terms, bits) => {
      const log = new LogHash(HASHES.spooky, bits, false);
      const expected = BigInt.asUintN(
        128,
        terms.reduce((total, [limbs, sign]) => total + BigInt(sign) * valueOf(limbs), 0n),
      );
      for (const order of [terms, [...terms].reverse()]) {
        const sum = new Int32Array(4);
        for (const [limbs, sign] of order) log.combine(sum, limbs, sign);
        expect(valueOf(sum)).toBe(expected);
        expect(log.isZero(sum)).toBe(BigInt.asUintN(bits, expected) === 0n);
      }
    }),
    { seed: 1 },
  );
});
