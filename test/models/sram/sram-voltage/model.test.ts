import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../../dist/shared/random/keys.js';
import { scratch } from '../../../support/cli.js';
import { open, run } from '../../../support/in-process.js';
import { expectAgreement, expectNear, expectRelative } from '../../../support/reference.js';
import { meanOf } from '../../../support/sample.js';
import { firstStory } from '../../../support/story.js';
import { twinDie, twinLinesBreakAt } from './twin.js';

const model = 'sram-voltage';
/** A tenth at 400 mV, and a tenth of that for every further 100 mV. */
const curve = {
  kind: 'table',
  points: [
    { voltageMv: 400, cellFailure: 0.1 },
    { voltageMv: 500, cellFailure: 0.01 },
  ],
};
const tiny = { sets: 4, ways: 4, banks: 2, entryBits: 32, curve };
const block = { kind: 'block', minWays: 1 };
const word = { kind: 'word', wordBits: 4, groupBits: 16, maxBadWords: 2, minWays: 1 };
const hamming = { kind: 'hamming', dataBits: 4 };
const bch = { kind: 'bch', dataBits: 32, t: 3 };
const twinCodes = new Map<any, any>([
  [hamming, { dataBits: 4, checkBits: 3, t: 1 }],
  [bch, { dataBits: 32, checkBits: 18, t: 3 }],
]);

const first = async (campaign, options?) => (await run({ model, ...campaign }, options)).points[0];

describe('the sampler, the closed forms and a cell-by-cell twin agree', () => {
  test.each<any>([
    ['no protection', 560, {}],
    ['a short code', 500, { code: hamming }],
    ['a long code with a reserve', 480, { code: bch, reserve: 1 }],
    ['spares', 530, { spares: 3 }],
    ['block disabling with tags', 480, { disable: { ...block, minWays: 2 } }, { tagBits: 8 }],
    ['a code, spares and block disabling', 410, { code: hamming, spares: 2, disable: { ...block, minWays: 2 } }],
    ['block disabling over a floor', 470, { disable: block, minCapacity: 0.4 }],
    ['spares and a floor', 460, { spares: 2, disable: block, minCapacity: 0.6 }],
    ['strict word disabling', 450, { disable: { ...word, strict: true } }, { tagBits: 1 }],
    [
      'word disabling with a code and spares',
      360,
      { code: hamming, spares: 2, disable: { ...word, wordBits: 2, maxBadWords: 4 } },
    ],
    ['bit-fix', 420, { disable: { kind: 'bit-fix', maxPatches: 4 } }],
    ['sub-blocks', 420, { disable: { kind: 'sub-block', bits: 8 }, minCapacity: 0.55 }],
    ['sub-blocks with tags', 440, { disable: { kind: 'sub-block', bits: 8 }, minCapacity: 0.55 }, { tagBits: 4 }],
    ['operational tags', 400, { disable: { kind: 'operational-tags' } }, { tagBits: 8 }],
    ['a shift between dies', 470, { disable: block }, { dieSigmaMv: 30 }],
  ])('%s', async (title, voltageMv, scheme, more = {}) => {
    const params = { ...tiny, tagBits: 0, dieSigmaMv: 0, voltageMv, ...more };
    const metrics = ['dieVminMv', 'yield', 'capacity', 'goodWays'];
    const campaign = { params, schemes: [{ name: 'it', ...scheme }], metrics, estimator: 'plain' };
    const found = (await first({ ...campaign, stop: { trials: scheme.spares ? 2000 : 6000 } })).schemes.it;

    const random = seededRandom(title);
    const code = scheme.code && { ...twinCodes.get(scheme.code) };
    if (code) code.t -= scheme.reserve ?? 0;
    const dies = Array.from({ length: 400 }, () => {
      const shift = params.dieSigmaMv * random.normal();
      const { at, breaksAt } = twinDie(random, params, { ...scheme, code });
      const { works, ...state } = at(10 ** ((300 + shift - voltageMv) / 100));
      return { ...state, yield: Number(works), dieVminMv: 300 - 100 * Math.log10(breaksAt) + shift };
    });
    for (const [metric, estimate] of Object.entries<any>(found)) {
      expectAgreement(estimate, meanOf(dies.map((die) => die[metric])));
      const form = estimate.closedForm ?? { value: estimate.exact };
      if (form.value !== undefined) expectNear(estimate, form.value, (form.error ?? 0) + 1e-12);
    }
  });
});

