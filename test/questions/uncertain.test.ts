import { expect, test } from 'vitest';
import { chancesOf } from '../../dist/questions/uncertain/chances.js';
import { formatResult } from '../../dist/report/formats.js';
import { headlineOf } from '../../dist/report/headline.js';
import { normalCdf } from '../../dist/shared/numerics/normal.js';
import { seededRandom } from '../../dist/shared/random/keys.js';
import { sobolColumn } from '../../dist/shared/random/sobol.js';
import { ask, jobOf } from '../support/designs.js';
import { run } from '../support/in-process.js';
import { propagate, SENSITIVITIES } from '../support/responses.js';

const FACTOR = { 'schemes.*.factor': { lognormal: { median: 1, factor: 2 } } };

test('every column of the design fills each cell once, and the first two every box', () => {
  const columns = [0, 1, 7, 15, 20].map((dimension) => sobolColumn(dimension, 64, seededRandom(dimension)));
  for (const column of columns) expect(new Set(column.map((at) => Math.floor(64 * at))).size).toBe(64);
  expect(new Set(columns[0].map((at, draw) => `${Math.floor(8 * at)} ${Math.floor(8 * columns[1][draw])}`)).size).toBe(
    64,
  );
});

test.each(Object.entries(SENSITIVITIES))('the shares of %s are the analytic ones', async (response, { shares }) => {
  const { importance, schemes } = await propagate(response);
  for (const [key, share] of Object.entries(shares))
    expect(Math.abs(importance.default.output[key] - share)).toBeLessThan(0.05);
  expect(schemes.default.output.scale).toBe(response === 'product' ? 'log' : 'linear');
});

test('the spread and the chances are those of the distribution, with the sampling noise taken out', async () => {
  const schemes = [
    { name: 'a', chance: 0.01, cost: 0 },
    { name: 'b', chance: 0.005, cost: 1 },
  ];
  const choose = { require: { failure: { atMost: 0.012 } }, minimize: 'cost' };
  // With some 15 events in a draw, a third of the variance between draws is noise.
  const campaign = { schemes, choose, uncertain: FACTOR, stop: { trials: 1500 } };
  const result = await ask(campaign);
  const [{ schemes: spreads, chanceMet, chanceBest }] = result.uncertainty;
  const sigma = Math.LN2 / 1.96;
  const { stderr, noiseShare, ...found } = spreads.a.failure;
  for (const [figure, truth] of Object.entries({
    low: 0.005,
    median: 0.01,
    high: 0.02,
    mean: 0.01 * Math.exp(sigma ** 2 / 2),
  }))
    expect(Math.abs(found[figure] - truth), figure).toBeLessThan(3 * stderr[figure]);
  expect(noiseShare).toBeGreaterThan(0.25);
  const [a, b] = [1.2, 2.4].map((limit) => normalCdf(Math.log(limit) / sigma));
  const errors = result.uncertainty[0].stderr;
  expect(Math.abs(chanceMet.a - a)).toBeLessThan(3 * errors.chanceMet.a);
  expect(Math.abs(chanceBest.b - (b - a))).toBeLessThan(3 * errors.chanceBest.b);
  expect(await jobOf(result.campaign)).toEqual(await jobOf(campaign));
});

test('an input that does nothing gets no spread from the noise', async () => {
  const result = await ask({
    uncertain: { 'schemes.*.spare': { uniform: [0, 1] }, powersOfTwo: { oneOf: [true, false] } },
    stop: { trials: 2000 },
  });
  const [{ schemes, importance }] = result.uncertainty;
  // The draws themselves lie from 0.006 to 0.014.
  expect(schemes.default.failure.high - schemes.default.failure.low).toBeLessThan(0.004);
  expect(importance.default.failure).toEqual({});
  expect(result.warnings.join()).toMatch(/is sampling noise/);
});

test('events that no draw sees give a bound', async () => {
  const result = await ask({
    schemes: [{ name: 'a', chance: 0 }],
    uncertain: { ...FACTOR, draws: 32 },
    stop: { trials: 1000 },
  });
  expect(result.uncertainty[0].schemes.a.failure).toMatchObject({ bound: 'upper', high: expect.closeTo(0.00368, 5) });
  expect(headlineOf(result)).toMatch(/< 0.00368/);
});

