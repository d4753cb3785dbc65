import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CORRECTED, DETECTED, isSilent, NO_ERROR } from '../../../../dist/models/parts/codes/decoder.js';
import { SparseWord } from '../../../../dist/models/parts/codes/sparse-word.js';
import { codeOf, drawErrors, seeded } from './support.js';

/** Each with its designed distance. */
const CODES: [object | string, number][] = [
  [{ kind: 'parity', dataBits: 30, ways: 4 }, 2],
  ['sec-136', 3],
  [{ kind: 'hamming', dataBits: 128, construction: 'low-miscorrection' }, 3],
  [{ kind: 'hamming', dataBits: 20, construction: 'random', seed: 5 }, 3],
  ['secded-72', 4],
  [{ kind: 'secded', dataBits: 32, construction: 'extended-hamming' }, 4],
  [{ kind: 'secded', dataBits: 128, t: 0 }, 4],
  [{ kind: 'bch', dataBits: 7, t: 2 }, 5],
  [{ kind: 'bch', dataBits: 5, t: 3, extended: true }, 8],
  [{ kind: 'bch', dataBits: 64, t: 3, maxCorrect: 1 }, 7],
  [{ kind: 'bch', dataBits: 512, t: 6 }, 13],
  [{ kind: 'bch', dataBits: 20, t: 2, fieldPolynomial: 0x12b }, 5],
  ['dected-533', 6],
  ['chipkill-18', 3],
  ['chipkill-36', 5],
  ['pin-40', 9],
  [{ kind: 'reed-solomon', n: 7, k: 1, symbolBits: 3 }, 7],
  [{ kind: 'reed-solomon', n: 15, k: 10, symbolBits: 4, firstRoot: 19, fieldPolynomial: 0x19 }, 6],
  [{ kind: 'reed-solomon', n: 20, k: 16, symbolBits: 16, firstRoot: 1 }, 5],
  [{ kind: 'crc', width: 32, poly: 0x04c11db7, init: 0xffffffff, reflect: true, xorout: 0xffffffff }, 2],
  [{ kind: 'cyclic', dataBits: 12, generator: 0xc75, t: 3 }, 7],
  [{ kind: 'matrix', rows: ['1110100', '0111010', '1101001'] }, 3],
];

describe.each(CODES)('%j', (spec, distance) => {
  const code = codeOf(spec);
  const decoder = code.decoder();

  test('mends what its distance promises, and otherwise gives up or moves to a near codeword', () => {
    const counts = [fc.nat(Math.min(distance + 1, code.length >> 1)), fc.nat(Math.min(distance, 4) - 1)] as const;
    const property = fc.property(fc.integer(), ...counts, fc.boolean(), (seed, errors, erasable, isErasing) => {
      const random = seeded(seed);
      const erasures = isErasing ? erasable : 0;
      const data = Array.from({ length: code.dataSymbols }, () => random.below(2 ** code.symbolBits));
      const written = code.encode(data);
      const { wrong, erased } = drawErrors(code, random, errors, erasures);
      const read = written.slice();
      for (let index = 0; index < wrong.count; index++) read[wrong.positions[index]] ^= wrong.values[index];
      const decoded = read.slice();
      const isAccepted = decoder.decodeWord(decoded, erased);
      const isRight = decoded.every((symbol, at) => symbol === written[at]);

      const outcome = decoder.decode(wrong, erased);
      expect(outcome === DETECTED).toBe(!isAccepted);
      expect(isSilent(outcome)).toBe(isAccepted && !isRight);
      const radius = Math.min(code.corrects, (distance - 1 - erasures) >> 1);
      if (errors <= radius) expect(outcome).toBe(wrong.count === 0 ? NO_ERROR : CORRECTED);
      else if (errors + erasures + radius < distance) expect(outcome).toBe(DETECTED);
      else expect(outcome).toBeGreaterThanOrEqual(DETECTED);

      const moved = decoded.filter((symbol, at) => symbol !== read[at] && erased.indexOf(at) < 0).length;
      expect(moved).toBeLessThanOrEqual(radius);
      const again = isAccepted ? code.encode(code.codec().dataPositions.map((at) => decoded[at])) : read;
      expect(decoded.join()).toBe(again.join());
      decoder.applyFix(wrong);
      expect(wrong.count).toBe(decoded.filter((symbol, at) => symbol !== written[at]).length);
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

test('a BCH decoder fills d - 1 erasures, and gives up on d', () => {
  const code = codeOf({ kind: 'bch', dataBits: 128, t: 4 });
  const random = seeded(2);
  for (let trial = 0; trial < 200; trial++) {
    const most = drawErrors(code, random, 0, 8);
    expect(code.decoder().decode(most.wrong, most.erased)).toBeLessThanOrEqual(CORRECTED);
    const tooMany = drawErrors(code, random, 0, 9);
    expect(code.decoder().decode(tooMany.wrong, tooMany.erased)).toBe(DETECTED);
  }
});

test('a radius given with the call limits what is corrected', () => {
  const code = codeOf({ kind: 'bch', dataBits: 128, t: 3 });
  const { wrong } = drawErrors(code, seeded(3), 2);
  expect([1, 2, 9].map((radius) => code.decoder().decode(wrong, undefined, radius))).toEqual([
    DETECTED,
    CORRECTED,
    CORRECTED,
  ]);
});

test('flipping a symbol twice removes it from a sparse word', () => {
  const word = new SparseWord(4);
  for (const position of [3, 1, 3]) word.flip(position, 5);
  expect([word.count, word.positions[0], word.values[0]]).toEqual([1, 1, 5]);
});
