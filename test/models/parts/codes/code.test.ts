import { describe, expect, test } from 'vitest';
import { codeSchema } from '../../../../dist/models/parts/codes/code.js';
import { choose } from '../../../../dist/models/parts/codes/exact-shares.js';
import { fieldPolynomial } from '../../../../dist/models/parts/codes/galois-field.js';
import { InputError } from '../../../../dist/shared/errors.js';
import { range, sum } from '../../../../dist/shared/numerics/arrays.js';
import { CODE_TABLE, roundingOf } from '../../../../validation/code-table.js';
import { codeOf } from './support.js';

const expectRounded = (value, expected) => expect(Math.abs(value - expected)).toBeLessThanOrEqual(roundingOf(expected));

test.each(CODE_TABLE)('$title has its known shares', ({ code: spec, sdc, accepted, erasures, words }) => {
  const code = codeOf(spec);
  for (const [errors, share] of Object.entries(sdc)) expectRounded(code.silentShare(Number(errors), erasures), share);
  if (accepted !== undefined) expectRounded(code.acceptedShare(erasures), accepted);
  for (const [weight, count] of Object.entries<number>(words))
    expect(code.undetectedShare(Number(weight)) * Number(choose(code.length, Number(weight)))).toBeCloseTo(count, 6);
});

test('random (136,128) matrices miscorrect about 134/253 of double errors', () => {
  // That is the mean over all sets of distinct columns; having the unit columns among them moves it by under 0.001.
  const shares = range(200).map((seed) =>
    codeOf({ kind: 'hamming', dataBits: 128, construction: 'random', seed }).silentShare(2),
  );
  const mean = sum(shares) / shares.length;
  const stderr = Math.sqrt(sum(shares.map((share) => (share - mean) ** 2)) / 199 / 200);
  expect(stderr).toBeGreaterThan(0);
  expect(Math.abs(mean - 134 / 253)).toBeLessThan(4 * stderr + 0.001);
});

test('the usual field polynomials are primitive', () => {
  for (const bits of range(17).slice(3))
    expect(() => fieldPolynomial(bits, fieldPolynomial(bits, undefined, []), [])).not.toThrow();
});

describe('encoders', () => {
  test.each([
    [64, 2, 0x4377],
    [512, 2, 0x101877],
    [512, 3, 0x50a91113],
  ])('BCH of %i bits and t = %i encodes the data 1 as its generator', (dataBits, t, generator) => {
    const word = codeOf({ kind: 'bch', dataBits, t }).encode(range(dataBits).map((bit) => Number(bit === 0)));
    expect(sum([...word].map((bit, at) => bit * 2 ** at))).toBe(generator);
  });

  test.each([
    ['chipkill-18', [0x61, 0x71]],
    ['chipkill-36', [0x7d, 0x9b, 0xed, 0x2b]],
  ])('%s gives the known checks for 1, 2, ..., k', (spec, checks) => {
    const code = codeOf(spec);
    const data = range(code.dataSymbols).map((index) => index + 1);
    expect([...code.encode(data)]).toEqual([...checks, ...data]);
  });

  const reflected = { width: 32, init: 0xffffffff, reflect: true, xorout: 0xffffffff };
  test.each([
    [{ width: 8, poly: 0x07 }, 0xf4],
    [{ width: 16, poly: 0x1021, init: 0xffff }, 0x29b1],
    [{ ...reflected, poly: 0x04c11db7 }, 0xcbf43926],
    [{ ...reflected, poly: 0x1edc6f41 }, 0xe3069283],
  ])('CRC %j of "123456789" is its check value', (spec, value) => {
    const code = codeOf({ kind: 'crc', dataBits: 72, ...spec });
    const word = code.encode(
      [...Buffer.from('123456789')].flatMap((byte) => range(8).map((bit) => (byte >> (7 - bit)) & 1)),
    );
    expect(sum(code.codec().checkPositions.map((position, bit) => word[position] * 2 ** bit))).toBe(value);
  });
});

test('interleaved parity misses two errors exactly when they share a group', () => {
  // Ten bits in three groups: one of four and two of three.
  expect(codeOf({ kind: 'parity', dataBits: 7, ways: 3 }).silentShare(2)).toBeCloseTo((6 + 3 + 3) / 45, 14);
});

test('the Golay code is perfect, and a matrix may be given by rows or by columns', () => {
  const golay = codeOf({ kind: 'cyclic', dataBits: 12, generator: '0xC75', t: 3 });
  expect([golay.detects, golay.acceptedShare(), golay.silentShare(4)]).toEqual([3, 1, 1]);
  const byRows = codeOf({ kind: 'matrix', rows: ['100 11', '010 10', '001 01'] });
  expect(byRows.encode([1, 0])).toEqual(Uint16Array.of(1, 1, 0, 1, 0));
  expect(codeOf({ kind: 'matrix', columns: [1, 2, 4, 3, 5] }).encode([0, 1])).toEqual(byRows.encode([0, 1]));
});

test('correcting less never raises the silent share', () => {
  for (const spec of [
    { kind: 'bch', dataBits: 40, t: 3 },
    { kind: 'reed-solomon', n: 15, k: 9, symbolBits: 4 },
  ]) {
    for (const errors of range(10)) {
      const shares = range(4).map((maxCorrect) => codeOf({ ...spec, maxCorrect }).silentShare(errors));
      expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    }
  }
});

test('a parsed code parses to itself', () => {
  for (const { code } of CODE_TABLE) expect(codeSchema.parse(codeSchema.parse(code))).toEqual(codeSchema.parse(code));
});

test.each([
  [{ kind: 'reed-solomon', n: 18, k: 16, symbolBits: 4 }, /too long for the field GF\(16\).*at most 15/],
  [{ kind: 'reed-solomon', n: 36, k: 32, symbolBits: 4 }, /too long for the field/],
  [{ kind: 'reed-solomon', n: 18, k: 18 }, /must be below n/],
  [{ kind: 'reed-solomon', n: 18, k: 16, t: 2 }, /correct at most 1/],
  [{ kind: 'reed-solomon', n: 18, k: 16, fieldPolynomial: 0x11b }, /0x11B is not a primitive polynomial/],
  [{ kind: 'bch', dataBits: 65_000, t: 40 }, /too long for GF\(2\^16\)/],
  [{ kind: 'bch', dataBits: 64, fieldPolynomial: 0x13 }, /too long for GF\(2\^4\)/],
  [{ kind: 'bch', t: 2, maxCorrect: 3 }, /at most t, which is 2/],
  [{ kind: 'hamming', construction: 'low-miscorrection' }, /set dataBits: 128/],
  [{ kind: 'matrix', rows: ['1100', '0110', '1010'], t: 0 }, /rank-deficient: its 3 rows have rank 2/],
  [{ kind: 'matrix', rows: ['1011', '0101', '001'] }, /has 3 digits/],
  [{ kind: 'matrix', columns: [1, 2, 4, 3, 3] }, /columns 3 and 4 are equal/],
  [{ kind: 'matrix', columns: [1, 2, 4, 3, 5], t: 2 }, /minimum distance is 3/],
  [{ kind: 'matrix' }, /either rows or columns/],
  [{ kind: 'crc', width: 16, poly: 0x11021 }, /leave out the top term/],
  [{ kind: 'crc', width: 32, poly: 0xedb88320 }, /normal form/],
  [{ kind: 'parity', dataBits: 4, ways: 8 }, /too many/],
])('%j is refused', (spec, message) => {
  expect(() => codeOf(spec)).toThrow(InputError);
  expect(() => codeOf(spec)).toThrow(message);
});
