import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compress, decompress, synthesize } from '../../../../dist/models/dram/free-ecc/compression.js';
import { ENCODING_NAMES, ENCODINGS, LENGTHS } from '../../../../dist/models/dram/free-ecc/encodings.js';
import { BlockReader, Read } from '../../../../dist/models/dram/free-ecc/faults/reader.js';
import { KINDS } from '../../../../dist/models/dram/free-ecc/sets/kinds.js';
import { Counts, EMPTY, Form, storedBytes } from '../../../../dist/models/dram/free-ecc/sets/set.js';
import { buildCode } from '../../../../dist/models/parts/codes/code.js';
import { SparseWord } from '../../../../dist/models/parts/codes/sparse-word.js';
import { range, sum } from '../../../../dist/shared/numerics/arrays.js';
import { seededRandom } from '../../../../dist/shared/random/keys.js';

const code = buildCode('secded-72', []);
const named = (name) => ENCODING_NAMES.indexOf(name);
const anyEncoding = fc.integer({ min: 0, max: ENCODINGS.length - 1 });

function flipsAt(bits) {
  const flips = new SparseWord(bits.length);
  for (const bit of bits) flips.push(bit);
  return flips;
}

test("lengths and groups are those of Chen's table 5.1", () => {
  expect([...LENGTHS]).toEqual([0, 8, 15, 16, 19, 21, 22, 23, 33, 34, 36, 37, 36, 37, 64]);
  expect(ENCODINGS.map(({ group }) => group).join('')).toBe('000001112222223');
});

/** The shortest encoding, by arithmetic on whole values. */
function slowEncoding(line) {
  const applies = ({ name, valueBytes, deltaBytes, maskBytes }) => {
    if (name === 'zero' || name === 'raw') return name === 'raw' || line.every((byte) => byte === 0);
    const values = range(64 / valueBytes).map((index) =>
      line
        .slice(index * valueBytes, (index + 1) * valueBytes)
        .reduceRight((high, byte) => 256n * high + BigInt(byte), 0n),
    );
    const fits = (value) => BigInt.asIntN(8 * valueBytes, value) === BigInt.asIntN(8 * deltaBytes, value);
    const rest = values.filter((value) => maskBytes === 0 || !fits(value));
    return rest.every((value) => fits(value - rest[0]));
  };
  return ENCODINGS.indexOf(ENCODINGS.filter(applies).sort((a, b) => a.length - b.length)[0]);
}

/** Values at and around the edges of the differences that fit, from a base or from zero. */
const anyLine = fc
  .record({
    size: fc.constantFrom(2, 4, 8),
    base: fc.oneof(fc.constant(0n), fc.bigInt({ min: 0n, max: 2n ** 64n - 1n })),
    reach: fc.constantFrom(0, 127, 128, 129, 32767, 32768, 2 ** 31 - 1, 2 ** 31),
    mixed: fc.boolean(),
    picks: fc.array(fc.tuple(fc.boolean(), fc.constantFrom(-1, 0, 0, 1)), { minLength: 32, maxLength: 32 }),
  })
  .map(({ size, base, reach, mixed, picks }) =>
    range(64).map((at) => {
      const [fromZero, sign] = picks[Math.floor(at / size)];
      return Number((((mixed && fromZero ? 0n : base) + BigInt(sign * reach)) >> BigInt(8 * (at % size))) & 255n);
    }),
  );

test('compression picks the shortest encoding, and decompression undoes it from that many bytes', () => {
  const seen = new Set();
  fc.assert(
    fc.property(anyLine, (line) => {
      const [packed, unpacked] = [new Uint8Array(64), new Uint8Array(64)];
      const encoding = compress(Uint8Array.from(line), packed);
      decompress(encoding, packed.fill(0xa5, LENGTHS[encoding]), unpacked);
      seen.add(encoding);
      return encoding === slowEncoding(line) && unpacked.every((byte, at) => byte === line[at]);
    }),
    { seed: 1, numRuns: 2000 },
  );
  expect(seen.size).toBe(ENCODINGS.length);
});

test.each(ENCODING_NAMES)('a line made up for %s has that encoding', (name) => {
  const line = new Uint8Array(64);
  synthesize(named(name), seededRandom(name), line, new Uint8Array(64));
  expect(ENCODING_NAMES[slowEncoding([...line])]).toBe(name);
});

test('eight ordered medium and large pairs overflow a way', () => {
  const pairs = ENCODINGS.flatMap((first, a) =>
    ENCODINGS.flatMap((second, b) =>
      first.group * second.group === 2 ? [storedBytes(a, Form.InLine) + storedBytes(b, Form.Spilled)] : [],
    ),
  );
  expect(pairs.filter((bytes) => bytes > 64)).toHaveLength(8);
  expect(Math.max(...pairs)).toBe(66);
});

