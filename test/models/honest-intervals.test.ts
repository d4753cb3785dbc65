/** Values that once came with an interval or a label that their method could not back. */
import { describe, expect, test } from 'vitest';
import { buildCode } from '../../dist/models/parts/codes/code.js';
import { range, sum } from '../../dist/shared/numerics/arrays.js';
import { binomialMass } from '../../dist/shared/numerics/discrete.js';
import { open, run } from '../support/in-process.js';
import { expectRelative } from '../support/reference.js';

const pointOf = async (model, params, scheme, metrics, rest = {}) =>
  (await run({ model, params, schemes: [{ name: 's', ...scheme }], metrics, ...rest })).points[0];

describe('plain trials that may have missed the hot hardware', () => {
  const plain = (trials, seed = 1) => ({ estimator: 'plain', seed, stop: { trials } });

  test.each([
    ['dram-field', { dimms: 2, scale: 30, variation: { nodeFraction: 0.00022, acceleration: 610 } }, {}],
    ['dram-field', { dimms: 2, scale: 30, variation: { nodeFraction: 0.002, acceleration: 30 } }, {}],
    ['raim', { scale: 2, variation: { nodeFraction: 0.002, acceleration: 300 } }, { kind: 'raim-5' }],
  ])('cover the stratified counts: %s %j', async (model, params, scheme) => {
    const metrics = ['ue', 'sdc'];
    const truth = (await pointOf(model, params, scheme, metrics, { stop: { trials: 200 } })).schemes.s;
    for (const seed of range(6)) {
      const found = (await pointOf(model, params, scheme, metrics, plain(90, seed))).schemes.s;
      for (const metric of metrics) expect(found[metric].high).toBeGreaterThan(truth[metric].value);
    }
  });

  test('say so, and stop allowing for it once enough hot nodes are due', async () => {
    const params = { dimms: 2, variation: { nodeFraction: 0.001, dimmFraction: 0, acceleration: 100 } };
    const faultsAt = async (trials) =>
      (await pointOf('dram-field', params, {}, ['faults'], plain(trials))).schemes.s.faults;
    expect((await faultsAt(4999)).note).toMatch(/too few trials .* a hot node/);
    expect((await faultsAt(5001)).note).toBeUndefined();
  });
});

test('a count of faults allows for the long tail of many uneven devices', async () => {
  // Each of 144 devices expects one fault, times a lognormal multiplier M with E[M^2] = 26 and E[M^3] = 26^3.
  const params = { years: 1, rates: { permanent: { bit: 1e9 / 8760 } }, variation: { acceleration: 1, cv: 5 } };
  const [variance, thirdCumulant] = [1 + 25, 26 ** 3 - 3 * 26 + 2];
  const skewness = thirdCumulant / variance ** 1.5 / Math.sqrt(144);
  const scheme = { code: 'none', replacement: 'afterPermanent' };
  for (const [estimator, metric] of [
    ['auto', 'faults'],
    ['auto', 'ue'],
    ['plain', 'faults'],
  ]) {
    const campaign = { model: 'dram-field', params, schemes: [{ name: 's', ...scheme }], metrics: [metric], estimator };
    const { planner, runner } = await open(campaign);
    const { strata } = (await runner.run(planner.take({ seconds: 1, threads: 1 }))).plan.sampling;
    expectRelative(strata.at(-1).countSkewness, skewness, 1e-9);
  }
  const { faults } = (await pointOf('dram-field', params, scheme, ['faults'], { stop: { trials: 100 } })).schemes.s;
  // A trial that 100 may have missed lies 4/3 x the skewness further out than a normal one, in standard deviations.
  expect(faults.high - faults.value).toBeGreaterThan((1 - 0.025 ** 0.01) * (4 / 3) * skewness * 10 * faults.stderr);
});

describe('STT-RAM words with more errors than the chain counts', () => {
  const quiet = { disturbPerRead: 0, senseError: 0, writeError: 0, workload: [{ words: 64, readsPerWrite: 1 }] };
  const sdcOf = async (params, scheme, rest = {}) =>
    (await pointOf('stt-ram', { ...quiet, ...params }, scheme, ['intervalSdc'], rest)).schemes.s.intervalSdc;
  const secded = buildCode('secded-72', []);
  const summed = (chance) =>
    sum(range(73).map((errors) => binomialMass(errors, 72, chance) * secded.silentShare(errors)));

  test.each([
    [{ writeError: 0.28, toggleFraction: 0.5 }, 0.14],
    [{ writeError: 0.99, toggleFraction: 1 }, 0.99],
    [{ senseError: 0.3 }, 0.3],
  ])('are silent as often as the sum over all weights says: %j', async (params, chance) => {
    const found = await sdcOf(params, { code: 'secded-72', writeRetries: 0 }, { estimator: 'exact' });
    expectRelative(found.value, summed(chance), 1e-4);
  });

  test('are one pattern when every cell has flipped', async () => {
    const params = { writeError: 1, toggleFraction: 1 };
    const code = { kind: 'bch', dataBits: 64, t: 3 };
    const found = await sdcOf(params, { code }, { estimator: 'plain', stop: { trials: 50 } });
    expect(found.exact).toBe(found.value);
  });
});

test.each([
  ['romdd', 'bound'],
  ['robdd', 'approximate'],
])("a curve solved by %s under a loose tolerance has the solver's error", async (solver, method) => {
  const curveAt = async (tolerance) => {
    const params = {
      solver,
      tolerance,
      curvePoints: 3,
      ageing: { kind: 'exponential', mttfHours: 1e6 },
      defects: { mean: 1.5 },
    };
    const { curves } = await pointOf('soc-yield', params, { kind: 'ms', clusters: 1 }, ['reliability']);
    return curves.find(({ name }) => name === 'reliability');
  };
  const [loose, tight] = [await curveAt(0.05), await curveAt(1e-6)];
  expect([loose.method, tight.method]).toEqual([method, 'exact']);
  tight.points.forEach(({ value }, at) => {
    expect(loose.points[at].low).toBeLessThan(value);
    expect(loose.points[at].high).toBeGreaterThan(value);
  });
});

test("raim's faults do not rest on the workload that is drawn for its traffic", async () => {
  const params = { llc: { sets: 16, ways: 4 }, workload: { kind: 'zipf', lines: 512, accesses: 1000 } };
  const { schemes } = await pointOf('raim', params, { kind: 'raim-5' }, ['due', 'trafficRatio'], {
    stop: { trials: 200 },
  });
  expect([schemes.s.due.note, schemes.s.trafficRatio.method]).toEqual([undefined, 'one-draw']);
});
