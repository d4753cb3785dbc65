import { expect, test } from 'vitest';
import { formatResult } from '../../dist/report/formats.js';
import { headlineOf } from '../../dist/report/headline.js';
import { tablesOf } from '../../dist/report/tables.js';
import { ask } from '../support/designs.js';
import { run } from '../support/in-process.js';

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
    /^0.2 \/ 0.45 \/ 0.125 is the cheapest of 7 designs that keeps the chance of failure at or under 0.1: 0.0\d+ \(.* to .*\), cost 5\.$/,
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
  expect(headlineOf(result)).toMatch(/: s0 at load 0.5 loads; s1 at load 1 load; s2 at load 2 loads/);
});

const GRID = {
  among: { chance: { from: 0.02, to: 0.38, steps: 10 }, spare: { from: 0, to: 0.9, steps: 10 } },
  require: { failure: { atMost: 0.12 } },
  // The 70 designs that miss the limit are the cheapest.
  prices: { spare: 1, chance: -100 },
};
const runAmong = ({ schemes }) => Object.keys(schemes).filter((name) => schemes[name].failure);

test('without an objective, every design is sorted', async () => {
  const { feasible, infeasible } = await choiceOf({ choose: GRID });
  expect([feasible.length, infeasible.length]).toEqual([30, 70]);
});

test.each([0, 1])('designs dearer than a feasible one are not run, with %i strata for each', async (strataEach) => {
  const choose = { ...GRID, minimize: 'cost' };
  const result = await ask({ choose, params: { strataEach } });
  const [point] = result.points;
  expect(point.choice).toMatchObject({ best: '0.1 / 0', settled: true, infeasible: { length: 70 } });
  expect(runAmong(point)).toHaveLength(96);
  expect(point.choice.reasons['0.02 / 0.9']).toMatch(/is feasible, so it was not run/);
  expect(point.choice.costs['0.02 / 0.9'].value).toBeCloseTo(-1.1, 9);
  expect(await formatResult(result, 'csv')).toMatch(/^0.02 \/ 0.9,.*undecided/m);
  // The table has room for few of the infeasible, and takes the nearest.
  expect((await formatResult(result, 'table')).match(/^ {2}0.14 \/ .* infeasible/gm)).toHaveLength(10);
});

test('the table of a long choice starts with the nearest miss, also where a yield is required', async () => {
  const sizes = { from: 1, to: 40, steps: 40 };
  const result = await run({
    model: 'array-repair',
    params: { rows: 100, columns: 100, faults: { meanCells: 30 } },
    choose: {
      among: { spareRows: sizes, spareColumns: [0] },
      require: { yield: { atLeast: 0.99 }, cost: { atMost: 10 } },
      prices: { spareRows: 1 },
    },
    stop: { trials: 2000 },
  });
  const { nearestMiss } = result.points[0].choice;
  expect(parseInt(nearestMiss)).toBeGreaterThan(25);
  expect(tablesOf(result)[0].rows[0][0]).toBe(nearestMiss);
});

test('a design over budget is run only if it may be the nearest miss', async () => {
  const within = async (atMost) =>
    (await ask({ choose: { ...GRID, require: { ...GRID.require, cost: { atMost } } } })).points[0];
  const some = await within(-9.95);
  expect([some.choice.feasible, runAmong(some).length]).toEqual([['0.1 / 0'], 71]);
  expect((await within(-10.05)).choice).toMatchObject({ feasible: [], nearestMiss: '0.1 / 0', settled: true });
});

test('of equally cheap designs, only one is proved feasible', async () => {
  const schemes = [0.0975, 0.097, 0.0972].map((chance, index) => ({ name: `s${index}`, chance, cost: 1 }));
  const { choice } = (await ask({ schemes, choose: CHEAPEST, params: { blockTrials: 5000 } })).points[0];
  expect([choice.feasible, choice.undecided.length]).toEqual([[choice.best], 2]);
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

test('where every design has strata of its own, a clear miss is ruled out in a part of one round', async () => {
  const schemes = priced([...Array(32).fill(0.5), ...Array(8).fill(0.15), 0.01]);
  const [point] = (await ask({ schemes, choose: CHEAPEST, params: { strataEach: 1 } })).points;
  expect(point.choice.best).toBe('s40');
  // A round of 4 strata has 80,000 trials, and so a standard error of 0.0013.
  for (const name of ['s32', 's39']) expect(point.schemes[name].failure.stderr).toBeGreaterThan(0.002);
});

test('under a sweep, the table lists each front', async () => {
  const result = await ask({
    schemes: priced([0.06, 0.05, 0.04, 0.03, 0.02, 0.5]),
    choose: { minimize: ['cost', 'failure'] },
    params: { known: 'exact' },
    sweep: { units: [1, 2] },
  });
  expect(headlineOf(result)).toMatch(/^The designs that best trade off .*: 5 designs from s0 to s4 at every point/);
  expect(
    tablesOf(result)[0]
      .rows.map((row) => row[1])
      .join(),
  ).toBe('s0,s1,s2,s3,s4,s0,s1,s2,s3,s4');
});

test('the headline says what the winners are best at', async () => {
  const said = async (choose) =>
    headlineOf(await ask({ schemes: priced([0.2, 0.05]), choose, params: { known: 'exact' } }));
  expect(await said({ maximize: 'failure', require: { cost: { atMost: 1 } } })).toBe(
    'Of 2 designs, s0 maximises the chance of failure, among those that keep the cost at or under 1: cost 0, failure 0.2.',
  );
  expect(await said({ minimize: ['failure', 'cost'] })).toBe(
    'Of 2 designs, 2 best trade off the chance of failure and the cost: s1 and s0.',
  );
});
