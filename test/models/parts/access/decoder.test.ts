import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { OUTCOME_NAMES } from '../../../../dist/models/ecc/ecc-injection/metrics.js';
import { AccessDecoder } from '../../../../dist/models/parts/access/access-decoder.js';
import { Flips } from '../../../../dist/models/parts/access/flips.js';
import { fitLayers, Layer } from '../../../../dist/models/parts/access/layer.js';
import { Line } from '../../../../dist/models/parts/access/line.js';
import { layersOf } from '../../../../dist/models/parts/access/stack.js';
import { buildCode } from '../../../../dist/models/parts/codes/code.js';
import { SparseWord } from '../../../../dist/models/parts/codes/sparse-word.js';
import { range } from '../../../../dist/shared/numerics/arrays.js';
import { seeded } from '../codes/support.js';

const reedSolomon = (n, k, symbolBits = 8) => ({ kind: 'reed-solomon', n, k, symbolBits });

/** Errors are lists of [chip, pin, beat]. */
function access(chips, width, beats, scheme, organisation?) {
  const line = new Line({ chips, width, beats, hiddenBits: 0 });
  const decoder = new AccessDecoder(line, fitLayers(layersOf(scheme, line, organisation, []), line));
  const read = (errors) => {
    const flips = new Flips(errors.length);
    for (const [chip, pin, beat] of errors) flips.addCell(line.cellAt(chip, pin, beat));
    return OUTCOME_NAMES[decoder.decode(flips)];
  };
  return Object.assign(read, { decoder });
}

const block = (chip, pins, beats) => beats.flatMap((beat) => pins.map((pin) => [chip, pin, beat]));
const halfOf = (cells, random) => cells.filter(() => random.below(2));
const isRight = (outcome) => outcome === 'corrected' || outcome === 'no error';

function randomErrors(chips, width, beats, random) {
  return range(1 + random.below(3)).flatMap(() => {
    const [chip, pin, beat] = [chips, width, beats].map((bound) => random.below(bound));
    const cells = [[[chip, pin, beat]], block(chip, [pin], range(beats)), block(chip, range(width), range(beats))];
    const kind = random.below(3);
    return kind === 0 ? cells[0] : halfOf(cells[kind], random);
  });
}

/** Writes real data into each word, corrupts it and decodes it. `place` gives a cell's word, position and bit. */
function slowRead(code, words, place, errors, { accept, retry, chips, cells }: any, random) {
  const written = range(words).map(() =>
    code.encode(range(code.dataSymbols).map(() => random.below(2 ** code.symbolBits))),
  );
  const read = written.map((word) => word.slice());
  for (const cell of errors) {
    const [word, position, bit] = place(...cell);
    read[word][position] ^= 1 << bit;
  }
  const chipOf = new Map(
    cells.map((cell) => [
      place(...cell)
        .slice(0, 2)
        .join(),
      cell[0],
    ]),
  );
  const attempt = (erasedChip = -1, radius = code.corrects) => {
    const decoded = read.map((word) => word.slice());
    const changed = [];
    for (const [index, word] of decoded.entries()) {
      const erased = new SparseWord(code.length);
      for (const at of range(code.length)) if (chipOf.get([index, at].join()) === erasedChip) erased.push(at);
      if (!code.decoder().decodeWord(word, erased, radius)) return undefined;
      for (const at of range(code.length))
        if (word[at] !== read[index][at]) changed.push([chipOf.get([index, at].join()), at]);
    }
    const distinct = (field) =>
      new Set(changed.filter(([chip]) => chip !== erasedChip).map((each) => each[field])).size;
    return !accept || distinct(0) <= accept.devices || distinct(1) <= (accept.orSymbols ?? 0)
      ? decoded.join()
      : undefined;
  };
  const found = new Set(
    retry && !attempt() ? range(chips).map((chip) => attempt(chip, retry.maxCorrect)) : [attempt()],
  );
  found.delete(undefined);
  return found.size !== 1 ? 'detected' : found.has(written.join()) ? 'right' : 'silent';
}

