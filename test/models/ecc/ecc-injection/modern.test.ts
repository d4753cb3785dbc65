import { expect, test } from 'vitest';
import { Injection } from '../../../../dist/models/ecc/ecc-injection/injection.js';
import { paramsSchema, schemeSchema } from '../../../../dist/models/ecc/ecc-injection/schema.js';
import { cellsOf, Flips } from '../../../../dist/models/parts/access/flips.js';
import { buildCode } from '../../../../dist/models/parts/codes/code.js';
import { ORGANISATION_NAMES } from '../../../../dist/models/parts/dram/organisations.js';
import { open, run } from '../../../support/in-process.js';
import { expectNear } from '../../../support/reference.js';
import { seeded } from '../../parts/codes/support.js';

const campaign = (params, scheme = {}, more = {}) => ({
  model: 'ecc-injection',
  params,
  schemes: [{ name: 'a', ...scheme }],
  metrics: ['noError', 'corrected', 'due', 'sdc'],
  stop: { trials: 2000 },
  ...more,
});
const shares = async (params, scheme?, more?) => (await run(campaign(params, scheme, more))).points[0].schemes.a;

function drawn(params, trials) {
  const injection = new Injection(paramsSchema.parse(params), [schemeSchema.parse({ code: 'none' })]);
  const [parts, random, [{ line }]] = [injection.partsFor(0), seeded(1), injection.targets];
  return Array.from({ length: trials }, () => {
    const flips = new Flips(2048);
    for (const part of parts) part.draw(flips, random);
    return [...flips.list.subarray(0, flips.count)].flatMap(cellsOf).map((cell) => line.placeOf(cell));
  });
}

function expectShare(count, trials, share) {
  expectNear({ value: count / trials, stderr: Math.sqrt((share * (1 - share)) / trials) }, share);
}

test.each(ORGANISATION_NAMES)('layout %s alone corrects any one bit', async (layout) => {
  expect((await shares({ layout, pattern: { kind: 'bits' } })).corrected.value).toBe(1);
});

test('a new layout fills in its usual code, and the released ones keep theirs', async () => {
  const schemeOf = async (layout) => (await open(campaign({ layout }))).job.campaign.schemes[0];
  expect(await schemeOf('ddr4-x4')).toEqual({ name: 'a', code: 'secded-72', onDieEcc: false });
  expect(await schemeOf('ddr5-9x4')).toEqual({ name: 'a', preset: 'half-device' });
});

test('LPDDR5 has two on-die words of eight pins each', async () => {
  const { corrected } = await shares({ layout: 'lpddr5', pattern: { kind: 'bits', count: 2 } });
  expect(corrected.value).toBeCloseTo(128 / 255, 12);
  const inByte = await shares({ layout: 'lpddr5', pattern: { kind: 'block', pins: 8, beats: 1, minFlips: 2 } });
  expect(inByte.corrected.value).toBe(0);
});

test("HBM3's SEC-DED uses all sixteen of its checks", async () => {
  const found = await shares(
    { layout: 'hbm3', pattern: { kind: 'chip' } },
    { preset: 'hbm3-secded', onDieEcc: false },
    { stop: { trials: 30_000 } },
  );
  expectNear(found.sdc, 273 / 2 ** 16);
  const matrix = buildCode({ kind: 'secded', dataBits: 256, checkBits: 16, t: 1, construction: 'hsiao' }, [])!.codec();
  const rowWeights = new Array(16).fill(0);
  for (let position = 0; position < 272; position++) {
    const column = new Int32Array(1);
    matrix.addSymbol(column, position, 1);
    rowWeights.forEach((_, row) => (rowWeights[row] += (column[0] >> row) & 1));
  }
  expect(Math.min(...rowWeights)).toBeGreaterThan(0.75 * Math.max(...rowWeights));
});

test('a block is enumerated over the values with enough flips', async () => {
  const pattern = { kind: 'block', pins: 4, beats: 1, minFlips: 2 };
  const { points } = await run(campaign({ layout: 'ddr4-x4', pattern }, { code: 'chipkill-18' }));
  expect([points[0].schemeDetails.a.patterns, points[0].schemes.a.corrected.value]).toEqual([18 * 8 * 11, 1]);
});

test('a mix draws its patterns by weight', async () => {
  const of = [
    { weight: 3, pattern: { kind: 'bits' } },
    { weight: 1, pattern: { kind: 'block', pins: 2, beats: 1, minFlips: 2 } },
  ];
  expectNear((await shares({ layout: 'ddr4-x4', pattern: { kind: 'mix', of } })).due, 0.25);
});

test('distinct chips are never shared, and are uniform', () => {
  const pattern = [{ kind: 'bits', count: 2 }, { kind: 'bits' }];
  const patterns = drawn({ layout: { chips: 3 }, pattern, distinctChips: true }, 3000);
  expect(patterns.every(([a, b, c]) => a.chip === b.chip && a.chip !== c.chip)).toBe(true);
  expectShare(patterns.filter(([a, , c]) => a.chip === 2 && c.chip === 0).length, 3000, 1 / 6);
});

test('the HBM2 neutron mix has its stated shares', () => {
  const trials = 30_000;
  const counts = { bit: 0, pin: 0, byte: 0, few: 0, beat: 0, entry: 0 };
  for (const cells of drawn({ layout: 'hbm2e', pattern: { kind: 'hbm2-neutron' } }, trials)) {
    const same = (key) => new Set(cells.map(key)).size === 1;
    if (cells.length === 1) counts.bit++;
    else if (same(({ pin }) => pin)) counts.pin++;
    else if (same(({ pin, beat }) => `${pin >> 3} ${beat}`)) counts.byte++;
    else if (cells.length <= 3) counts.few++;
    else counts[same(({ beat }) => beat) ? 'beat' : 'entry']++;
  }
  const stated = { bit: 73.98, pin: 0.19, byte: 22.56, few: 0.14, beat: 0.9, entry: 2.23 };
  for (const [kind, percent] of Object.entries(stated)) expectShare(counts[kind], trials, percent / 100);
});

