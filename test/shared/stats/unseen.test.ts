/** What an interval allows for events that no trial has shown. */
import { expect, test } from 'vitest';
import { run } from '../../support/in-process.js';
import { mixture, mixtureCampaign } from '../../support/mixture.js';
import { expectRelative } from '../../support/reference.js';

const TRIALS = 1000;
/** Clopper and Pearson's bound after no event. */
const UNSEEN = 1 - 0.025 ** (1 / TRIALS);
const never = { draw: () => 0 };
const runMixture = (settings, schemes = 1) =>
  run(mixtureCampaign(schemes, { stop: { trials: TRIALS } }), { model: mixture(settings) });

test.each([
  { kind: 'count', of: 'x' },
  { kind: 'share', of: 'x' },
  { kind: 'ratio', of: 'x', over: 'one' },
])('an unseen event is bounded by what it is worth: $kind', async (estimand) => {
  const eventWorth = (scheme, observable) => (observable === 'x' ? [2e-6, 1e-3][scheme] : undefined);
  const [point] = (await runMixture({ strata: [{ ...never, maxTrialWeight: 3, eventWorth }], estimand }, 3)).points;
  expectRelative(point.schemes.a.x.high, 3 * 2e-6 * UNSEEN, 1e-9);
  expectRelative(point.schemes.b.x.high, 3 * 1e-3 * UNSEEN, 1e-9);
  expectRelative(point.schemes.c.x.high, 3 * UNSEEN, 1e-9);
  expectRelative(point.comparisons[0].difference.low, -3 * 2e-6 * UNSEEN, 1e-9);
  expectRelative(point.comparisons[0].difference.high, 3 * 1e-3 * UNSEEN, 1e-9);
});

test('a worth that is no number is refused', async () => {
  await expect(runMixture({ strata: [{ ...never, eventWorth: () => NaN }] })).rejects.toThrow(/adds NaN to x/);
});

test('a conditioned sample says so', async () => {
  const { points, assumptions } = await runMixture({ strata: [never], sampler: { conditionedOn: 'a faulty cell' } });
  expect(points[0].schemes.a.x.method).toBe('conditioned');
  expect(assumptions).toEqual([expect.stringContaining('every trial has a faulty cell')]);
});

test('what the strata leave out is added to the upper end', async () => {
  const [point] = (await runMixture({ strata: [never], sampler: { neglectedWeight: 0.01 } })).points;
  expectRelative(point.schemes.a.x.high, UNSEEN + 0.01, 1e-9);
});

test('a stratum that the model knows to be quiet hides nothing', async () => {
  const [point] = (await runMixture({ strata: [{ ...never, isCertain: () => true }] })).points;
  expect(point.schemes.a.x).toMatchObject({ high: 0, note: 'cannot happen in this model' });
});

test('of several quiet strata, the worst gives the bound', async () => {
  const [point] = (await runMixture({ strata: [0.1, 0.4].map((weight) => ({ ...never, weight })) })).points;
  const bounds = point.strata.map(({ weight, trials }) => weight * (1 - 0.025 ** (1 / trials)));
  expectRelative(point.schemes.a.x.high, Math.max(...bounds), 1e-9);
});

/** The baseline fails in half of the trials, which weigh 1e-6, and the other scheme in none. */
const lopsided = { draw: (random, scheme) => (scheme === 0 && random.uniform() < 0.5 ? 1 : 0), weigh: () => 1e-6 };

test('no verdict ignores the unseen event that an interval allows for', async () => {
  const [{ schemes, comparisons }] = (await runMixture({ strata: [{ ...lopsided, maxTrialWeight: 10 }] }, 2)).points;
  expect(schemes.b.x.high).toBeGreaterThan(schemes.a.x.high);
  expect(comparisons[0].verdict).toBe('undecided');
});

test("with stated worths, the baseline's events show what the other scheme's would weigh", async () => {
  const strata = [{ ...lopsided, maxTrialWeight: 10, eventWorth: (scheme) => [1, 0.5][scheme] }];
  const [{ schemes, comparisons }] = (await runMixture({ strata }, 2)).points;
  expectRelative(schemes.b.x.high, 30 * 0.5 * 1e-6 * UNSEEN, 1e-9);
  expect(comparisons[0].verdict).toBe('better');
  expect(comparisons[0].ratio.high).toBeLessThan(0.2);
});