test.each([
  [
    'half-device',
    [9, 4, 16],
    reedSolomon(18, 16),
    { symbol: { pins: 2, beats: 4 } },
    (c, p, b) => [b >> 2, 2 * c + (p >> 1), 2 * (b & 3) + (p & 1)],
  ],
  ['history', [10, 4, 4], reedSolomon(10, 8), { accept: { devices: 1 } }, (c, p, b) => [b >> 1, c, 4 * (b & 1) + p]],
  ['QPC', [18, 4, 8], reedSolomon(72, 64), { accept: { devices: 1, orSymbols: 2 } }, (c, p, b) => [0, 4 * c + p, b]],
  [
    'alternate pins',
    [3, 4, 8],
    reedSolomon(6, 4),
    { symbol: { pins: 1, beats: 8 }, interleave: 2 },
    (c, p, b) => [p & 1, 2 * c + (p >> 1), b],
  ],
  [
    'a search',
    [7, 2, 8],
    reedSolomon(14, 11, 4),
    { symbol: { pins: 1, beats: 4 }, retry: { erase: 'search', maxCorrect: 0 } },
    (c, p, b) => [b >> 2, 2 * c + p, b & 3],
  ],
  ['Unity', [10, 4, 4], 'ssc-dec-10', {}, (c, p, b) => [b >> 1, c, 4 * (b & 1) + p]],
])('%s agrees with encoding, corrupting and decoding', (_, [chips, width, beats], spec: any, rules, place) => {
  const [read, code, random] = [access(chips, width, beats, { code: spec, ...rules }), buildCode(spec, [])!, seeded(1)];
  const cells = range(chips).flatMap((chip) => block(chip, range(width), range(beats)));
  const words = cells.length / code.length / code.symbolBits;
  const seen = new Set();
  for (let trial = 0; trial < 250; trial++) {
    const errors = randomErrors(chips, width, beats, random);
    const outcome = read(errors);
    const kind = isRight(outcome) ? 'right' : outcome === 'detected' ? outcome : 'silent';
    expect(kind).toBe(slowRead(code, words, place, errors, { ...rules, chips, cells }, random));
    seen.add(kind);
  }
  expect(seen.size).toBeGreaterThan(1);
});

describe('invariants', () => {
  const eachPattern = (chips, width, beats, visit) => {
    const random = seeded(2);
    for (let trial = 0; trial < 1500; trial++) visit(randomErrors(chips, width, beats, random));
  };

  test('an acceptance rule only turns a correction or an SDC into a DUE', () => {
    const [plain, ruled] = ['chipkill', 'chipkill-history'].map((preset) => access(18, 4, 8, { preset }));
    const changed = new Set();
    eachPattern(
      18,
      4,
      8,
      (errors) => plain(errors) !== ruled(errors) && changed.add(`${plain(errors)} > ${ruled(errors)}`),
    );
    expect([...changed].sort()).toEqual(['corrected > detected', 'miscorrected > detected']);
  });

  test('a retry never changes an access that had decoded, and recovers a dead device', () => {
    const [plain, retrying] = [
      access(10, 4, 16, { code: reedSolomon(40, 34) }),
      access(10, 4, 16, { preset: 'metadata-2' }),
    ];
    eachPattern(10, 4, 16, (errors) => plain(errors) !== 'detected' && expect(retrying(errors)).toBe(plain(errors)));
    const dead = block(3, range(4), range(16));
    expect([plain(dead), retrying(dead)]).toEqual(['detected', 'corrected']);
  });

  test.each([
    ['chipkill', 18, 8, undefined],
    ['chipkill-history', 18, 8, undefined],
    ['bamboo-qpc', 18, 8, undefined],
    ['chipkill', 10, 16, 'ddr5-10x4'],
    ['unity', 10, 16, 'ddr5-10x4'],
  ])('errors in one device never defeat %s on %i devices', (preset, chips, beats, organisation) => {
    const [read, random] = [access(chips, 4, beats, { preset }, organisation), seeded(3)];
    for (let trial = 0; trial < 400; trial++)
      expect(read(halfOf(block(trial % chips, range(4), range(beats)), random))).toBe('corrected');
  });

  test('errors on an aligned pin pair never defeat the half-device code over the bounded matrix, but do over another', () => {
    const over = (onDieEcc) => access(9, 4, 16, { preset: 'half-device', onDieEcc }, 'ddr5-9x4');
    const [bounded, sequential, random] = [over(true), over('sec-136'), seeded(4)];
    const patterns = range(1000).map((trial) =>
      halfOf(block(trial % 9, trial & 1 ? [0, 1] : [2, 3], range(16)), random),
    );
    expect(patterns.map(bounded).every(isRight)).toBe(true);
    expect(patterns.map(sequential).every(isRight)).toBe(false);
  });

  test('the bounded matrix moves no data bit outside an aligned pair of bursts', () => {
    const code = buildCode({ kind: 'hamming', dataBits: 128, t: 1, construction: 'bounded' }, [])!;
    const positions = code.dataPositions();
    fc.assert(
      fc.property(fc.nat(3), fc.uniqueArray(fc.nat(31), { minLength: 2, size: 'max', maxLength: 9 }), (pair, bits) => {
        const errors = new SparseWord(136);
        for (const bit of bits) errors.push(positions[32 * pair + bit]);
        code.decoder().decode(errors);
        const { fix } = code.decoder();
        const moved = fix.count === 0 ? -1 : positions.indexOf(fix.positions[0]);
        expect([-1, pair]).toContain(moved >> 5);
      }),
      { seed: 5, numRuns: 600 },
    );
  });
});

