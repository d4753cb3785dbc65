import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { stackOf } from '../../../dist/models/dram/weak-cells/cells.js';
import { evaluateScheme } from '../../../dist/models/dram/weak-cells/evaluate.js';
import { hypergeometric } from '../../../dist/models/dram/weak-cells/sampling/census.js';
import { WordPattern } from '../../../dist/models/dram/weak-cells/sampling/word-pattern.js';
import { paramsSchema, schemeSchema } from '../../../dist/models/dram/weak-cells/schema.js';
import { Erasure } from '../../../dist/models/dram/weak-cells/schemes/erasure.js';
import { isSafe } from '../../../dist/models/dram/weak-cells/schemes/protection.js';
import { weakRateOf } from '../../../dist/models/parts/dram/weak-rate.js';
import { buildCode } from '../../../dist/models/parts/codes/code.js';
import { DETECTED, isSilent } from '../../../dist/models/parts/codes/decoder.js';
import { range, sum } from '../../../dist/shared/numerics/arrays.js';
import { binomialMass } from '../../../dist/shared/numerics/discrete.js';
import { seededRandom } from '../../../dist/shared/random/keys.js';
import cases from '../../../validation/cases/weak-cells.js';
import { scratch } from '../../support/cli.js';
import { run } from '../../support/in-process.js';
import { expectAgreement, expectNear, expectRelative, testReferenceCases } from '../../support/reference.js';
import { meanOf } from '../../support/sample.js';
import { climbLadder, liveCellByCell } from './weak-cells-twins.js';

const bch = (dataBits, t) => ({ kind: 'bch', dataBits, t });
const erasure = (dataBits, t, more = {}) => ({ name: 'erasure', kind: 'erasure', code: bch(dataBits, t), ...more });
const blind = (dataBits, t, more = {}) => ({ name: 'blind', kind: 'blind', code: bch(dataBits, t), ...more });
const resultOf = async (params, schemes, metrics, rest = {}, options = {}) =>
  (await run({ model: 'weak-cells', params, schemes, metrics, ...rest }, options)).points[0].schemes;
const plain = (trials) => ({ estimator: 'plain', stop: { trials } });
const perfectTest = { missRate: 0, falseAlarmRate: 0 };

function built({ name, ...scheme }, given = {}) {
  const params = paramsSchema.parse(given);
  const stack = stackOf(params, params.weakRate ?? 1e-4);
  const protection = new Erasure(schemeSchema.parse(scheme), stack, [name]);
  return { protection, evaluation: () => evaluateScheme(protection, stack, []) };
}

describe('reference values', () => {
  testReferenceCases(cases);

  test.each([
    [1e-5, 0.999997, 5e-7],
    [1e-4, 0.99968, 5e-6],
  ])('256 cells have at most one weak one at %s', async (weakRate, expected, rounding) => {
    const schemes = [{ name: 'one', kind: 'ecp', dataBits: 256, pointers: 1 }];
    const { one } = await resultOf({ weakRate, ...perfectTest, softErrorRate: 0 }, schemes, ['guaranteedFailure']);
    expect(Math.abs(1 - one.guaranteedFailure.value - expected)).toBeLessThan(rounding);
  });

  test('at 1e-5, the stronger code of each pair gains 7.3 and 6.3 orders', () => {
    const orders = (dataBits, t) =>
      Math.log10(built(erasure(dataBits, t), { weakRate: 1e-5 }).protection.publishedFailure());
    expect(orders(256, 3) - orders(512, 6)).toBeCloseTo(7.3, 1);
    expect(orders(128, 2) - orders(128, 4)).toBeCloseTo(6.3, 1);
  });

  test.each([
    [1e-4, [0.9841, 1.57e-2, 1.25e-4, 6.59e-7, 2.59e-9, 8.08e-12, 2.09e-14, 4.6e-17]],
    [1e-5, [0.9984, 1.6e-3, 1.27e-6, 6.69e-10, 2.62e-13, 8.19e-17, 2.12e-20, 4.66e-24]],
  ])('Table 4.1 of Wang 2017 at %s', (weakRate, expected) => {
    const { curves, details } = built(erasure(128, 4), { weakRate, ...perfectTest }).evaluation();
    const found = [...curves[0].values.slice(0, 7), details.virtualRepair.chance];
    found.forEach((chance, flagged) => expectRelative(chance, expected[flagged], 0.01));
  });

  test.each([
    [1e-5, 7.63e-39],
    [1e-4, 7.14e-18],
  ])('three of 2^30 words need virtual repair at %s', (weakRate, expected) => {
    const { chance } = built(erasure(256, 4), { weakRate, ...perfectTest }).protection.virtualRepair();
    expectRelative(binomialMass(3, 2 ** 30, chance), expected, 0.03);
  });
});