test('a design that never failed beats one that did, and a limit too low to test is not called met', async () => {
  const schemes = [2e-4, 1e-9].map((chance, index) => ({ name: `s${index}`, chance }));
  const under = (atMost) =>
    ask({
      schemes,
      choose: { require: { failure: { atMost } } },
      uncertain: { ...FACTOR, draws: 32 },
      stop: { trials: 1000 },
    });
  // One draw bounds its chance by 0.0037, and all 32 their mean by 0.00012.
  const [loose] = (await under(0.003)).uncertainty;
  expect([loose.chanceMet.s1, loose.stderr.chanceMet.s1, loose.chanceBest.s1]).toEqual([1, 1 / 32, 1]);
  const strict = await under(1e-10);
  expect(headlineOf(strict)).toMatch(/s1 meets the requirements in 0 to 100% of/);
  expect(strict.warnings.join()).toMatch(/meets the requirements is barely known/);
});

test('a yield that no draw sees fall gets the most trials, and is a bound', async () => {
  const result = await run({
    model: 'die-yield',
    params: { density: 1e-12 },
    estimator: 'plain',
    uncertain: { area: { uniform: [1, 2] }, draws: 32 },
    stop: { until: 'settled', maxTrials: 4000 },
  });
  const { bound, median } = result.uncertainty[0].schemes.default.yield;
  expect(bound).toBe('lower');
  expect(1 - median).toBeCloseTo(-Math.log(0.025) / 4000, 5);
});

test('the error of a chance to be best allows for rivals that the trials cannot tell apart', async () => {
  const schemes = [0.1, 0.5, 0.102].map((chance, index) => ({ name: `s${index}`, chance }));
  const campaign = { schemes, params: { sharesFaults: false }, uncertain: { ...FACTOR, draws: 64 } };
  const [{ chanceBest, stderr }] = (await ask({ ...campaign, stop: { trials: 500 } })).uncertainty;
  expect(1 - chanceBest.s0).toBeLessThan(2 * stderr.chanceBest.s0);
  expect(chanceBest.s1).toBe(0);
});

test('every draw that could go to another rival is in the range, whichever two are close', () => {
  // Each value is known to ±1. The second scheme surely wins one draw in four; the rest could be the first's or the third's.
  const valueAt = (scheme, _name, draw, side) => [10, draw % 4 === 0 ? 0 : 20, 11.9][scheme] + side;
  const goals = { requirements: [], objectives: [{ name: 'failure', sign: 1 }] };
  const { best } = chancesOf(goals, 3, [...Array(64).keys()], valueAt);
  expect(best.map(({ value }) => value)).toEqual([0.75, 0.25, 0]);
  expect(best.map(({ stderr }) => 2 * stderr >= 0.75)).toEqual([true, false, true]);
  expect(best[1].stderr).toBe(1 / 64);
});

test('a spread that the noise hides is given as the widest that it may be, and no input is ranked', async () => {
  const uncertain = { 'schemes.*.factor': { uniform: [0.95, 1.05] }, load: { uniform: [0.99, 1.01] }, draws: 32 };
  const headline = headlineOf(await ask({ uncertain, stop: { trials: 2000 } }));
  const [low, high] = /within (\S+) to (\S+)\.$/.exec(headline).slice(1).map(Number);
  // The factor alone puts the middle 95% there.
  expect([low < 0.009525, high > 0.010475]).toEqual([true, true]);
});

test('a life that outlasts the horizon meets the limits below it, and leaves those above it open', async () => {
  // A node's 144 devices have 5,800 FIT in all, so hardly any sees the two faults that beat chipkill within a year.
  const under = (atLeast) =>
    run({
      model: 'dram-field',
      params: { years: 1, horizonYears: 1 },
      uncertain: { scale: { uniform: [0.5, 1.5] }, dimms: { oneOf: [4, 8] }, draws: 32 },
      choose: { require: { mttfHours: { atLeast } } },
      stop: { trials: 20 },
    });
  const [below] = (await under(4000)).uncertainty;
  expect(1 - below.chanceMet.default + below.stderr.chanceMet.default).toBeLessThan(0.05);
  const above = await under(20_000);
  expect(headlineOf(above)).toMatch(/meets the requirements in 0 to 100% of the draws\.$/);
  expect(await formatResult(above, 'csv')).toMatch(/chanceMetStderr,chanceBestStderr\n.*,0\.5\d*,[\d.]+\n/);
});

