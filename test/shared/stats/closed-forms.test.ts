/** What closed forms may claim, and the check between them and the samples. */
import { expect, test } from 'vitest';
import { compareRuns } from '../../../dist/coordinator/run-comparison.js';
import { approximate, atLeast, atMost, exact } from '../../../dist/shared/declare.js';
import { finish, run } from '../../support/in-process.js';
import { mixture, mixtureCampaign } from '../../support/mixture.js';
import { expectNear } from '../../support/reference.js';

const solve = async (...forms) =>
  (await run(mixtureCampaign(forms.length), { model: mixture({ closedForms: () => forms }) })).points[0];

test('an approximation with no stated error has no interval and gets no verdict', async () => {
  const { schemes, comparisons } = await solve(exact(1e-15), approximate(5e-7), approximate(5e-7, '', { error: 1e-7 }));
  expect(schemes.b.x).toMatchObject({ value: 5e-7, low: null, high: null, stderr: null, method: 'approximate' });
  expect(comparisons).toMatchObject([
    { verdict: 'undecided', pValue: 1, difference: { note: expect.stringMatching(/b is an approximation/) } },
    { verdict: 'worse' },
  ]);
});

test('a truncation that shows in the printed digits is not called exact', async () => {
  const { schemes } = await solve(exact(0.028758, '', { error: 0.005 }), exact(0.028758, '', { error: 1e-9 }));
  expect(schemes.a.x).toMatchObject({ method: 'approximate', closedForm: { kind: 'approximate', error: 0.005 } });
  expect(schemes.a.x.low).toBeCloseTo(0.023758, 9);
  expect(schemes.a.x.exact).toBeUndefined();
  expect(schemes.b.x).toMatchObject({ method: 'exact', exact: 0.028758 });
});

test('a bound is labelled one, and decides only on its closed side', async () => {
  const { schemes, comparisons } = await solve(exact(2), atMost(1), atMost(3));
  expect(schemes.b.x).toMatchObject({ method: 'bound', bound: 'upper', low: null, high: 1 });
  expect(comparisons.map(({ verdict }) => verdict)).toEqual(['better', 'undecided']);
});

const drawing = mixture({
  closedForms: (point) => [exact(point.random('workload').uniform()), exact(7, '', { drawn: false })],
});

test('a value that rests on one drawn workload is not called exact', async () => {
  const { points, assumptions } = await run(mixtureCampaign(2, { estimator: 'exact' }), { model: drawing });
  const { a, b } = points[0].schemes;
  expect(a.x).toMatchObject({ method: 'one-draw', note: expect.stringMatching(/does not cover/) });
  expect(a.x.exact).toBeUndefined();
  expect(b.x).toMatchObject({ method: 'exact', exact: 7 });
  expect(points[0].comparisons).toMatchObject([{ verdict: 'worse', difference: { method: 'one-draw' } }]);
  expect(assumptions).toEqual([expect.stringMatching(/draws one workload/)]);
});

test('a stream that is opened and not drawn from marks nothing', async () => {
  const model = mixture({ closedForms: (point) => [point.random('unused') && exact(1)] });
  expect((await run(mixtureCampaign(1), { model })).points[0].schemes.a.x.method).toBe('exact');
});

test('two draws of one workload get no verdict against each other', async () => {
  const runs = [];
  for (const seed of [1, 2])
    runs.push({ name: `${seed}`, run: await finish(mixtureCampaign(1, { seed }), { model: drawing }) });
  expect(compareRuns(runs, {}).points[0].comparisons).toMatchObject([{ verdict: 'undecided', pValue: 1 }]);
});

test("the campaign's seed does not stand in the way of a verdict on a workload that has its own", async () => {
  const params = { workload: { kind: 'runs', accesses: 1000 } };
  const runs = [];
  for (const seed of [1, 2]) {
    const campaign = {
      model: 'stt-interface',
      params,
      schemes: [{ name: 's', kind: 'dram' }],
      metrics: ['activations'],
    };
    runs.push({ name: `${seed}`, run: await finish({ ...campaign, seed }) });
  }
  expect(compareRuns(runs, {}).points[0].comparisons).toMatchObject([{ verdict: 'equal' }]);
});

test('the work of an interleaved memory under a drawn workload is not called exact', async () => {
  const { points } = await run({
    model: 'interleaved-memory',
    params: { unitsPerBank: 1 },
    schemes: [{ name: 's', kind: 'none', degradation: 'graceful' }],
    metrics: ['workHours'],
    estimator: 'exact',
  });
  expect(points[0].schemes.s.workHours.method).not.toBe('exact');
});

/** Near 1 in every trial, but for one in 1,000 that holds 44% of the mean. */
const rareClass = { draw: (random) => (random.uniform() < 1e-3 ? 787 : 0.95 + 0.1 * random.uniform()) };
const RARE_CLASS_MEAN = 0.999 + 0.787;
const runRareClass = (schemes, closedForms, rest) =>
  run(mixtureCampaign(schemes, rest), { model: mixture({ strata: [rareClass], closedForms: () => closedForms }) });

test('a run does not stop on an estimate that its exact value contradicts', async () => {
  for (const seed of [1, 2, 3, 4]) {
    const { points, warnings } = await runRareClass(1, [exact(RARE_CLASS_MEAN)], {
      seed,
      stop: { relativeError: 0.3 },
    });
    expect(points[0].targetMet).toBe(true);
    expectNear(points[0].schemes.a.x, RARE_CLASS_MEAN);
    expect(warnings).toBeUndefined();
  }
});

const steady = { draw: (random, scheme) => (1 + scheme) * (0.95 + 0.1 * random.uniform()), blockTrials: 10 };
const runSteady = (forms, rest) =>
  run(mixtureCampaign(forms.length, rest), { model: mixture({ strata: [steady], closedForms: () => forms }) });

test.each([
  ['the exact value 1.1', exact(1.1)],
  ['the approximation 0.9', approximate(0.9, '', { error: 0.01 })],
  ['the upper bound 0.9', atMost(0.9)],
  ['the lower bound 1.1', atLeast(1.1)],
])('an estimate that contradicts %s is flagged, and no verdict rests on it', async (claim, form) => {
  const { points, warnings, assumptions } = await runSteady([form, exact(2)], { stop: { trials: 1000 } });
  expect(points[0].schemes.a.x).toMatchObject({ contradicted: true, note: expect.stringContaining(claim) });
  expect(points[0].schemes.b.x.contradicted).toBeUndefined();
  expect(points[0].comparisons).toMatchObject([{ verdict: 'undecided', pValue: 1 }]);
  expect(warnings).toEqual([expect.stringContaining(claim)]);
  expect(assumptions).toEqual([`Warning: ${warnings[0]}`]);
});

test.each([[exact(1)], [approximate(5)], [approximate(0.9, '', { error: 0.1 })], [atMost(1.1)], [atLeast(0.9)]])(
  'an estimate agrees with %j',
  async (form) => {
    expect((await runSteady([form], { stop: { trials: 1000 } })).warnings).toBeUndefined();
  },
);

test.each([{ relativeError: 0.05 }, { until: 'decided' }])('a wrong closed form ends a run unmet: %j', async (stop) => {
  const { points, status } = await runSteady([exact(1), exact(3)], { stop });
  expect(status).toBe('complete');
  expect(points[0].targetMet).toBe(false);
  // The first checkpoint past 2^9 blocks.
  expect(points[0].trials).toBeGreaterThanOrEqual(5120);
  expect(points[0].trials).toBeLessThan(1.2 * 5120);
});