describe('the weak-cell rate', () => {
  const rateOf = async (scaling) => (await weakRateOf(paramsSchema.parse({ scaling }), 0, undefined, [])).rate;

  test('only grows with the refresh period and as the capacitor shrinks', async () => {
    const between = (min, max) => fc.double({ min, max, noNaN: true });
    const property = fc.asyncProperty(between(0.4, 1.2), between(1, 1e4), between(1.001, 2), async (scale, ms, by) => {
      const base = await rateOf({ capacitanceScale: scale, refreshMs: ms });
      expect(await rateOf({ capacitanceScale: scale, refreshMs: ms * by })).toBeGreaterThanOrEqual(base);
      expect(await rateOf({ capacitanceScale: scale / by, refreshMs: ms })).toBeGreaterThanOrEqual(base);
    });
    await fc.assert(property, { seed: 1 });
  });

  test('follows a measured table through the critical current', async () => {
    // At 0.53, a cell has 1.024 of the unscaled 10.8 fC to lose, so 64 ms is as hard as 675 ms.
    const folder = scratch({ 'cells.csv': 'retentionMs,failingFraction\n2000,1e-3\n675,2e-5\n100,1e-9\n' });
    const measured = (refreshMs) => ({ scaling: { refreshMs, retention: { csv: 'cells.csv' } } });
    const found = await resultOf(measured(64), [blind(64, 1)], ['weakRate'], {}, { folder });
    expectRelative(found.blind.weakRate.value, 2e-5, 1e-9);
    await expect(resultOf(measured(640), [blind(64, 1)], ['weakRate'], {}, { folder })).rejects.toThrow(/6750 ms/);
  });
});

