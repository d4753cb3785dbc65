import { expect, test } from 'vitest';
import { formatResult } from '../../dist/report/formats.js';
import { headlineOf } from '../../dist/report/headline.js';
import { ask, jobOf } from '../support/designs.js';

const load = (failure, between = [0.1, 5]) => ({ for: 'load', between, where: { failure } });
const solutionOf = async (solve, params = {}, more = {}) => (await ask({ solve, params, ...more })).solutions[0];
const known = 'exact';

test('an exact metric gives its root, for each scheme and sweep point', async () => {
  const schemes = [{ name: 'a' }, { name: 'b', chance: 0.0025 }];
  const campaign = { solve: load(0.02), params: { known }, schemes, sweep: { units: [1, 2] } };
  const result = await ask(campaign);
  const roots = [Math.SQRT2, 2 * Math.SQRT2, 1, 2];
  expect(result.solutions.map(({ sweep, scheme, unit, met }) => [sweep.units, scheme, unit, met].join())).toEqual(
    ['1,a', '1,b', '2,a', '2,b'].map((which) => `${which},loads,below`),
  );
  result.solutions.forEach(({ value, low, high }, index) =>
    [value, low, high].forEach((x) => expect(x).toBeCloseTo(roots[index], 6)),
  );
  expect(result.points[0].trials).toBe(0);
  expect(result.points[0].schemes.b.failure.value).toBeCloseTo(0.02, 9);
  expect(await formatResult(result, 'csv')).toMatch(/^units,scheme,value,low,high,unit,outcome,met,note\n1,a,1.41421/);
  expect(await jobOf(result.campaign)).toEqual(await jobOf(campaign));
});

test('a stated error becomes the interval, and an unknown one leaves none', async () => {
  const { low, high } = await solutionOf(load(0.02), { known: 'withError' });
  expect(low).toBeCloseTo(Math.sqrt(2 / 1.02), 5);
  expect(high).toBeCloseTo(Math.sqrt(2 / 0.98), 5);
  expect(await solutionOf(load(0.02), { known: 'approximate' })).toMatchObject({
    value: expect.closeTo(Math.SQRT2, 5),
    low: null,
    high: null,
  });
});

test.each([
  ['a smooth curve', load(0.02), {}, Math.SQRT2],
  ['a jump', load(0.02), { curve: 'step' }, 1.37],
  ['a duration', { for: 'period', between: ['10 min', '1 day'], where: { failure: 0.075 } }, {}, 7.5],
  ["a scheme's setting", { for: 'schemes.*.factor', between: [0.001, 50], where: { failure: 0.03 } }, {}, 3],
])('a sampled metric gives an interval of 1%%: %s', async (_name, solve, params, truth) => {
  const { solutions, points } = await ask({ solve, params });
  const [{ value, low, high, curve }] = solutions;
  expect(curve.find(({ x }) => x === value).value).toBe(points[0].schemes.default.failure.value);
  // A half-width is two standard errors.
  expect(Math.abs(value - truth)).toBeLessThan(high - low);
  expect((high - low) / 2 / value).toBeLessThan(0.0101);
});

test.each([{ known }, {}])('a whole number is the last that meets the target: %o', async (params) => {
  const solve = { for: 'units', between: [1, 64], where: { failure: 0.235 } };
  expect(await solutionOf(solve, params)).toMatchObject({ value: 23, low: 23, high: 23 });
  expect(await solutionOf(solve, { ...params, powersOfTwo: true })).toMatchObject({
    value: 16,
    note: expect.stringMatching(/ 32$/),
  });
});

test('a peak is found, and one at an end is not called a peak', async () => {
  const curve = 'valley';
  expect((await solutionOf(load('best'), { curve, known })).value).toBeCloseTo(Math.cbrt(2), 5);
  const { low, high } = await solutionOf(load('best'), { curve, blockTrials: 1e7 });
  expect([low < Math.cbrt(2), Math.cbrt(2) < high, high - low < 0.2]).toEqual([true, true, true]);
  expect(await solutionOf(load('best'), { known })).toMatchObject({ outcome: 'edge', value: null });
});

test.each([{ known }, {}])('no crossing, or several, is no number: %o', async (params) => {
  const none = await ask({ solve: load(0.9), params });
  expect(none.solutions[0]).toMatchObject({ outcome: 'none', met: 'everywhere', value: null });
  expect(headlineOf(none)).toMatch(
    /^Chance of failure: the target of 0.9 is met everywhere between load 0.1 and 5, where the value runs from .* to 0.2\d+/,
  );
  // load + 1 / load² is 4.25 at 0.518 and at 4.193.
  const { outcome, value, crossings } = await solutionOf(load(0.0425, [0.2, 9]), { ...params, curve: 'valley' });
  expect([outcome, value]).toEqual(['several', null]);
  expect(crossings.map(({ low, high }, index) => low < [0.518, 4.193][index] && [0.518, 4.193][index] < high)).toEqual([
    true,
    true,
  ]);
});

test('a target that the trials cannot reach is undecided', async () => {
  const solution = await solutionOf(load(1e-12, [0, 5]), {}, { stop: { trials: 1000 } });
  expect(solution).toMatchObject({ outcome: 'undecided', value: null });
  expect(solution.note).toMatch(/from its target at 0 .*loads; outside that it is missed$/);
});

test('a peak that the trials cannot tell from an end is not denied', async () => {
  // load + 1 / load² is least at 1.26, and 0.2% more at 1.2.
  const { outcome, note } = await solutionOf(load('best', [1.2, 9]), { curve: 'valley' }, { stop: { trials: 2000 } });
  expect(outcome).toBe('edge');
  expect(Number(/could miss a peak below (\S+) loads/.exec(note)[1])).toBeGreaterThan(Math.cbrt(2));
});

test.each([
  [{ solve: { ...load(0.1), for: 'lod' } }, /solve\.for: unknown key "lod"; did you mean "load"/],
  [{ solve: { ...load(0.1), for: 'curve' } }, /"curve" is no number, duration or size/],
  [{ solve: load(0.1, [2, 2]) }, /solve\.between: the range is empty/],
  [{ solve: load(0.1, [-1, 2]) }, /solve\.between\[0\]: must be at least 0/],
  [{ solve: { ...load(0.1), where: {} } }, /give one metric and its target/],
  [{ solve: load(0.1), sweep: { load: [1] } }, /overlaps "load" under sweep/],
  [{ solve: load(0.1), choose: { minimize: 'failure' } }, /two questions/],
  [{ stop: { until: 'settled' } }, /no question to settle/],
])('mistake %# is named', async (campaign, message) => {
  await expect(ask(campaign)).rejects.toThrow(message);
});

test('a crossing many decades below the upper end is found from an end of 0', async () => {
  // 0.01 x load^2 is 1e-18 at a load of 1e-8.
  const exact = await solutionOf(load(1e-18, [0, 5]), { known });
  for (const x of [exact.value, exact.low, exact.high]) expect(x / 1e-8).toBeCloseTo(1, 5);
  const { value, low, high } = await solutionOf(load(0.02, [0, 1e4]));
  expect(Math.abs(value - Math.SQRT2)).toBeLessThan(high - low);
  expect((high - low) / 2 / value).toBeLessThan(0.0101);
});
