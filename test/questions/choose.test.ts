import { expect, test } from 'vitest';
import { formatResult } from '../../dist/report/formats.js';
import { headlineOf } from '../../dist/report/headline.js';
import { ask } from '../support/designs.js';

const choiceOf = async (campaign) => (await ask(campaign)).points[0].choice;
const priced = (chances) => chances.map((chance, cost) => ({ name: `s${cost}`, chance, cost }));
const CHEAPEST = { require: { failure: { atMost: 0.1 } }, minimize: 'cost' };

/** The chance of failure is their product. */
const AMONG = {
  among: { chance: [0.3, 0.2, 0.05], factor: [1, 0.45], spare: [0.125, -1] },
  prices: { chance: { 0.2: 2, 0.05: 9 }, factor: { 0.45: 3 } },
};

test('combinations are named, priced, sorted and refused', async () => {
  const result = await ask({ schemes: [{ name: 'own', chance: 0.01, cost: 6 }], choose: { ...AMONG, ...CHEAPEST } });
  const { choice, schemes } = result.points[0];
  expect(choice).toMatchObject({
    best: '0.2 / 0.45 / 0.125',
    bestSettings: { chance: 0.2, factor: 0.45, spare: 0.125 },
    feasible: ['0.2 / 0.45 / 0.125', 'own', '0.05 / 1 / 0.125', '0.05 / 0.45 / 0.125'],
    infeasible: ['0.3 / 1 / 0.125', '0.2 / 1 / 0.125', '0.3 / 0.45 / 0.125'],
    undecided: [],
    settled: true,
  });
  expect(Object.values(choice.refused)).toEqual(Array(6).fill('spare: does not fit'));
  const { value, stderr } = schemes[choice.best].failure;
  expect(Math.abs(value - 0.09)).toBeLessThan(4 * stderr);
  expect(headlineOf(result)).toMatch(
    /^0.2 \/ 0.45 \/ 0.125 is the cheapest of 7 designs that keeps chance of failure at or under 0.1: 0.0\d+ \(.* to .*\), cost 5\.$/,
  );
  expect(await formatResult(result, 'table')).toMatch(/Left out: .* and 4 others. The model says: spare: does not fit/);
  expect(JSON.stringify(await ask(result.campaign))).toBe(JSON.stringify(result));
});

test('a cheaper design at the limit leaves the answer open, and says why', async () => {
  const result = await ask({ schemes: priced([0.1, 0.05]), choose: CHEAPEST, params: { blockTrials: 1e6 } });
  expect(result.points[0]).toMatchObject({
    targetMet: false,
    choice: { best: null, undecided: ['s0'], front: ['s1'] },
  });
  expect(headlineOf(result)).toMatch(/s0 may beat it, but its failure is within 1% of the limit/);
});

test('when nothing is feasible, the nearest miss is named', async () => {
  const result = await ask({ schemes: priced([0.4, 0.15, 0.2]), choose: CHEAPEST });
  expect(result.points[0].choice).toMatchObject({ best: null, feasible: [], nearestMiss: 's1', settled: true });
  expect(headlineOf(result)).toMatch(/^Of 3 designs there is none that keeps .*; the nearest is s1: 0.1/);
});

test('effort goes to the close call only', async () => {
  const { schemes, choice } = (await ask({ schemes: priced([0.3, 0.102, 0.098, 0.01]), choose: CHEAPEST })).points[0];
  const trialsOf = (name) => schemes[name].failure.events / schemes[name].failure.value;
  expect(choice.best).toBe('s2');
  expect(trialsOf('s2')).toBeGreaterThan(5 * trialsOf('s0'));
});

test('several objectives give the front', async () => {
  const schemes = [
    [0.3, 0],
    [0.2, 0.1],
    [0.25, 0.2],
    [0.1, 0.2],
    [0.1, 0.3],
    [0.01, 0.9],
  ].map(([chance, spare], index) => ({ name: `s${index}`, chance, spare }));
  const choose = { minimize: ['failure', 'storageOverhead'], require: { storageOverhead: { atMost: 0.5 } } };
  expect(await choiceOf({ schemes, choose })).toMatchObject({
    best: null,
    front: ['s3', 's1', 's0'],
    infeasible: ['s5'],
    settled: true,
  });
});

test('a metric may have a price, and equal designs tie', async () => {
  const schemes = [...priced([0.5, 0.2, 0.15]), { name: 'twin', chance: 0.2, cost: 1 }];
  const choice = await choiceOf({ schemes, choose: { prices: { failure: 10 }, minimize: 'cost' } });
  expect(choice).toMatchObject({ best: 's1', tied: ['twin'] });
  expect(Math.abs(choice.costs.s1.value - 3)).toBeLessThan(choice.costs.s1.high - choice.costs.s1.low);
});