test('blocks never overlap each other or the segments, a way spills once, and any one flip is repaired', () => {
  const reader = new BlockReader(code);
  const accesses = fc.array(fc.tuple(fc.nat(24), fc.boolean(), anyEncoding), { minLength: 60, maxLength: 120 });
  fc.assert(
    fc.property(fc.constantFrom(...Object.keys(KINDS)), fc.integer({ min: 2, max: 8 }), accesses, (kind, ways, all) => {
      const counts = new Counts();
      const set = new KINDS[kind].Set(ways, counts);
      const resident = () => range(2 * ways).filter((slot) => set.lines[slot] !== EMPTY);
      for (const [line, write, encoding] of all) {
        set.access(line, write, encoding);
        const spilled = resident().filter((slot) => set.forms[slot] === Form.Spilled);
        const owners = new Uint8Array(64 * ways);
        owners.fill(1, owners.length - sum(spilled.map((slot) => (LENGTHS[set.encodings[slot]] === 64 ? 8 : 4))));
        for (const slot of resident()) {
          for (let at = set.offsetOf(slot); at < set.offsetOf(slot) + set.sizes[slot]; at++) {
            if (owners[at]++ !== 0 || (kind !== 'consecutive' && at >> 6 !== slot >> 1)) return false;
          }
        }
        if (new Set([ways - 1, ...spilled.map((slot) => slot >> 1)]).size !== spilled.length + 1) return false;
        if (!set.lines.includes(line) || counts.resident !== resident().length) return false;
      }
      return resident().every((slot) =>
        range(8 * set.sizes[slot]).every((bit) => {
          const [encoding, offset] = [set.encodings[slot], set.offsetOf(slot)];
          const read = reader.read(encoding, set.forms[slot], offset, flipsAt([8 * offset + bit]));
          return read === Read.Corrected || (read === Read.Masked && bit >= 8 * LENGTHS[encoding]);
        }),
      );
    }),
    { seed: 2, numRuns: 120 },
  );
});

/** Stores real bytes with real check bits and parity, flips some, and reads them back. */
function slowRead(packed, form, flips) {
  const bitsOf = (bytes) => bytes.flatMap((byte) => range(8).map((bit) => (byte >> bit) & 1));
  const wordsOf = (bits) =>
    range(Math.ceil(bits.length / 64)).map((w) => range(64).map((at) => bits[64 * w + at] ?? 0));
  const { dataPositions, checkPositions } = code.codec();
  const data = bitsOf(packed);
  const checks = wordsOf(data).map((word) => checkPositions.map((position) => code.encode(word)[position]));
  const parity = range(8).map((w) => sum(wordsOf(data)[w] ?? []) & 1);
  const image = [...data, ...(form === Form.InLine ? checks.flat() : [...parity, ...checks.at(-1)!])];
  for (const bit of flips) image[bit] ^= 1;
  const tail = image.splice(data.length);
  let words = wordsOf(image);
  if (form === Form.InLine || words.some((word, w) => (sum(word) & 1) !== tail[w])) {
    if (form === Form.ParityOnly) return [];
    const received = words.map((word, w) => {
      const own = form === Form.InLine ? tail.slice(8 * w) : w === words.length - 1 ? tail.slice(8) : checks[w];
      const full = new Uint16Array(72);
      dataPositions.forEach((position, at) => (full[position] = word[at]));
      checkPositions.forEach((position, at) => (full[position] = own[at]));
      return full;
    });
    if (!received.every((word) => code.decoder().decodeWord(word))) return 'due';
    words = received.map((word) => dataPositions.map((position) => word[position]));
  }
  const delivered = words.flat();
  return range(data.length).filter((bit) => delivered[bit] !== data[bit]);
}

test('reading the errors alone agrees with encoding and decoding whole blocks', () => {
  const [reader, random, seen] = [new BlockReader(code), seededRandom('reads'), new Set()];
  const forms = fc.constantFrom(Form.InLine, Form.Spilled, Form.ParityOnly);
  const fromEnd = fc.uniqueArray(fc.oneof(fc.nat(63), fc.nat(511)), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(anyEncoding, forms, fromEnd, (encoding, form, distances) => {
      const bits = 8 * storedBytes(encoding, form);
      fc.pre(ENCODINGS[encoding].name !== 'zero' && distances.every((distance) => distance < bits));
      const flips = distances.map((distance) => bits - 1 - distance);
      const packed = range(LENGTHS[encoding]).map(() => random.below(256));
      const read = reader.read(encoding, form, 70, flipsAt(flips.map((bit) => 560 + bit)));
      const wrong = [...reader.wrongBits.positions.subarray(0, read === Read.Wrong ? reader.wrongBits.count : 0)];
      seen.add(read);
      expect(read === Read.Detected ? 'due' : wrong.sort((a, b) => a - b)).toEqual(slowRead(packed, form, flips));
    }),
    { seed: 3, numRuns: 600 },
  );
  expect(seen.size).toBe(4);
});