test('a quantile past the last trial is a bound', async () => {
  const campaign = {
    model: 'sram-voltage',
    params: { sets: 1, ways: 1, banks: 1, curve: { kind: 'gaussian', meanMv: 500, sigmaMv: 50 } },
    metrics: ['vminAtYieldMv'],
    uncertain: { 'curve.meanMv': { uniform: [490, 510] }, draws: 32 },
    choose: { require: { vminAtYieldMv: { atMost: 800 } } },
  };
  const [{ schemes, chanceMet, stderr }] = (await run({ ...campaign, estimator: 'plain', stop: { trials: 40 } }))
    .uncertainty;
  // All 512 cells work in 999 dies of 1,000 at 4.62 standard deviations, 231 mV above the mean.
  const { bound, median, high } = schemes.default.vminAtYieldMv;
  expect([bound, median < 731, high < 741]).toEqual(['lower', true, true]);
  expect(1 - chanceMet.default).toBeLessThan(2 * stderr.chanceMet.default);
});

test('a share of a handful of trials has no spread', async () => {
  // One node in 300 has a fault, and the share that is repaired does not depend on the rate.
  const result = await run({
    model: 'dram-field',
    estimator: 'plain',
    params: { scale: 0.02, extents: 'subarray' },
    schemes: [{ name: 'a', repair: 'ppr' }],
    metrics: ['coverage'],
    uncertain: { scale: { uniform: [0.01, 0.03] }, draws: 32 },
    stop: { trials: 600 },
  });
  expect(result.uncertainty[0].schemes.a).toEqual({});
  expect(result.warnings.join()).toMatch(/Too few draws give coverage of "a" a usable value/);
});

test('beside a choice, one sentence says how sure it is and what would be best instead', async () => {
  const result = await ask({
    params: { known: 'exact' },
    schemes: [0.01, 0.001].map((chance, cost) => ({ name: `s${cost}`, chance, cost })),
    choose: { require: { failure: { atMost: 0.0125 } }, minimize: 'cost' },
    uncertain: { 'schemes.*.factor': { uniform: [1, 2] }, draws: 64 },
  });
  expect(headlineOf(result)).toBe(
    'With the inputs as stated, s0 is the cheapest of 2 designs that keeps the chance of failure at or under 0.0125; ' +
      'over the uncertain inputs, it meets the requirements in 25% and is best in 25% of the draws, against 75% for s1.',
  );
});

test('whole numbers, durations and a sweep', async () => {
  const uncertain = { units: { uniform: [1, 4] }, period: { logUniform: ['1h', '4h'] }, draws: 64 };
  const { uncertainty, points } = await ask({
    params: { known: 'exact', blockTrials: 1 },
    uncertain,
    sweep: { load: [1, 2] },
  });
  uncertainty.forEach(({ sweep: { load }, schemes }) => {
    const { mean, stderr } = schemes.default.failure;
    expect(Math.abs(mean - (0.01 * load * load * 2.5 * 3) / Math.log(4))).toBeLessThan(3 * stderr.mean);
  });
  expect(points.map(({ schemes }) => schemes.default.failure.value)).toEqual([0.01, 0.04]);
});

test.each([
  [{ lod: { uniform: [0, 1] } }, /uncertain\.lod: unknown key "lod"; did you mean "load"/],
  [{ load: { uniform: [2, 1] } }, /uncertain\.load: the range is empty/],
  [{ load: { logUniform: [0, 1] } }, /logUniform\[0\]: must be above 0/],
  [
    { load: { normal: { mean: 1, sd: 1 } } },
    /uncertain\.load: a draw must be at least 0, but is -.*narrow the distribution/,
  ],
  [{ load: { gaussian: [1, 2] } }, /unknown key "gaussian"/],
  [{ curve: { oneOf: ['square', 'stepp'] } }, /uncertain\.curve: .*did you mean/],
  [{ load: 'counts' }, /needs a table that gives faults and deviceHours/],
  [{ draws: 64 }, /at least one input/],
])('mistake %# is named', async (uncertain, message) => {
  await expect(ask({ uncertain })).rejects.toThrow(message);
});

test('too many draws in all are refused at once', async () => {
  const sweep = { load: { from: 1, to: 2, steps: 1000 } };
  await expect(ask({ uncertain: FACTOR, sweep })).rejects.toThrow(
    /1000 sweep points x 256 draws are more than the limit/,
  );
});

test.each([
  [{ load: { uniform: [2, 3] } }, /own load is 1, outside its draws/],
  [{ period: { logUniform: ['4h', '8h'] } }, /own period is 1h, outside its draws/],
  [{ load: { uniform: [1, 3] }, period: { uniform: ['30 min', '1h'] } }, /^$/],
])('a default that lies outside the draws of %j is warned of', async (inputs, warning) => {
  const { warnings = [] } = await ask({ params: { known: 'exact' }, uncertain: { ...inputs, draws: 32 } });
  expect(warnings.join()).toMatch(warning);
});