describe('erasure decoding', () => {
  test('equals the literal ladder on real words, and never loses a safe one', () => {
    const random = seededRandom('ladder');
    const seen = new Set();
    const upTo = (max) => fc.integer({ min: 0, max });
    const codes = fc.constantFrom([16, 2, 1], [128, 2, 0], [128, 3, 1], [16, 4, 1], [256, 4, 2], [512, 6, 1]);
    const property = fc.property(codes, upTo(99), upTo(99), upTo(99), ([dataBits, t, reservedErrors], a, b, c) => {
      const { protection } = built(erasure(dataBits, t, { reservedErrors }));
      const flagged = a % (protection.mostErased + 1);
      const wordClass = { flagged, wrongFlagged: b % (flagged + 1), wrongUnflagged: c % (t + 2) };
      const { flags, errors } = new WordPattern().draw(random, protection.length, wordClass);
      const code = buildCode({ ...bch(dataBits, t), extended: false }, []);
      const sent = code.encode(range(dataBits).map(() => random.below(2)));
      const received = sent.map((bit, at) => bit ^ Number(errors.indexOf(at) >= 0));
      const read = climbLadder(code, reservedErrors, received, [...flags.positions.slice(0, flags.count)]);
      const expected = !read ? 'due' : read.join() === sent.join() ? 'good' : 'sdc';
      const outcome = protection.read(errors, flags);
      expect(outcome === DETECTED ? 'due' : isSilent(outcome) ? 'sdc' : 'good').toBe(expected);
      if (isSafe(protection, wordClass)) expect(expected).toBe('good');
      seen.add(expected);
    });
    fc.assert(property, { seed: 2, numRuns: 600 });
    expect(seen.size).toBe(3);
  });

  test('every read ends in exactly one stage', () => {
    const property = fc.property(
      fc.integer({ min: 1, max: 8 }),
      fc.double({ min: 0, max: 1, noNaN: true }),
      (t, rate) => {
        const { details } = built(erasure(128, t), { weakRate: rate ** 6, capacityBytes: '1 MiB' }).evaluation();
        expectRelative(sum(details.stages.map(({ share }) => share)), 1, 1e-12);
      },
    );
    fc.assert(property, { seed: 3, numRuns: 40 });
  });

  test('a read costs detection, each attempt and each search', () => {
    const params = { weakRate: 0.01, softErrorRate: 0, ...perfectTest };
    const { metrics } = built(erasure(128, 2, { tableEntries: [1000] }), params).evaluation();
    const passes = 1 + 4 * binomialMass(1, 144, 0.01) + 12 * binomialMass(2, 144, 0.01);
    expectRelative(metrics.readCycles.value, (passes * 144) / 64 + 10 * binomialMass(2, 144, 0.01), 1e-12);
  });

  test('loses nothing after a perfect test, and equals the blind code after a useless one', async () => {
    const perfect = await resultOf(
      { missRate: 0, softErrorRate: 0 },
      [erasure(128, 4)],
      ['wordFailure', 'wordSdc', 'yield'],
    );
    expect(Object.values<any>(perfect.erasure).map(({ value }) => value)).toEqual([0, 0, 1]);
    const schemes = [blind(128, 3), erasure(128, 3)];
    const useless = await resultOf({ missRate: 1, falseAlarmRate: 0 }, schemes, ['wordSdc', 'guaranteedFailure'], {
      stop: { trials: 5000 },
    });
    expect(useless.erasure.wordSdc.value).toBe(useless.blind.wordSdc.value);
    expectRelative(useless.erasure.guaranteedFailure.value, useless.blind.guaranteedFailure.value, 1e-12);
  });
});

describe('sampling', () => {
  const rough = { weakRate: 0.004, missRate: 0.2, activation: 0.7, softErrorRate: 1e-4, capacityBytes: '16 KiB' };

  test('single words, whole stacks and the closed forms agree', async () => {
    const schemes = [
      blind(64, 1, { name: 'secded', code: 'secded-72' }),
      erasure(64, 2),
      erasure(64, 4, { name: 'longest' }),
      { name: 'ecp', kind: 'ecp', dataBits: 128, pointers: 2 },
    ];
    const metrics = ['wordFailure', 'wordSdc', 'wordDue'];
    const words = await resultOf(rough, schemes, metrics, { stop: { trials: 100_000 } });
    const stacks = await resultOf(rough, schemes, metrics, plain(500));
    for (const name of ['secded', 'erasure', 'ecp']) {
      expectNear(words[name].wordFailure, words[name].wordFailure.exact, 1e-12);
      for (const metric of metrics) expectAgreement(words[name][metric], stacks[name][metric]);
    }
    expectNear(words.secded.wordSdc, words.secded.wordSdc.exact);
  });

  test('the real decoder saves some words that the guaranteed rule gives up', async () => {
    const params = { weakRate: 0.1, missRate: 0.3, falseAlarmRate: 0 };
    const found = await resultOf(params, [erasure(8, 4)], ['wordFailure', 'guaranteedFailure'], {
      stop: { trials: 2e5 },
    });
    const { wordFailure, guaranteedFailure } = found.erasure;
    expectNear(wordFailure, wordFailure.exact);
    expect(wordFailure.high).toBeLessThan(guaranteedFailure.value);
  });

  test('small tables and modules cost yield', async () => {
    const schemes = [erasure(128, 3, { tableEntries: [18, 95], virtualRepairEntries: 1 })];
    const metrics = ['overflowProbability', 'yield', 'tableWords', 'virtualRepairWords'];
    const params = { weakRate: 0.002, missRate: 0.02, capacityBytes: '64 KiB' };
    const [forms, drawn] = [
      await resultOf(params, schemes, metrics),
      await resultOf(params, schemes, metrics, plain(2000)),
    ];
    expect(forms.erasure.overflowProbability.value).toBeGreaterThan(0.1);
    for (const metric of metrics) expectNear(drawn.erasure[metric], forms.erasure[metric].value);
  });

  test('a blind code with virtual repair keeps the most flagged words', async () => {
    const schemes = [blind(128, 2, { virtualRepairEntries: 40 }), blind(128, 2, { name: 'bare' })];
    const drawn = await resultOf(rough, schemes, ['failingWords', 'wordSdc', 'virtualRepairWords'], plain(1000));
    for (const estimate of Object.values<any>(drawn.blind)) expectNear(estimate, estimate.exact, 1e-9);
    expect(drawn.blind.failingWords.high).toBeLessThan(drawn.bare.failingWords.low);
  });

  test('under plain, a scheme does not depend on the others', async () => {
    const alone = await resultOf(rough, [erasure(64, 2)], ['failingWords'], plain(40));
    const beside = await resultOf(rough, [blind(64, 4), erasure(64, 2)], ['failingWords'], plain(40));
    expect(beside.erasure).toEqual(alone.erasure);
  });

  test('draws without replacement follow the hypergeometric law', () => {
    const random = seededRandom('urn');
    const draws = range(20_000).map(() => hypergeometric(random, 10, 4, 5));
    [6, 60, 120, 60, 6].forEach((ways, found) => expectNear(meanOf(draws.map((x) => Number(x === found))), ways / 252));
  });
});

