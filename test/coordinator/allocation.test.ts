import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { Store } from '../../dist/coordinator/store.js';
import { defineModel } from '../../dist/shared/model.js';
import { scratch } from '../support/cli.js';
import { open, run } from '../support/in-process.js';

const STRATA = ['left', 'right', 'idle'];
const chance = { label: 'chance', unit: 'probability', better: 'lower' };
let drawn = [0, 0, 0];

/** Each scheme's `first` and `second` are coins, each thrown in one stratum only. */
const model = defineModel({
  id: 'corners',
  version: 1,
  summary: 'Coins in separate strata',
  params: z.strictObject({}),
  scheme: z.strictObject({ first: z.array(z.number()), second: z.array(z.number()) }),
  metrics: { first: chance, second: chance },
  defaultMetrics: ['first', 'second'],
  prepare: ({ schemes }) => ({
    sampler: {
      strata: STRATA.map((name, index) => ({
        name,
        weight: 1,
        blockTrials: 7,
        isCertain: (scheme, observable) => !schemes[scheme][observable][index],
      })),
      observables: ['first', 'second'],
      estimands: { first: { kind: 'share', of: 'first' }, second: { kind: 'share', of: 'second' } },
      runBlock(block, recorder) {
        const random = block.random('coins');
        drawn[block.stratum] += block.trials;
        for (let trial = 0; trial < block.trials; trial++) {
          schemes.forEach(({ first, second }, scheme) =>
            [first, second].forEach((chances, at) =>
              recorder.set(scheme, at, Number(random.uniform() < chances[block.stratum])),
            ),
          );
          recorder.endTrial(trial);
        }
      },
    },
  }),
});

const campaignOf = (schemes, stop) => ({ model: 'corners', schemes, metrics: ['first', 'second'], stop });
const apart = [{ name: 'a', first: [0.3], second: [0, 0.3] }];
const trialsNeeded = (p, error) => ((1 - p) / p) * (1.96 / error) ** 2;

async function drawsOf(campaign, store) {
  drawn = [0, 0, 0];
  return { result: await run(campaign, { model, store }), drawn };
}

test.each(['first', 'second'])('most effort goes to the stop metric, here %s', async (metric) => {
  const { result } = await drawsOf(campaignOf(apart, { metric, relativeError: 0.03 }));
  // It has 80% of the effort, and a round overshoots by a sixth at most.
  expect(result.points[0].trials).toBeLessThan(1.6 * trialsNeeded(0.3, 0.03));
  expect(drawn[metric === 'first' ? 1 : 0]).toBeGreaterThan(0.1 * result.points[0].trials);
});

test('among schemes, effort goes to the one furthest from the stop', async () => {
  const schemes = [
    { name: 'common', first: [0.3], second: [] },
    { name: 'rare', first: [0, 0.05], second: [] },
  ];
  await drawsOf(campaignOf(schemes, { metric: 'first', relativeError: 0.05 }));
  // The needs are 8.1 to 1; adding up the variances would give 2.9 to 1.
  expect(drawn[1] / drawn[0]).toBeGreaterThan(5);
  expect(drawn[1] / drawn[0]).toBeLessThan(10);
});

test('a stop on another metric equals a fresh run, and draws no stored trial again', async () => {
  const file = new Store(join(scratch(), 'store.sqlite'));
  onTestFinished(() => file.close());
  const [before, after] = ['first', 'second'].map((metric) => campaignOf(apart, { metric, relativeError: 0.05 }));
  const fresh = await drawsOf(after);
  const stored = await drawsOf(before, file.run('a'));
  const topped = await drawsOf(after, file.run('a'));
  expect(topped.result).toEqual(fresh.result);
  expect(topped.drawn).toEqual(fresh.drawn.map((trials, index) => Math.max(0, trials - stored.drawn[index])));
  const { planner } = await open(before, { model, store: file.run('a') });
  expect(planner.result()).toEqual(stored.result);
});