describe('XED', () => {
  const read = access(9, 8, 8, { preset: 'xed' });
  const twoBits = (chip) => block(chip, [0, 1], [0]);
  // x^8 + x^2 + x + 1 itself, in the data.
  const codeword = (chip) => [...block(chip, [0, 1, 2], [0]), [chip, 0, 1]];

  test.each([
    ['one alarm rebuilds its device', block(4, range(8), [2, 3]), 'corrected'],
    [
      'several devices each correct a bit',
      [
        [0, 0, 0],
        [1, 0, 0],
        [2, 5, 5],
      ],
      'corrected',
    ],
    ['the one that cannot is rebuilt', [...twoBits(3), [5, 0, 0]], 'corrected'],
    ['two that cannot are a DUE', [...twoBits(3), ...twoBits(4)], 'detected'],
    ['bad parity with no alarm is a DUE', codeword(2), 'detected'],
    ['a rebuild leaves no check', [...codeword(2), [6, 7, 7]], 'miscorrected'],
  ])('%s', (_, errors, outcome) => expect(read(errors)).toBe(outcome));
});

describe('HBM3', () => {
  const symbol = (index) => block(0, [2 * index, 2 * index + 1], range(8));

  test('the die corrects a pin pair, and reports two', () => {
    const read = access(1, 34, 8, { preset: 'hbm3-crc' }, 'hbm3');
    expect(range(17).map((index) => read(symbol(index)))).toEqual(range(17).map(() => 'corrected'));
    expect(read(block(0, [1, 2], [0]))).toBe('detected');
  });

  test('a flag on the die overrules a system code that could have corrected', () => {
    const onDie = { code: reedSolomon(19, 17, 16), scope: 'device', symbol: { pins: 2, beats: 8 } };
    const system = { code: reedSolomon(34, 30), scope: 'access' };
    const outcomes = ['flag', 'pass'].map((onFail) =>
      access(1, 34, 8, { layers: [{ ...onDie, onFail }, system] })(block(0, [1, 2], [0])),
    );
    expect(outcomes).toEqual(['detected', 'corrected']);
  });

  test('a read of the wrong address is silent unless a layer covers the address', () => {
    const outcomes = [undefined, true].map((coversAddress) => {
      const read = access(1, 34, 8, { preset: 'hbm3-crc', coversAddress }, 'hbm3');
      read.decoder.misaddressed = [0];
      return read(symbol(0));
    });
    expect(outcomes).toEqual(['undetected', 'detected']);
  });
});

test('a second layer over the access sees the data errors that the first hands on', () => {
  const crc = { kind: 'crc', dataBits: 496, width: 16, poly: 0x1021, init: 0, reflect: false, xorout: 0 };
  const chipkill = { code: 'chipkill-18', scope: 'access' };
  const [alone, checked] = [[chipkill], [chipkill, { code: crc, scope: 'access' }]].map((layers) =>
    access(18, 4, 8, { layers }),
  );
  const pairs = range(17).flatMap((chip) =>
    range(4).map((pin) => [
      [17, 0, 0],
      [chip, pin, 1],
    ]),
  );
  const fooling = pairs.filter((errors) => alone(errors) === 'miscorrected');
  expect(fooling.length).toBeGreaterThan(0);
  expect(new Set(fooling.map(checked))).toEqual(new Set(['detected']));
  expect(checked(block(9, range(4), range(8)))).toBe('corrected');
});

test('a decoder that offers no syndromes and promises nothing gives the same outcomes', () => {
  const code = buildCode('chipkill-18', [])!;
  const inner = code.decoder();
  const own = {
    ...code,
    corrects: 0,
    detects: 0,
    decoder: () => ({ fix: inner.fix, decode: (errors) => inner.decode(errors) }),
  };
  const line = new Line({ chips: 18, width: 4, beats: 8, hiddenBits: 0 });
  const [settings] = layersOf({ preset: 'chipkill-history' }, line, undefined, []);
  const [builtIn, random] = [access(18, 4, 8, { preset: 'chipkill-history' }), seeded(6)];
  const decoder = new AccessDecoder(line, [new Layer(own, settings, line)]);
  for (let trial = 0; trial < 500; trial++) {
    const errors = randomErrors(18, 4, 8, random);
    const flips = new Flips(errors.length);
    for (const [chip, pin, beat] of errors) flips.addCell(line.cellAt(chip, pin, beat));
    expect(OUTCOME_NAMES[decoder.decode(flips)]).toBe(builtIn(errors));
  }
});