test('designs that never fail are not told apart, and an approximation decides nothing', async () => {
  const never = [0, 0, 0.1].map((chance, index) => ({ name: `s${index}`, chance }));
  expect(await choiceOf({ schemes: never, choose: { minimize: 'failure' } })).toMatchObject({
    best: null,
    front: ['s0', 's1'],
    settled: false,
  });
  const rough = await choiceOf({ schemes: priced([0.01]), choose: CHEAPEST, params: { known: 'approximate' } });
  expect(rough).toMatchObject({ best: null, reasons: { s0: expect.stringMatching(/only an approximation/) } });
});

test('with a stop, every design gets it; with a sweep, every point has its choice', async () => {
  const campaign = { schemes: priced([0.2, 0.05, 0.01]), sweep: { load: [0.5, 1, 2] }, stop: { trials: 5000 } };
  const result = await ask({ ...campaign, choose: CHEAPEST });
  expect(result.points.map(({ choice, trials }) => [choice.best, trials])).toEqual([
    ['s0', 5000],
    ['s1', 5000],
    ['s2', 5000],
  ]);
  const plain = await ask({ ...campaign, schemes: campaign.schemes.map(({ cost, ...scheme }) => scheme) });
  expect(result.points[1].schemes).toEqual(plain.points[1].schemes);
  expect(headlineOf(result)).toMatch(/: s0 at load 0.5 loads; s1 at load 1 loads; s2 at load 2 loads/);
});

test('500 candidates are sorted in groups', async () => {
  const among = { chance: { from: 0.02, to: 0.98, steps: 25 }, spare: { from: 0, to: 1.9, steps: 20 } };
  const choose = { among, require: { failure: { atMost: 0.12 } }, prices: { spare: 1, chance: -1 }, minimize: 'cost' };
  const choice = await choiceOf({ choose });
  expect([choice.best, choice.feasible.length, choice.infeasible.length]).toEqual(['0.1 / 0', 60, 440]);
});

test.each([
  [{ among: { chanc: [0.1] }, minimize: 'failure' }, /choose\.among\.chanc.*did you mean "chance"/],
  [{ among: { chance: [0.1, -1] }, minimize: 'failure' }, /choose\.among\.chance\[1\]: must be at least 0/],
  [{ among: { chance: [] }, minimize: 'failure' }, /choose\.among\.chance: its length must be at least 1/],
  [{ among: { spare: [-1, -2] }, minimize: 'failure' }, /refuses every combination.*does not fit/],
  [
    { among: { chance: { from: 0, to: 1, steps: 50 }, spare: { from: 0, to: 1, steps: 50 } }, minimize: 'failure' },
    /2500 combinations are more than the limit of 2000/,
  ],
  [{ require: { failur: { atMost: 1 } } }, /did you mean "failure"/],
  [{ require: { failure: {} } }, /give atMost or atLeast/],
  [{ require: { failure: { atLeast: 2, atMost: 1 } } }, /nothing is at least 2 and at most 1/],
  [{ minimize: 'cost' }, /nothing has a cost/],
  [{ prices: { chance: { high: 1 } }, minimize: 'cost' }, /choose\.prices\.chance\.high: must be a finite number/],
  [{ among: { chance: [0.1] } }, /say what to choose by/],
])('mistake %# is named', async (choose, message) => {
  await expect(ask({ choose })).rejects.toThrow(message);
});

test('a sweep or a namesake may not overwrite a combination', async () => {
  const choose = { among: { chance: [0.1, 0.2] }, minimize: 'failure' };
  await expect(ask({ choose, sweep: { 'schemes.*.chance': [0.3] } })).rejects.toThrow(/overlaps "chance" under choose/);
  await expect(ask({ choose, schemes: [{ name: '0.1', chance: 0.5 }] })).rejects.toThrow(/rename this scheme/);
});

test('close calls that are no cheaper wait for the verdict on a design that looks feasible', async () => {
  const params = { blockTrials: 50_000 };
  const { schemes, choice } = (await ask({ params, schemes: priced([0.097, 0.0995, 0.1005]), choose: CHEAPEST }))
    .points[0];
  const trialsOf = (name) => schemes[name].failure.events / schemes[name].failure.value;
  expect(choice).toMatchObject({ best: 's0', settled: true });
  expect(trialsOf('s0')).toBeGreaterThan(1.9 * Math.max(trialsOf('s1'), trialsOf('s2')));
});

test('a sweep point where nothing is feasible is not mistaken for a design called none', async () => {
  const result = await ask({
    schemes: priced([0.08]),
    choose: CHEAPEST,
    params: { known: 'exact' },
    sweep: { units: [1, 2] },
  });
  expect(headlineOf(result)).toMatch(/s0 at .*; no design at /);
});
