import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CORRECTED, isSilent } from '../../../../dist/models/parts/codes/decoder.js';
import { choose } from '../../../../dist/models/parts/codes/exact-shares.js';
import { parseMatrixFile } from '../../../../dist/models/parts/codes/matrix-rows.js';
import { SparseWord } from '../../../../dist/models/parts/codes/sparse-word.js';
import { parseSource } from '../../../../dist/shared/campaign/source.js';
import { InputError } from '../../../../dist/shared/errors.js';
import { range } from '../../../../dist/shared/numerics/arrays.js';
import { run } from '../../../support/in-process.js';
import { codeOf, drawErrors, seeded } from './support.js';

/** The slow twin: encodes every data word, and counts the codewords by weight. */
function weightsByEncoding(code) {
  const counts = range(code.length + 1).map(() => 0);
  const size = 2 ** code.symbolBits;
  for (const data of range(size ** code.dataSymbols)) {
    const word = code.encode(range(code.dataSymbols).map((at) => Math.floor(data / size ** at) % size));
    counts[word.filter(Boolean).length]++;
  }
  return counts;
}

const patternsOf = (code, weight) => Number(choose(code.length, weight)) * (2 ** code.symbolBits - 1) ** weight;
const wordsOf = (code, weight) => Math.round(code.undetectedShare(weight) * patternsOf(code, weight));

describe('CRC', () => {
  test.each([
    { width: 8, poly: 0x07 },
    { poly: 0xe0, notation: 'reversed' },
    { poly: 0x83, notation: 'Koopman' },
    { poly: 'x^8 + x^2 + x + 1' },
    { poly: 'crc8-smbus' },
    { poly: '0x07', width: 8 },
  ])('%j is x^8 + x^2 + x + 1', (spec) => {
    expect(codeOf({ kind: 'crc', ...spec }).name).toBe('(72,64) CRC-8 0x7, t = 0');
  });

  const ones = (bits) => `0x${(2n ** BigInt(bits) - 1n).toString(16)}`;
  test.each([
    ['CRC-16/T10-DIF', 0, 0xd0dbn],
    ['CRC-21/CAN-FD', 0, 0x0ed841n],
    ['CRC-24/LTE-B', 0, 0x23ef52n],
    ['CRC-32Q', 0, 0x3010bf7fn],
    ['CRC-32/AUTOSAR', 32, 0x1697d06an],
    ['CRC-64/ECMA-182', 0, 0x6c40df5f0b497347n],
    ['CRC-64/XZ', 64, 0x995dc9bbdf1939fan],
    ['CRC-64/GO-ISO', 64, 0xb90956c775a41001n],
    ['CRC-64/NVME', 64, 0xae8b14860a799888n],
  ])("%s gives the catalogue's check value", (poly, bits, value) => {
    const code = codeOf({ kind: 'crc', dataBits: 72, poly, init: ones(bits), xorout: ones(bits), reflect: bits > 0 });
    const word = code.encode(
      [...Buffer.from('123456789')].flatMap((byte) => range(8).map((at) => (byte >> (7 - at)) & 1)),
    );
    expect(code.codec().checkPositions.reduce((sum, at, bit) => sum | (BigInt(word[at]) << BigInt(bit)), 0n)).toBe(
      value,
    );
    expect(code.decoder().decodeWord(word)).toBe(true);
    word[5] ^= 1;
    expect(code.decoder().decodeWord(word)).toBe(false);
  });

  test('a 64-bit polynomial keeps its digits in YAML', () => {
    const { data } = parseSource('{ kind: crc, width: 64, poly: 0x42F0E1EBA9EA3693 }', 'crc.yaml');
    expect(codeOf(data).name).toBe(codeOf({ kind: 'crc', poly: 'CRC-64/XZ' }).name);
  });

  // Koopman 2002, "32-bit cyclic redundancy codes for Internet applications": the longest data at each distance.
  test.each([
    [91, 8],
    [92, 7],
    [171, 7],
    [172, 6],
    [268, 6],
    [269, 5],
    [2974, 5],
    [2975, 4],
  ])('CRC-32 over %i bits has distance %i', (dataBits, distance) => {
    expect(codeOf({ kind: 'crc', poly: 'CRC-32', dataBits }).detects).toBe(distance - 1);
  });

  test.each([0x2000009, 0x4000207, 0x8020031])(
    'the light words of generator %i are counted, and the rest bounded',
    (generator) => {
      const code = codeOf({ kind: 'cyclic', generator, dataBits: 11, t: 0 });
      const counts = weightsByEncoding(code);
      expect(code.exactUpTo).toBeGreaterThan(7);
      expect(range(8).map((weight) => wordsOf(code, weight + 1))).toEqual(counts.slice(1, 9));
      for (const weight of range(code.length + 1).slice(code.exactUpTo + 1))
        expect(code.silentShareBound(weight) * patternsOf(code, weight)).toBeGreaterThanOrEqual(counts[weight]);
    },
  );

  test.each([
    [{ poly: 0x07 }, /is missing/],
    [{ poly: 0x83, notation: 'koopman', width: 7 }, /is 7, but poly is x\^8/],
    [{ poly: 'CRC-32X' }, /CRC-32C/],
    [{ poly: 'x^65 + 1' }, /from 1 to 64/],
    [{ poly: 'CRC-32', notation: 'reversed' }, /only matters/],
  ])('%j is refused', (spec, message) => expect(() => codeOf({ kind: 'crc', ...spec })).toThrow(message));
});

