import { expect, test } from 'vitest';
import { compareRuns } from '../../dist/coordinator/run-comparison.js';
import { open } from '../support/in-process.js';
import { rivalCampaign, rivals } from '../support/rivals.js';

async function stored(name, chances, rest = {}, tasks = Infinity) {
  const campaign = rivalCampaign(chances, { stop: { trials: 4000 }, ...rest });
  const { planner, runner } = await open(campaign, { model: rivals });
  for (let done = 0; !planner.finished && done < tasks; done++) {
    const task = planner.take({ seconds: 0, threads: 1 });
    planner.commit(task, await runner.run(task));
  }
  return { name, run: planner };
}

const testsOf = ({ points }, index = 0) =>
  Object.fromEntries(points[index].comparisons.map(({ scheme, difference }) => [scheme, difference.method]));

test.each([{ trials: 4000 }, { margin: 0.2 }])("one run under %j repeats the result's comparisons", async (stop) => {
  const a = await stored('a', [0.1, 0.2, 0.1], { stop, metrics: ['failure', 'time'] });
  expect(compareRuns([a], {}).points[0].comparisons).toMatchObject(a.run.result().points[0].comparisons);
});

test('another baseline gives what a campaign that lists it first gives', async () => {
  const same = { params: { overlap: 1 } };
  const [found] = compareRuns([await stored('a', [0.1, 0.2], same)], { baseline: 'S1' }).points[0].comparisons;
  const [expected] = (await stored('b', [0.2, 0.1], same)).run.result().points[0].comparisons;
  expect(found).toMatchObject({ ...expected, scheme: 's0', baseline: 's1' });
});

test('the test follows from what the runs share', async () => {
  const result = compareRuns(
    [
      await stored('a', [0.1, 0.2]),
      await stored('seed', [0.3], { seed: 2 }),
      await stored('luck', [0.3], { seed: '1' }),
      await stored('twin', [0.3, 0.1]),
      await stored('hardware', [0.1], { params: { scale: 2 } }),
      await stored('formula', [{ chance: 0.3, known: 'exact' }]),
    ],
    {},
  );
  expect(testsOf(result)).toEqual({
    'a:s1': 'paired',
    'seed:s0': 'unpaired',
    'luck:s0': 'dependent',
    'twin:s0': 'paired',
    'hardware:s0': 'dependent',
    'formula:s0': 'one-sample',
  });
  expect(result.points[0].comparisons.every(({ verdict }) => verdict === 'worse')).toBe(true);
  expect(result.notes).toContain('hardware differs from a in scale.');
});

test('sweep points are matched by value', async () => {
  const a = await stored('a', [0.1], { sweep: { scale: [1, 2, 3] } });
  const b = await stored('b', [0.2], { seed: 2, sweep: { scale: [4, 2], overlap: [0, 1] } });
  const result = compareRuns([a, b], {});
  expect(result.points.map(({ comparisons }) => comparisons.length)).toEqual([0, 2, 0]);
  expect(Object.keys(testsOf(result, 1))).toEqual(['b:s0 [overlap = 0]', 'b:s0 [overlap = 1]']);
  const { value, stderr } = result.points[1].comparisons[0].difference;
  expect(Math.abs(value - 0.2)).toBeLessThan(4 * stderr);
  expect(result.notes.join()).toMatch(/lacks 2 of the 4 sweep points/);
  expect(compareRuns([a, b], { baseline: 'b:s0' }).points.map(({ comparisons }) => comparisons.length)).toEqual([
    0, 0, 1, 1,
  ]);
});

test('a partial run is compared on what it has', async () => {
  const result = compareRuns([await stored('a', [0.1, 0.5], {}, 4)], {});
  expect(result.points[0].comparisons[0]).toMatchObject({ verdict: 'worse', estimate: { trials: 300 } });
  expect(result.notes.join()).toMatch(/not complete/);
});

test('mistakes name their cause', async () => {
  const a = await stored('a', [0.1, 0.2]);
  expect(() => compareRuns([a], { baseline: 's9' })).toThrow(/unknown baseline "s9"/);
  expect(() => compareRuns([a], { metrics: ['failur'] })).toThrow(/did you mean "failure"/);
  const [lone, timed] = [await stored('lone', [0.1]), await stored('timed', [0.2], { metrics: ['time'] })];
  expect(() => compareRuns([lone], {})).toThrow(/nothing to compare/);
  expect(() => compareRuns([lone, timed], {})).toThrow(/timed has no failure/);
});
