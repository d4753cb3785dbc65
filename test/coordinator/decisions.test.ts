import { expect, test } from 'vitest';
import { significanceOf } from '../../dist/coordinator/contenders.js';
import { seededRandom } from '../../dist/shared/random/keys.js';
import { coins } from '../support/coins.js';
import { open, run } from '../support/in-process.js';
import { errorsOf, rivalCampaign, rivals } from '../support/rivals.js';

const decide = async (chances, stop, rest = {}) =>
  (await run(rivalCampaign(chances, { stop: { until: 'decided', ...stop }, ...rest }), { model: rivals })).points[0];

test.each([
  { chances: [0.3, 0.3, 0.3], margin: undefined },
  { chances: [0.3, 0.361], margin: 0.2 },
])('repeated looks keep the error rate for $chances', async ({ chances, margin }) => {
  // At 80% confidence, a rule that made no allowance for its 25 looks would err in more than half of the runs.
  const [runs, alpha] = [120, 0.2];
  const errors = [];
  for (let seed = 1; seed <= runs; seed++) {
    const rest = { seed, confidence: 1 - alpha, params: { blockTrials: 20 } };
    errors.push(errorsOf(await decide(chances, { margin, maxTrials: 3000 }, rest), chances, { margin }));
  }
  expect(errors.filter(({ verdict }) => verdict).length / runs).toBeLessThan(alpha);
  expect(errors.filter(({ interval }) => interval).length / runs).toBeLessThan(alpha);
});

test('the looks share out the error rate and no more', () => {
  const campaign = { confidence: 0.95, stop: { metric: 'x', until: 'decided' } };
  let spent = 0;
  for (let look = 1; look <= 1e5; look++) spent += significanceOf(campaign, look).lookShare;
  expect(spent).toBeLessThan(1);
  expect(spent).toBeGreaterThan(0.999);
});

test('it stops when each scheme is decided or within the margin, and prints the intervals that it judged', async () => {
  const point = await decide([0.2, 0.1, 0.2, 0.4], { margin: 0.1 });
  expect(point.targetMet).toBe(true);
  expect(point.comparisons.map(({ verdict }) => verdict)).toEqual(['better', 'equivalent', 'worse']);
  const { ratio, difference } = point.comparisons[1];
  expect(ratio.low).toBeGreaterThanOrEqual(0.9);
  expect(ratio.high).toBeLessThanOrEqual(1.1);
  // A share of 1/30 or less, split three ways, is more than 3.4 standard errors.
  expect((difference.high - difference.value) / difference.stderr).toBeGreaterThan(3.4);
  const { high, value, stderr } = point.schemes.s0.failure;
  expect((high - value) / stderr).toBeGreaterThan(3.1);
});

test('it ends at its cap, and says so', async () => {
  expect(await decide([0.2, 0.2], { maxTrials: 1234 })).toMatchObject({ trials: 1234, targetMet: false });
  const hopeless = await decide([0, 0], {}, { params: { blockTrials: 1 } });
  expect(hopeless.targetMet).toBe(false);
  expect(hopeless.trials).toBeGreaterThanOrEqual(512);
  expect(hopeless.trials).toBeLessThan(600);
  const equal = await decide([0.2, 0.2], {}, { params: { blockTrials: 1 } });
  expect(equal.targetMet).toBe(false);
  expect(equal.trials).toBeGreaterThanOrEqual(2 ** 17);
  expect(equal.trials).toBeLessThan(1.2 * 2 ** 17);
});

test('closed forms that cannot be told apart hold up no run', async () => {
  const point = await decide([{ chance: 0.2, known: 'exact' }, { chance: 0.3, known: 'upper-bound' }, 0.6], {});
  expect(point.comparisons.map(({ verdict }) => verdict)).toEqual(['undecided', 'worse']);
  expect(point).toMatchObject({ trials: 100, targetMet: false });
});

test.each([1, 3])('with %i strata, neither shard sizes nor their order change the result', async (strata) => {
  const schemes = [0.1, 0.11].map((chance) => ({ name: `${chance}`, chance }));
  const campaign = { model: 'coins', params: { strata }, schemes, stop: { until: 'decided' } };
  const { planner, runner } = await open(campaign, { model: coins });
  const random = seededRandom('shards');
  const out: any[] = [];
  const partials = new Map();
  while (!planner.finished) {
    for (let task; out.length < 9 && (task = planner.take({ seconds: 0, threads: 9 }));) out.push(task);
    const [task] = out.splice(Math.floor(random.uniform() * out.length), 1);
    planner.commit(task, await runner.run(task));
    // A partial result is one of the planned looks, never a further one.
    const [{ look, trials }] = planner.result().points;
    expect(partials.get(look?.number) ?? trials).toBe(trials);
    partials.set(look?.number, trials);
  }
  expect(planner.result().points[0].targetMet).toBe(true);
  expect(JSON.stringify(planner.result())).toBe(JSON.stringify(await run(campaign, { model: coins })));
});

test.each([
  [[0.1], { until: 'decided' }, /nothing to decide with one scheme/],
  [[0.1, 0.2], { margin: 0.1, relativeError: 0.1 }, /either relativeError/],
  [[0.1, 0.2], { until: 'decided', trials: 10 }, /use maxTrials/],
  [[0.1, 0.2], { margin: 5 }, /margin/],
])('a bad stop is refused: %j %j', async (chances, stop, message) => {
  await expect(open(rivalCampaign(chances, { stop }), { model: rivals })).rejects.toThrow(message);
});
