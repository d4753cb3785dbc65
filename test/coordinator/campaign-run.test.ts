import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { Store } from '../../dist/coordinator/store.js';
import { seededRandom } from '../../dist/shared/random/keys.js';
import { scratch } from '../support/cli.js';
import { coins as model } from '../support/coins.js';
import { open, run } from '../support/in-process.js';

const campaignOf = (stop, strata = 3) => ({
  model: 'coins',
  params: { strata },
  schemes: [{ name: 'a' }, { name: 'b', chance: 0.05 }],
  metrics: ['heads', 'size'],
  sweep: { shared: [0.2, 0.9] },
  stop,
});
const stops = fc.oneof(
  fc.record({ trials: fc.integer({ min: 1, max: 6000 }) }),
  fc.record({ relativeError: fc.constantFrom(0.3, 0.15, 0.08), maxTrials: fc.constantFrom(undefined, 777) }),
);

function newStore() {
  const store = new Store(join(scratch(), 'store.sqlite'));
  onTestFinished(() => store.close());
  return store;
}

test('shards that are late, lost, repeated or cut off by a crash change no byte', async () => {
  const file = newStore();
  let runs = 0;
  const property = fc.asyncProperty(stops, fc.integer({ min: 1, max: 3 }), fc.nat(), async (stop, strata, seed) => {
    const campaign = campaignOf(stop, strata);
    const [random, store] = [seededRandom(seed), file.run(`${runs++}`)];
    let { planner, runner } = await open(campaign, { model, store });
    const underWay = [];
    while (!planner.finished) {
      const roll = random.uniform();
      const task = roll < 0.5 && planner.take({ seconds: random.uniform() / 100, threads: 1 + random.below(4) });
      if (task) underWay.push(task);
      else if (roll > 0.99) ({ planner, runner } = await open(campaign, { model, store }));
      else if (roll > 0.96) planner.save();
      else if (underWay.length > 0) {
        const index = random.below(underWay.length);
        const [picked] = roll > 0.9 ? [underWay[index]] : underWay.splice(index, 1);
        if (roll > 0.85 && roll < 0.93) planner.giveBack(picked);
        else planner.commit(picked, await runner.run(picked));
      }
    }
    expect(JSON.stringify(planner.result())).toBe(JSON.stringify(await run(campaign, { model })));
  });
  await fc.assert(property, { seed: 1, numRuns: 20 });
});

test('a stored run given any other stop equals a fresh run', async () => {
  const file = newStore();
  let runs = 0;
  const property = fc.asyncProperty(
    fc.array(stops, { minLength: 2, maxLength: 3 }),
    fc.integer({ min: 1, max: 3 }),
    async (sequence, strata) => {
      const store = file.run(`${runs++}`);
      for (const stop of sequence) {
        const topped = await run(campaignOf(stop, strata), { model, store });
        expect(JSON.stringify(topped)).toBe(JSON.stringify(await run(campaignOf(stop, strata), { model })));
        if (stop.trials) expect(topped.points[0].trials).toBe(stop.trials);
      }
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 20 });
});

test('a wider sweep computes only its new points', async () => {
  const store = newStore().run('a');
  await run(campaignOf({ trials: 1000 }), { model, store });
  const { planner } = await open(
    { ...campaignOf({ trials: 1000 }), sweep: { shared: [0.1, 0.2, 0.9] } },
    { model, store },
  );
  expect(planner.points.map((point) => point.finished)).toEqual([false, true, true]);
});

test('a tally that cannot be right is refused and counts for nothing', async () => {
  const { planner, runner } = await open({ ...campaignOf({ trials: 1000 }), sweep: {} }, { model });
  const size = { seconds: 1, threads: 1 };
  const plan = planner.take(size);
  planner.commit(plan, await runner.run(plan));
  const task = planner.take(size);
  const outcome = await runner.run(task);
  const [layer] = outcome.tally.layers;
  for (const damage of [
    { trials: 1 },
    { layers: [layer.slice(1)] },
    { layers: [layer.map(() => NaN)] },
    { layers: [layer.map(() => 1e6)] },
  ]) {
    expect(() => planner.commit(task, { ...outcome, tally: { ...outcome.tally, ...damage } })).toThrow(
      /malformed tally/,
    );
  }
  expect(planner.progress().trials).toBe(0);
});

test('trials of an older model version still open, and take no more', async () => {
  const store = newStore().run('a');
  const campaign = campaignOf({ trials: 500 });
  const before = await run(campaign, { model, store });
  const old = await open(campaign, { model, store });
  const newer = await open(campaign, { model: { ...model, version: 2 }, store });
  expect(old.planner.result()).toEqual(before);
  expect(newer.planner.progress().trials).toBe(0);
  await expect(newer.runner.run(old.planner.canary().task)).rejects.toThrow(/drawn by version 1 of coins/);
});