describe('check matrices', () => {
  const chips = { kind: 'matrix', columns: [5, 10, 9, 14, 13, 6, 1, 2, 4, 8], symbolBits: 2 };

  test('the Hamming code over GF(4) corrects every symbol, and is perfect', () => {
    const code = codeOf(chips);
    for (const error of range(15)) {
      const errors = new SparseWord(5);
      errors.push(error % 5, 1 + (error % 3));
      expect(code.decoder().decode(errors)).toBe(CORRECTED);
    }
    expect([code.detects, code.silentShare(2), code.acceptedShare()]).toEqual([1, 1, 1]);
    expect([3, 4, 5].map((weight) => wordsOf(code, weight))).toEqual([30, 15, 18]);
  });

  test.each([
    [1, 28, 10],
    [2, 26, 5],
    [2, 70, 5],
    [2, 12, 5],
  ])('%i-bit symbols under %i checks: the counted words are those that encoding finds', (symbolBits, checks, data) => {
    const random = seeded(checks);
    const sparse = () =>
      range(3).reduce((column) => column | (1n << BigInt(random.below(7) * Math.floor(checks / 7))), 0n);
    const columns = [...range(data * symbolBits).map(sparse), ...range(checks).map((row) => 1n << BigInt(row))];
    const code = codeOf({ kind: 'matrix', columns: columns.map(String), symbolBits, t: 0 });
    const most = 5;
    expect(range(most).some((weight) => wordsOf(code, weight + 1) > 0)).toBe(true);
    expect(range(most).map((weight) => wordsOf(code, weight + 1))).toEqual(weightsByEncoding(code).slice(1, most + 1));
  });

  test('a wide matrix corrects t errors and flags one more', () => {
    const random = seeded(3);
    const columns = range(90).map(
      () =>
        `0x${range(12)
          .map(() => random.below(16).toString(16))
          .join('')}`,
    );
    const code = codeOf({ kind: 'matrix', columns, t: 2 });
    const outcomes = (errors) => range(300).map(() => code.decoder().decode(drawErrors(code, random, errors).wrong));
    expect(new Set([...outcomes(1), ...outcomes(2)])).toEqual(new Set([CORRECTED]));
    expect(outcomes(3).some((outcome) => outcome === CORRECTED || isSilent(outcome))).toBe(false);
  });

  const alistOf = (matrix) => {
    const sides = [matrix[0].map((_, at) => matrix.map((row) => row[at])), matrix];
    const ones = sides.map((side) => side.map((line) => line.flatMap((bit, at) => (bit ? at + 1 : []))));
    const most = ones.map((side) => Math.max(1, ...side.map((line) => line.length)));
    const padded = ones.flatMap((side, index) => side.map((line) => range(most[index]).map((at) => line[at] ?? 0)));
    const weights = ones.map((side) => side.map((line) => line.length));
    return [ones.map((side) => side.length), most, ...weights, ...padded].map((line) => line.join(' ')).join('\n');
  };

  test('every way of writing a matrix gives the same rows', () => {
    const matrices = fc
      .integer({ min: 7, max: 80 })
      .chain((length) =>
        fc.array(fc.array(fc.nat(1), { minLength: length, maxLength: length }), { minLength: 2, maxLength: 6 }),
      );
    const property = fc.property(matrices, (matrix) => {
      const lines = (write) => matrix.map(write).join('\n');
      const texts = [
        lines((row) => row.join('')),
        `# H\n${lines((row) => row.join(', '))}\n\n`,
        `[${lines((row) => `[${row.map((bit) => bit.toExponential(3)).join(' ')}];`)}]`,
        lines((row) => `${row.length}'h${BigInt(`0b${row.toReversed().join('')}`).toString(16)} // a check`),
        alistOf(matrix),
        alistOf(matrix[0].map((_, at) => matrix.map((row) => row[at]))),
      ];
      for (const text of texts) expect(parseMatrixFile(text, 'h').rows).toEqual(matrix.map((row) => row.join('')));
    });
    fc.assert(property, { seed: 22, numRuns: 40 });
  });

  test.each([
    '[[1,1,0],[0,1,1]]',
    'H = [1 1 0; 0 1 1];',
    'H = np.array([[1., 1., 0.],\n  [0., 1., 1.]])',
    '1;1;0\n0;1;1',
    '0b011\n0b110',
  ])('%j has two rows', (text) => expect(parseMatrixFile(text, 'h').rows).toEqual(['110', '011']));

  test('any other text is read or refused, and never crashes', () => {
    const text = fc
      .array(fc.constantFrom(...'0 1 2 9 x h b _ .'.split(' '), "'", ' ', '\n', '\n'))
      .map((all) => all.join(''));
    const property = fc.property(text, (given) => {
      try {
        expect(parseMatrixFile(given, 'h').rows.join('')).toMatch(/^[01]+$/);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    });
    fc.assert(property, { seed: 22, numRuns: 500 });
  });

  test.each([
    ['101\n12', /h:2: "12" is neither/],
    ['900000 800000\n3 6', /limits are 512 rows/],
    ['3 2\n1 2\n1 1 1\n2 1\n1\n1\n2\n1 3\n2', /different matrices/],
    ["4'h1F", /more than the 4 bits/],
  ])('the file %j is refused', (text, message) => expect(() => parseMatrixFile(text, 'h')).toThrow(message));

  test.each([
    [{ ...chips, symbolBits: 5 }, /must divide/],
    [{ ...chips, columns: [5, 10, 9, 14, 13, 7, 1, 2, 4, 8] }, /share a syndrome/],
    [{ kind: 'cyclic', generator: 0x104c11db7, dataBits: 4096, t: 2 }, /the limit is/],
  ])('%j is refused', (spec, message) => expect(() => codeOf(spec)).toThrow(message));
});

test('a generator matrix given as a check matrix gets a warning', async () => {
  const warningsOf = async (rows) => {
    const schemes = [{ name: 'a', code: { kind: 'matrix', rows } }];
    const params = { pattern: { kind: 'bits', count: 2 } };
    return (await run({ model: 'ecc-injection', params, schemes, stop: { trials: 10 } })).warnings;
  };
  expect(await warningsOf(['1000110', '0100011', '0010111', '0001101'])).toEqual([
    expect.stringMatching(/gives a \(7,3\) code.*generator matrix of a \(7,4\) code/),
  ]);
  expect(await warningsOf(['1110100', '0111010', '1101001'])).toBeUndefined();
});