test('a cache that is lost on every die keeps exactly nothing, also under a shift between dies', async () => {
  const curve = { kind: 'gaussian', meanMv: 250, sigmaMv: 90 };
  const { schemes } = await first({
    params: { sets: 64, ways: 8, voltageMv: 250, dieSigmaMv: 10, curve },
    schemes: [{ name: 'it', disable: { kind: 'block' } }],
    metrics: ['capacity', 'goodWays', 'deadSets'],
    stop: { trials: 50 },
  });
  expect(Object.values<any>(schemes.it).map(({ value }) => value)).toEqual([0, 0, 1]);
});

describe('spare rows and columns agree with a twin that tries every repair', () => {
  test.each<any>([
    ['rows', 470, { spareRows: 2 }, { entriesPerRow: 2 }],
    ['columns, with tags', 490, { spareColumns: 2 }, { tagBits: 1 }],
    ['both', 430, { spareRows: 2, spareColumns: 2 }, {}],
    ['both, with tags and wide rows', 450, { spareRows: 2, spareColumns: 1 }, { tagBits: 2, entriesPerRow: 2 }],
    ['both after a code', 400, { code: hamming, spareRows: 1, spareColumns: 2 }, { entriesPerRow: 2 }],
    ['both after a long code', 410, { code: bch, spareRows: 1, spareColumns: 1 }, { entryBits: 64 }],
  ])('%s', async (title, voltageMv, scheme, more) => {
    const params = { ...tiny, entryBits: 8, tagBits: 0, entriesPerRow: 1, voltageMv, ...more };
    const metrics = ['dieVminMv', 'yield', 'goodWays'];
    const campaign = { params, schemes: [{ name: 'it', ...scheme }], metrics, estimator: 'plain' };
    const found = (await first({ ...campaign, stop: { trials: 4000 } })).schemes.it;

    const random = seededRandom(title);
    const twin = { ...scheme, code: twinCodes.get(scheme.code) };
    const vmins = Array.from({ length: 800 }, () => 300 - 100 * Math.log10(twinLinesBreakAt(random, params, twin)));
    expectAgreement(found.dieVminMv, meanOf(vmins));
    expectAgreement(found.yield, meanOf(vmins.map((vmin) => Number(vmin < voltageMv))));
    expect(found.yield.exact === undefined).toBe(title.startsWith('both'));
    for (const estimate of Object.values<any>(found)) {
      expectNear(estimate, estimate.exact ?? estimate.closedForm.value, estimate.closedForm?.error);
    }
  });

  test('in a large bank faults seldom share a line, so each spare line is worth a spare entry', async () => {
    const schemes = [
      { name: 'lines', spareRows: 12, spareColumns: 4 },
      { name: 'entries', spares: 16 },
    ];
    const point = await first({ schemes, metrics: ['vminAtYieldMv', 'dieVminMv'], stop: { trials: 100 } });
    const { lines, entries } = point.schemes;
    expect(lines.vminAtYieldMv.closedForm.error).toBeLessThan(1);
    expect(Math.abs(lines.vminAtYieldMv.value - entries.vminAtYieldMv.value)).toBeLessThan(1);
    expectNear(lines.dieVminMv, entries.dieVminMv.exact, 1);
    expectRelative(point.storageOverhead.lines, (16_396 * 516) / 2 ** 23 - 1, 1e-12);
  });
});

test('the sampled Vmin distribution is the yield curve, and good ways are binomial', async () => {
  const trials = 3000;
  const point = await first({
    params: { sets: 64, ways: 8, voltageMv: 520, dieSigmaMv: 0 },
    schemes: [{ name: 'block', disable: block }],
    metrics: ['dieVminMedianMv', 'goodWays'],
    stop: { trials },
  });
  const curveOf = (name) => point.curves.find((found) => found.name === name).points;
  const sampled = new Map<number, number>(curveOf('dieVmin').map(({ x, value }) => [x, value]));
  const gaps = curveOf('yield').map(({ x, value }) => Math.abs(sampled.get(x)! - value));
  // Kolmogorov's bound at the 0.1% level.
  expect(Math.max(...gaps)).toBeLessThan(1.95 / Math.sqrt(trials));
  expectNear(point.schemes.block.dieVminMedianMv, point.schemes.block.dieVminMedianMv.exact);

  const good = (1 - 1.929e-3 * (5.371e-4 / 1.929e-3) ** 0.4) ** 512;
  [1, 8, 28, 56, 70, 56, 28, 8, 1].forEach((choices, ways) => {
    const share = choices * good ** ways * (1 - good) ** (8 - ways);
    expectNear({ value: curveOf('goodWays')[ways].value, stderr: Math.sqrt(share / (64 * trials)) }, share);
  });
});