describe('life in the field', () => {
  test('without promotion, simulated stacks of 8 GiB meet the closed form', async () => {
    const schemes = [erasure(256, 3), blind(256, 4), blind(512, 6, { name: 'long' })];
    const params = { weakRate: 1e-4, newWeakRatePerYear: 1e-5, years: 3 };
    const found = await resultOf(params, schemes, ['mttfHours', 'failureProbability'], plain(400));
    for (const { name } of schemes) expectNear(found[name].mttfHours, found[name].mttfHours.exact);
    expectNear(found.erasure.failureProbability, found.erasure.failureProbability.exact);
  });

  test.each([0, 1])('promotion with a margin of %i equals a cell-by-cell twin', async (margin) => {
    const rates = { weakRate: 3e-4, missRate: 0.2, falseAlarmRate: 0.002 };
    const twin = { ...rates, words: 128, length: 283, t: 3, reserved: 1, margin, room: { 3: 26, 4: 14, 5: 12 } };
    const stores = { tableEntries: [14, 26], virtualRepairEntries: 12, virtualRepairModules: 1 };
    const params = { ...rates, capacityBytes: 4096, newWeakRatePerYear: 1 };
    const schemes = [erasure(256, 3, { ...stores, promotion: { margin } })];
    const found = (await resultOf(params, schemes, ['mttfHours', 'promotions'], { stop: { trials: 3000 } })).erasure;
    const random = seededRandom('twin');
    const lives = range(150).map(() => liveCellByCell(random, twin));
    expectAgreement(found.mttfHours, meanOf(lives.map(({ time }) => 8760 * time)));
    expectAgreement(found.promotions, meanOf(lives.map(({ promotions }) => promotions)));
  });
});

test.each([
  [{ weakRate: 1e-4, scaling: {} }, blind(64, 1), 'yield', /remove one/],
  [{ capacityBytes: 16 }, blind(64, 1), 'yield', /4 KiB to 1 TiB/],
  [{}, blind(64, 1), 'mttfHours', /newWeakRatePerYear/],
  [{ weakRate: 0.3 }, erasure(512, 6), 'wordSdc', /too many to sample/],
  [{ scaling: { retention: {} } }, blind(64, 1), 'yield', /2 to 10000 rows/],
  [{}, blind(64, 1, { code: 'chipkill-18' }), 'yield', /binary code/],
  [{}, erasure(64, 1, { code: 'secded-72' }), 'yield', /odd distance/],
  [{}, erasure(64, 2, { reservedErrors: 3 }), 'yield', /corrects only 2/],
  [{}, erasure(64, 3, { tableEntries: [1] }), 'yield', /2 tables/],
])('refuses %j with %j', async (params, scheme, metric, reason) => {
  await expect(resultOf(params, [scheme], [metric])).rejects.toThrow(reason);
});