test('with three bytes of metadata a search recovers a dead chip, unless a wrong one passes too', async () => {
  const found = await shares(
    { layout: { chips: 10, width: 4, beats: 8 }, pattern: { kind: 'chip' } },
    { preset: 'metadata-3' },
    { stop: { trials: 6000 } },
  );
  // Nine wrong devices each pass 1 in 256, and 780 x 255^2 / 256^5 of the words look like two bad pins.
  expectNear(found.due, 1 - (1 - 1 / 256) ** 9, 0.002);
});

test.each([
  [{ pattern: { kind: 'hbm2-neutron' }, layout: 'hbm2e' }, {}, /shares are recalled, and unverified/],
  [{ layout: 'ddr4-x8' }, { preset: 'xed' }, /CRC-8 0x07, which is recalled and unverified/],
  [{ layout: 'ddr5-10x4' }, {}, /bounded on-die matrix is assumed/],
  [{}, {}, /pattern is 2 flipped bits, in one codeword/],
  [{ layout: 'ddr4-x4' }, { code: 'chipkill-18', retry: { erase: 'marked' } }, /Warning: .*retry has no effect/],
  [{ layout: 'ddr4-x4' }, { code: 'chipkill-18', accept: { devices: 4 } }, /Warning: .*accept has no effect/],
  [{ layout: 'hbm3' }, { coversAddress: true }, /Warning: .*coversAddress has no effect/],
  [{ layout: 'ddr4-x4', pattern: { kind: 'chip' }, distinctChips: true }, {}, /Warning: distinctChips has no effect/],
])('%j with %j says so in the result', async (params, scheme, sentence) => {
  const { assumptions } = await run(campaign(params, scheme, { estimator: 'plain', stop: { trials: 10 } }));
  expect(assumptions.join('\n')).toMatch(sentence);
});

const matrix = { kind: 'matrix', columns: [1, 2, 4, 8, 5, 10, 9, 14], symbolBits: 2 };
const onDie = { code: 'sec-136', scope: 'device' };

test.each([
  [
    { layout: 'ddr5-9x4' },
    { preset: 'unity' },
    /unity needs 10 x4 devices, not 9 x4; these fit: half-device, pin, duo/,
  ],
  [{ layout: 'ddr5-9x4' }, { preset: 'duo' }, /past the last beat; give the layout hiddenBits: 4, or beats: 17/],
  [{ layout: 'ddr5-9x4' }, { code: 'chipkill-18', symbol: { pins: 2, beats: 2 } }, /not the 8 bits of a symbol/],
  [
    { layout: 'ddr5-9x4' },
    { code: 'chipkill-10', symbol: { pins: 2, beats: 4 } },
    /72 symbols to fill, and a word takes 10/,
  ],
  [{ layout: 'ddr5-9x4' }, { code: 'chipkill-18', preset: 'pin' }, /either code or preset/],
  [{ layout: 'ddr5-9x4' }, { preset: 'half-device', interleave: 3 }, /3 interleaved words take 54/],
  [{ layout: 'ddr5-10x4' }, { preset: 'unity', onDieEcc: true }, /own use for the on-die check bits/],
  [{ layout: 'ddr5-10x4' }, { preset: 'unity', retry: { erase: 'search' } }, /takes no erasures; use a Reed-Solomon/],
  [{ layout: 'ddr4-x4' }, { code: 'secded-72', retry: { erase: 'search' } }, /a device holds 4 symbols/],
  [{ layout: 'ddr4-x4' }, { layers: [{ code: 'chipkill-18' }, onDie] }, /only the first layer can lie in a device/],
  [{ layout: 'ddr4-x4' }, { layers: [{ ...onDie, onFail: 'erase' }] }, /no layer follows/],
  [{ layout: 'ddr4-x4' }, { layers: [{ ...onDie, accept: {} }] }, /needs a layer with scope: access/],
  [{ layout: 'ddr4-x4' }, { layers: [onDie], accept: {} }, /write it in a layer/],
  [
    {},
    { code: { ...matrix, corrects: [{ symbols: 1 }, { bits: 2 }] } },
    /bits [\d+]+ and in bits [\d+]+ have the same syndrome/,
  ],
  [{ layout: 'ddr4-x4', pattern: { kind: 'hbm2-neutron' } }, {}, /set layout: hbm2e or hbm3/],
  [{ layout: 'ddr4-x4', pattern: { kind: 'block', pins: 8, beats: 1 } }, {}, /a chip has only 4/],
  [{ layout: 'ddr4-x4', pattern: { kind: 'block', pins: 1, beats: 2, minFlips: 3 } }, {}, /hardly ever flips/],
  [
    { layout: 'ddr4-x4', pattern: { kind: 'chip', count: 2 }, distinctChips: true },
    {},
    /the one chip that distinctChips/,
  ],
  [{ layout: 'ddr5-9x4', pattern: { kind: 'bit-error-rate', rate: 1e-6 } }, {}, /preset: ddr5-9x4, hiddenBits: 72/],
])('%j with %j is refused', async (params, scheme, message) => {
  await expect(open(campaign(params, scheme))).rejects.toThrow(message);
});