describe('on one die', () => {
  const die = (seed, params, schemes) =>
    first({
      seed,
      params: { sets: 8, ways: 4, banks: 2, ...params },
      schemes: Object.entries<any>(schemes).map(([name, scheme]) => ({ name, ...scheme })),
      metrics: ['dieVminMv', 'yield', 'capacity'],
      estimator: 'plain',
      stop: { trials: 1 },
    }).then((point) => point.schemes);
  const holds = (...parts: any[]) => fc.assert((fc.asyncProperty as any)(...parts), { seed: 5, numRuns: 15 });
  const schemes = {
    none: {},
    block: { disable: block },
    secded: { code: 'secded-72' },
    both: { code: 'secded-72', disable: block },
    weak: { code: 'dected-533', reserve: 1 },
    strong: { code: 'dected-533' },
    few: { spares: 2 },
    many: { spares: 3 },
    rows: { spareRows: 2 },
    lines: { spareRows: 2, spareColumns: 2 },
    small: { cell: 'C2' },
    large: { cell: 'C6' },
  };

  test('more protection never raises Vmin', () =>
    holds(fc.nat(), async (seed) => {
      const found = await die(seed, {}, schemes);
      const vmin = (name) => found[name].dieVminMv.value;
      for (const [more, less] of [
        ['block', 'none'],
        ['both', 'secded'],
        ['strong', 'weak'],
        ['few', 'none'],
        ['many', 'few'],
        ['rows', 'none'],
        ['lines', 'rows'],
      ]) {
        expect(vmin(more)).toBeLessThanOrEqual(vmin(less));
      }
      expect(vmin('small') - vmin('none')).toBeCloseTo(36.1, 1);
      expect(vmin('large') - vmin('none')).toBeCloseTo(-25.7, 1);
    }));

  test('a lower voltage improves nothing, and the die works exactly above its Vmin', () =>
    holds(fc.nat(), fc.integer({ min: 380, max: 650 }), fc.integer({ min: 1, max: 60 }), async (seed, low, step) => {
      const [under, over] = await Promise.all([low, low + step].map((voltageMv) => die(seed, { voltageMv }, schemes)));
      for (const name of Object.keys(schemes)) {
        expect(under[name].dieVminMv.value).toBe(over[name].dieVminMv.value);
        expect(under[name].capacity.value).toBeLessThanOrEqual(over[name].capacity.value);
        expect(under[name].yield.value).toBe(Number(low > under[name].dieVminMv.value));
      }
    }));

  test('other schemes change nothing', () =>
    holds(fc.nat(), fc.constantFrom(...Object.keys(schemes)), async (seed, name) => {
      const params = { tagBits: 20, dieSigmaMv: 10 };
      expect((await die(seed, params, { [name]: schemes[name] }))[name]).toEqual(
        (await die(seed, params, schemes))[name],
      );
    }));

  test.each([
    [0, [1, 0.5, 0.75, 1], 1],
    [1, [0, 0, 0.75, 0], 0],
  ])('a cell failure probability of %d', async (cellFailure, capacities, works) => {
    const kinds = [block, { kind: 'word' }, { kind: 'bit-fix' }, { kind: 'sub-block' }];
    const all = Object.fromEntries(kinds.map((disable) => [disable.kind, { disable, minCapacity: 0.1, spares: 2 }]));
    const found = Object.values<any>(await die(1, { cellFailure }, all));
    expect(found.map(({ capacity }) => capacity.value)).toEqual(capacities);
    expect(found.map((scheme) => scheme.yield.value)).toEqual(kinds.map(() => works));
  });
});

test('a loss too rare to sample is exact, at any size', async () => {
  const point = await first({
    params: { sets: 2 ** 20, cellFailure: 1e-22 },
    schemes: [{ name: 'secded', code: 'secded-72' }],
    metrics: ['yieldLoss'],
  });
  expect(point.schemes.secded.yieldLoss.method).toBe('exact');
  expectRelative(point.schemes.secded.yieldLoss.value, 2 ** 27 * 36 * 71 * 1e-44, 1e-10);
  expect(point.storageOverhead.secded).toBe(0.125);
});

test('a Gaussian margin and a shift between dies add in quadrature', async () => {
  const point = await first({
    params: { voltageMv: 500, curve: { kind: 'gaussian', meanMv: 400, sigmaMv: 40 }, dieSigmaMv: 30 },
    schemes: [{ name: 'bits', disable: { kind: 'sub-block', bits: 1 } }],
    metrics: ['capacity', 'dieVminMv'],
    estimator: 'exact',
  });
  expectRelative(point.schemes.bits.capacity.value, 0.977249868051821, 1e-8);
  expect(point.schemes.bits.dieVminMv).toBeUndefined();
});