const BREAKDOWN = { kind: 'breakdown', name: 'causes', label: 'losses', unit: 'events', categories: ['p', 'q', 'r'] };
const causing = (cell, chance) => (random, scheme, recorder) => {
  if (random.uniform() >= chance) return 0;
  recorder.addToSeries(scheme, 0, cell, 1);
  return 1;
};
const breakdownOf = async (strata) => {
  const [point] = (await runMixture({ strata, sampler: { series: [BREAKDOWN], failure: 'x' } })).points;
  return { ...point.breakdowns[0], unseen: point.strata.map(({ trials }) => 1 - 0.025 ** (1 / trials)) };
};

test('a cause is allowed the events that a heavy stratum has not shown', async () => {
  const { causes, unseenHigh, unseen } = await breakdownOf([{ weight: 1e-6, draw: causing(0, 0.5) }, never]);
  expectRelative(causes[0].high, unseen[1], 1e-3);
  expectRelative(unseenHigh, unseen[1], 1e-9);
});

test('a cause is allowed nothing from a stratum in which nothing can fail', async () => {
  const { causes } = await breakdownOf([
    { weight: 1e-6, draw: causing(0, 0.5) },
    { ...never, isCertain: () => true },
  ]);
  expect(causes[0].high).toBeLessThan(0.7e-6);
});

test('a failure that is certain may still have another cause', async () => {
  const { unseenHigh } = await breakdownOf([{ draw: causing(0, 1), isCertain: () => true }]);
  expectRelative(unseenHigh, UNSEEN, 1e-9);
});

test('a cause seen only in light trials is allowed a heavy one', async () => {
  const { causes } = await breakdownOf([{ draw: causing(0, 0.01), weigh: () => 1e-6, maxTrialWeight: 2 }]);
  expectRelative(causes[0].high, 2 * UNSEEN, 1e-3);
});

const AGE = { label: 'left', unit: 'banks', axis: { label: 'age', unit: 'years' }, name: 'left', x: [1, 2] };

test('a point of a curve at which all trials agreed is allowed what differs elsewhere', async () => {
  const draw = (random, scheme, recorder) => {
    recorder.addToSeries(scheme, 0, 0, 16);
    recorder.addToSeries(scheme, 0, 1, random.uniform() < 0.5 ? 16 : 0);
    return 0;
  };
  const [point] = (await runMixture({ strata: [{ draw }], sampler: { series: [{ ...AGE, kind: 'mean' }] } })).points;
  const [early, late] = point.curves[0].points;
  expectRelative(16 - early.low, 16 * UNSEEN, 0.01);
  expectRelative(late.high - late.value, (1.96 * 8) / Math.sqrt(TRIALS), 0.01);
});

test('a conditional curve is allowed the events that a heavy stratum has not shown', async () => {
  const series = [{ ...AGE, kind: 'cumulative', over: 'one' }];
  const strata = [{ weight: 1e-6, draw: causing(0, 0.5) }, never];
  const [point] = (await runMixture({ strata, sampler: { series } })).points;
  expectRelative(point.curves[0].points[0].high, 1 - 0.025 ** (1 / point.strata[1].trials), 1e-3);
});

test('the rare silent outcome of a SEC code is within its breakdown', async () => {
  const { points } = await run({
    model: 'ecc-injection',
    params: { pattern: { kind: 'bit-error-rate', rate: 3e-3 } },
    schemes: [{ name: 'a', code: 'sec-136' }],
    metrics: ['sdc', 'undetected'],
    seed: 108,
    stop: { trials: 2000 },
  });
  const [{ causes, unseenHigh }] = points[0].breakdowns;
  expect(causes.find(({ cause }) => cause === 'undetected')?.high ?? unseenHigh).toBeGreaterThan(5.39e-5);
});

test('swapping DIMMs is called better by intervals that show it', async () => {
  const scheme = { code: 'chipkill-10', scrub: '24h' };
  const { points } = await run({
    model: 'dram-field',
    params: { preset: 'ddr5', nodes: 100_000, dimms: 32, channels: 16, years: 5 },
    schemes: [
      { name: 'keep', ...scheme },
      { name: 'swap', ...scheme, replacement: 'afterPermanent' },
    ],
    metrics: ['fleetSdc'],
    stop: { trials: 20_000 },
  });
  const [{ schemes, comparisons }] = points;
  expect(comparisons[0].verdict).toBe('better');
  expect(schemes.swap.fleetSdc.high).toBeLessThan(schemes.keep.fleetSdc.low);
  expect(comparisons[0].ratio.high).toBeLessThan(0.01);
});
