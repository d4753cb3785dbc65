/** What the planner does with single shards. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Ranges } from '../../dist/coordinator/ranges.js';
import { Segment } from '../../dist/coordinator/segment.js';
import { coins as model } from '../support/coins.js';
import { open } from '../support/in-process.js';

const SIZE = { seconds: 1, threads: 1 };
const numbersIn = ([first, end]) => Array.from({ length: end - first }, (_, index) => first + index);

/** With its plan made. */
async function planned(stop = { trials: 64_000 }, store?) {
  const { planner, runner } = await open({ model: 'coins', schemes: [{ name: 'a' }], stop }, { model, store });
  const task = planner.take(SIZE);
  const outcome = await runner.run(task);
  planner.commit(task, outcome);
  return { planner, runner, plan: { task, outcome } };
}

test('ranges hold what a plain set does, and never touch', () => {
  const range = fc.tuple(fc.nat(20), fc.integer({ min: 1, max: 6 })).map(([first, size]) => [first, first + size]);
  const property = fc.property(fc.array(fc.tuple(fc.boolean(), range)), (steps) => {
    const [ranges, set] = [new Ranges(), new Set()];
    for (const [adds, step] of steps) {
      expect(ranges.overlaps(step)).toBe(numbersIn(step).some((number) => set.has(number)));
      ranges[adds ? 'add' : 'remove'](step);
      for (const number of numbersIn(step)) set[adds ? 'add' : 'delete'](number);
    }
    expect(ranges.list.flatMap(numbersIn)).toEqual([...set].sort((a, b) => a - b));
    expect(ranges.list.every(([first], index) => index === 0 || first > ranges.list[index - 1][1])).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test('of a shard that overlaps counted trials, only the others are handed out again', () => {
  const segment = new Segment(0, 0, 30, 1);
  const tally = (trials) => ({ trials, layers: [Float64Array.of(trials)], failures: [] });
  segment.take(30);
  expect([segment.commit([0, 10], tally(10)), segment.commit([0, 20], tally(20))]).toEqual([true, false]);
  expect([segment.tally.trials, segment.take(30)]).toEqual([10, [10, 20]]);
});

test('a second plan, and a shard that cuts a block, count for nothing', async () => {
  const { planner, runner, plan } = await planned();
  expect(planner.commit(plan.task, plan.outcome)).toBe(false);
  const cut = { ...planner.take(SIZE), end: 10 };
  expect(planner.commit(cut, await runner.run(cut))).toBe(false);
  expect(planner.progress().trials).toBe(0);
});

test('a tally with a negative sum of squares, half an event or a failure outside it is refused', async () => {
  const { planner, runner } = await planned();
  const task = planner.take(SIZE);
  const outcome = await runner.run(task);
  const [layer] = outcome.tally.layers;
  for (const [damage, reason] of [
    [{ layers: [layer.with(2, -1)] }, /negative/],
    [{ layers: [layer.with(1, 0.5)] }, /0.5 events/],
    [{ layers: [layer, layer.with(layer.length - 1, Infinity)] }, /not finite/],
    [{ failures: [[task.end]] }, /outside it/],
  ])
    expect(() => planner.commit(task, { ...outcome, tally: { ...outcome.tally, ...damage } })).toThrow(reason);
});

test('shards grow to the time asked for, by the measured speed', async () => {
  const { planner, runner } = await planned();
  const sizes = [];
  while (!planner.finished) {
    const task = planner.take({ seconds: 4, threads: 1 });
    sizes.push((task.end - task.first) / 64);
    planner.commit(task, { ...(await runner.run(task)), seconds: sizes.at(-1) });
    if (sizes.length === 40) break;
  }
  expect([sizes[0], Math.max(...sizes)]).toEqual([1, 4]);
});

test('what a save failed to write is written by the next, and nothing twice', async () => {
  const saved = [];
  let isFull = true;
  const savePoints = (points) => {
    if (isFull) throw new Error('full');
    saved.push(...points.map(({ plan, segments }) => [plan !== undefined, segments.length]));
  };
  const { planner, runner } = await planned(undefined, {
    loadPlan: () => undefined,
    loadSegments: () => [],
    savePoints,
  });
  expect(() => planner.save()).toThrow('full');
  isFull = false;
  for (let round = 0; round < 2; round++) {
    const task = planner.take(SIZE);
    planner.commit(task, await runner.run(task));
    planner.save();
  }
  expect(saved).toEqual([
    [true, 1],
    [false, 1],
  ]);
});

test('work that a point needs goes before work that another may never need', async () => {
  const campaign = {
    model: 'coins',
    schemes: [{ name: 'a' }],
    sweep: { shared: [0, 1] },
    stop: { relativeError: 0.01 },
  };
  const { planner, runner } = await open(campaign, { model });
  for (const task of [planner.take(SIZE), planner.take(SIZE)]) planner.commit(task, await runner.run(task));
  expect([0, 1, 2].map(() => planner.take(SIZE).first)).toEqual([0, 0, 64]);
});

test('the time left is not told from the first, slow shards', async () => {
  const { planner, runner } = await planned();
  const forecasts = [];
  while (!planner.finished) {
    const task = planner.take({ seconds: 0.2, threads: 1 });
    const trials = task.end - task.first;
    // A trial takes 100 microseconds, and the first shard 0.8 s more.
    planner.commit(task, { ...(await runner.run(task)), seconds: trials / 1e4 + (task.first === 0 ? 0.8 : 0) });
    const { cpuSecondsLeft, trials: done } = planner.progress();
    if (cpuSecondsLeft) forecasts.push(cpuSecondsLeft / ((64_000 - done) / 1e4));
  }
  expect(forecasts.length).toBeGreaterThan(5);
  for (const ratio of forecasts) expect(ratio).toBeCloseTo(1, 6);
});