test('results on illustrative curves say so, and those on your own do not', async () => {
  const notes = async (params) =>
    (await run({ model, params, schemes: [{ name: 'none' }], estimator: 'exact' })).assumptions.join('\n');
  expect(await notes({ cell: 'C1' })).toMatch(/curve is illustrative[^]*results are illustrative[^]*C1's failure/);
  expect(await notes({ curve })).not.toMatch(/illustrative/);
});

describe('voltage tables', () => {
  const withCsv = (text) => {
    const campaign = { params: { curve: { kind: 'table', csv: 'v.csv' } }, schemes: [{ name: 'none' }] };
    return first({ ...campaign, estimator: 'exact' }, { folder: scratch({ 'v.csv': text }) });
  };

  test('a CSV file gives what the same rows give inline', async () => {
    const inline = await first({ params: { curve }, schemes: [{ name: 'none' }], estimator: 'exact' });
    expect((await withCsv('Voltage (mV);BER\r\n500;0,01\r\n400;0,1\r\n')).schemes).toEqual(inline.schemes);
  });

  test.each([
    ['mV,p\n400,0.1\n500,0.2\n', /v\.csv:3: cellFailure must fall/],
    ['mV,p\n400,1.5\n500,0.2\n', /v\.csv:2: cellFailure must be above 0 and at most 1/],
    ['mV,p\n400,0.1\n400,0.01\n', /v\.csv:3: 400 mV is listed twice/],
    ['vdd,p\n0.4,0.1\n0.5,0.01\n', /look like volts/],
    ['mV,p\n400,0.1\n', /from 2 to 10000 rows/],
  ])('%j is refused', (text, message) => expect(withCsv(text)).rejects.toThrow(message));
});

test.each<any>([
  [{ cellFailure: 1.2 }, {}, /cellFailure/],
  [{ voltageMv: 0.5 }, {}, /millivolts/],
  [{ cellFailure: 0.1, voltageMv: 500 }, {}, /remove one/],
  [{ entryBits: 500 }, {}, /power of two/],
  [{ curve: { kind: 'table' } }, {}, /either points or csv/],
  [{ curve: { ...curve, points: curve.points.map((row) => ({ ...row, cellFailure: 0.1 })) } }, {}, /monotone/],
  [{}, { code: 'chipkill-18' }, /binary code/],
  [{}, { code: { kind: 'bch', dataBits: 100 } }, /must divide/],
  [{}, { code: 'secded-72', reserve: 2 }, /lower reserve/],
  [{}, { code: 'secded-72', disable: { kind: 'bit-fix' } }, /shorter code/],
  [{}, { disable: { kind: 'block', minWays: 17 } }, /only 16 ways/],
  [{}, { disable: { kind: 'word', maxBadWords: 5 } }, /at most 4/],
  [{ ways: 6 }, { disable: { kind: 'bit-fix' } }, /multiple of 4 ways/],
  [{}, { disable: { kind: 'word' }, minCapacity: 0.6 }, /at most 0.5/],
  [{ banks: 3 }, { spares: 1 }, /3 banks/],
  [{ banks: 3 }, { spareRows: 1 }, /3 banks/],
  [{ entriesPerRow: 3 }, { spareRows: 1 }, /whole rows of 3/],
  [{ sets: 8 }, { spareRows: 16 }, /only 16 rows/],
  [{}, { code: 'secded-72', spareColumns: 8 }, /only 8 columns/],
  [{}, { spareRows: 1, disable: block }, /nothing for disable/],
  [{}, { spareColumns: 1, spares: 1 }, /nothing for spares/],
  [{ sets: 2 ** 20 }, {}, /too much to sample/],
])('%j with %j is refused', (params, scheme, message) =>
  expect(open({ model, params, schemes: [{ name: 'it', ...scheme }], estimator: 'plain' })).rejects.toThrow(message),
);

test("a replay tells where each scheme stops working, at the die's own Vmin", async () => {
  const schemes = [{ name: 'block', disable: block }, { name: 'none' }];
  const campaign = { model, params: { sets: 8 }, schemes, stop: { trials: 1 } };
  const [events, point] = await Promise.all([firstStory(campaign), first(campaign)]);
  const at = (name) => `${point.schemes[name].dieVminMv.value.toFixed(1)} mV`;
  expect(events).toMatchObject([
    { at: at('none'), event: expect.stringMatching(/with 15 usable ways/), verdicts: ['', 'stops working'] },
    { at: at('block'), event: expect.stringMatching(/with 0 usable ways/), verdicts: ['stops working', ''] },
    { verdicts: ['works', 'fails'] },
  ]);
});
