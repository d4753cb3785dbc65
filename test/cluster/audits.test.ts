/** Workers that give wrong numbers, which no canary shows. */
import { expect, test } from 'vitest';
import { digestOf } from '../../dist/coordinator/cluster/receipt.js';
import { until } from '../support/cluster.js';
import { hang, InProcessCluster, skewed, skippableClock } from '../support/in-process-cluster.js';
import { expectLocalBytes, probeCampaign } from '../support/probe.js';

const blocks = (tag, count, rest = {}) => probeCampaign(tag, {}, { stop: { trials: 64 * count }, ...rest });
const trialsOf = async (cluster, id) => (await cluster.client.status(id)).trials;

/** Lets `count` shards of trials pass, and holds the rest until `open`. */
function gate(count, alter = (outcome) => outcome) {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return {
    open,
    alter: async (outcome, task) => (task.kind === 'trials' && count-- <= 0 && (await opened), alter(outcome, task)),
  };
}

/** Workers with one and the same fault. */
async function startAlike(cluster, names, isWrong) {
  const alter = (outcome, task) => (isWrong(task) ? skewed(outcome) : outcome);
  for (const name of names) await cluster.startWorker(name, { alter });
}

test('honest workers repeat about the given share of shards, some of every point and of each other', async () => {
  const runs = new Map();
  const note = (name) => (outcome, task) => {
    const key = JSON.stringify([task.point.params.load, task.stratum, task.first]);
    if (task.kind === 'trials') runs.set(key, [...(runs.get(key) ?? []), name]);
    return outcome;
  };
  const cluster = await InProcessCluster.start({ audit: 0.05, alter: note('coordinator') });
  for (const name of ['a', 'b', 'c']) await cluster.startWorker(name, { alter: note(name) });
  const campaign = blocks('honest', 300);
  await expectLocalBytes(cluster, await cluster.submit(campaign), campaign);
  const repeated = [...runs].filter(([, names]) => names.length > 1);
  // 5% of 600, give or take a shard for each worker's count; and at most a first and a last one for each worker and point.
  expect(repeated.length).toBeGreaterThanOrEqual(30 - 3);
  expect(repeated.length).toBeLessThanOrEqual(30 + 2 * 3 * 2);
  for (const load of [1, 1.5]) {
    const involved = repeated.filter(([key]) => JSON.parse(key)[0] === load).flatMap(([, names]) => names);
    expect(involved).toEqual(expect.arrayContaining([...'abc']));
  }
  for (const [, names] of repeated) expect(new Set(names).size).toBeGreaterThan(1);
});

test('workers that never have a free thread are audited while their campaign runs', async () => {
  // With eight threads a shard always waits in the queue, so each report comes with word of the next shard.
  const cluster = await InProcessCluster.start({ audit: 0.2 });
  for (const name of ['a', 'b']) await cluster.startWorker(name, { threads: 8, pace: 30 });
  const sweep = { load: [1, 2, 3, 4, 5, 6, 7, 8] };
  const id = await cluster.submit(blocks('busy', 1e9, { sweep }));
  const count = (message) => cluster.coordinator.entries(message).length;
  const mostHadNoClaim = () => count('shard claimed') - count('audit agrees') < count('shard done') / 2;
  await until(() => count('audit agrees') > 40 && mostHadNoClaim());
  const stop = { trials: 128 };
  await cluster.client.extend(id, stop);
  await expectLocalBytes(cluster, id, blocks('busy', 2, { sweep }));
});

test('a change of any one bit of a tally, or of a failing trial, changes its digest', () => {
  const cells = Float64Array.of(0, 1, 0, -2.5, 1e300, 0);
  const digest = (failures = [[1], []]) => digestOf({ kind: 'trials', tally: { layers: [cells], failures } });
  const digests = [digest(), digest([[], [1]]), digest([[2], []]), digest([[1 + 2 ** 32], []])];
  const bytes = new Uint8Array(cells.buffer);
  for (let bit = 0; bit < 8 * bytes.length; bit++) {
    bytes[bit >> 3] ^= 1 << (bit & 7);
    digests.push(digest());
    bytes[bit >> 3] ^= 1 << (bit & 7);
  }
  expect(new Set(digests).size).toBe(digests.length);
  expect(digest()).toBe(digests[0]);
});

test('with a share of 0 nothing is repeated', async () => {
  const cluster = await InProcessCluster.start({ audit: 0 });
  const workers = [await cluster.startWorker('a'), await cluster.startWorker('b')];
  await cluster.ending(await cluster.submit(blocks('none', 10)));
  expect(workers.flatMap((worker) => worker.entries('shard started'))).toHaveLength(2 * (1 + 10));
});

test.each([
  ['on every shard', () => (outcome) => skewed(outcome)],
  [
    'on one point only',
    () =>
      (outcome, { point }) =>
        point.params.load === 1.5 ? skewed(outcome) : outcome,
  ],
  [
    'from its tenth shard on',
    (shards = 0) =>
      (outcome) =>
        ++shards >= 10 ? skewed(outcome) : outcome,
  ],
  [
    'in its plans',
    () => (outcome) => (outcome.plan ? { ...outcome, plan: { ...outcome.plan, assumptions: ['?'] } } : outcome),
  ],
])('a worker that is wrong %s is shut out, even after it has done work alone', async (_, fault) => {
  const cluster = await InProcessCluster.start();
  const { alter, open } = gate(30, fault());
  const bad = await cluster.startWorker('bad', { alter });
  const campaign = blocks('skew', 30);
  const id = await cluster.submit(campaign);
  await until(async () => (await trialsOf(cluster, id)) >= 64 * 30);
  await cluster.startWorker('good', { pace: 2 });
  open();
  await expectLocalBytes(cluster, id, campaign);
  expect(await cluster.workers()).toMatchObject({
    good: { health: 'healthy' },
    bad: { health: 'shut out', reason: expect.stringMatching(/wrong numbers for .* of point \d/) },
  });
  await bad.logs('the coordinator withholds shards');
  expect(bad.isAlive).toBe(true);
});

test('so is one that goes wrong late on an early point, and is right from then on', async () => {
  const cluster = await InProcessCluster.start({ audit: 1e-6 });
  let shards = 0;
  const isWrong = ({ kind, point }) => kind === 'trials' && point.params.load === 1 && ++shards > 2;
  const { alter, open } = gate(90, (outcome, task) => (isWrong(task) ? skewed(outcome) : outcome));
  await cluster.startWorker('bad', { alter });
  const campaign = blocks('one point', 4, { sweep: { load: Array.from({ length: 30 }, (_, at) => 1 + at / 32) } });
  const id = await cluster.submit(campaign);
  await until(async () => (await cluster.client.status(id)).finishedPoints >= 10);
  await cluster.startWorker('good');
  open();
  await expectLocalBytes(cluster, id, campaign);
  expect((await cluster.workers()).bad.health).toBe('shut out');
});

test('two workers with one fault do not outvote a sound one', async () => {
  const cluster = await InProcessCluster.start();
  for (const name of ['old-1', 'old-2'])
    await cluster.startWorker(name, { alter: (outcome) => skewed(outcome), pace: 2 });
  await cluster.startWorker('good');
  const campaign = blocks('outvoted', 40);
  await expectLocalBytes(cluster, await cluster.submit(campaign), campaign);
  expect(Object.values(await cluster.workers()).map(({ health }) => health)).toEqual([
    'shut out',
    'shut out',
    'healthy',
  ]);
});

test('audits and the record of who did what outlast the coordinator and the culprit', async () => {
  const cluster = await InProcessCluster.start();
  const bad = await cluster.startWorker('bad', { alter: gate(20, (outcome) => skewed(outcome)).alter });
  const campaign = blocks('restart', 20);
  const id = await cluster.submit(campaign);
  await until(async () => (await trialsOf(cluster, id)) >= 64 * 20);
  await cluster.coordinator.stop();
  await bad.stop();
  cluster.startCoordinator();
  await cluster.startWorker('good');
  await expectLocalBytes(cluster, id, campaign);
  // Whoever fetched the result earlier must still learn of it, for as long as the campaign is kept.
  const noticesAfterRestart = async () => {
    await cluster.coordinator.stop();
    await cluster.startCoordinator().logs('queue ready');
    return (await cluster.client.list()).warnings;
  };
  expect(await noticesAfterRestart()).toEqual([
    expect.stringMatching(`^Worker bad was shut out.*discarded from ${id}`),
  ]);
  await cluster.client.delete(id);
  expect(await noticesAfterRestart()).toEqual([]);
});

test("a culprit's work goes from cancelled and complete campaigns too, and it stays out after a restart", async () => {
  const cluster = await InProcessCluster.start();
  let [shards, isWrong, isHeld] = [0, () => shards === 5, () => false];
  const alter = (outcome, _, signal) => (shards++, isHeld() ? hang(signal) : isWrong() ? skewed(outcome) : outcome);
  await cluster.startWorker('bad', { alter });
  const [complete, cancelled, last] = ['complete', 'cancelled', 'last'].map((tag) => blocks(tag, 8, { sweep: {} }));
  // One wrong shard in the middle slips through.
  const { id: completeId, state } = await cluster.ending(await cluster.submit(complete));
  expect(state).toBe('complete');
  [shards, isHeld] = [0, () => shards === 7];
  const cancelledId = await cluster.submit(cancelled);
  await until(isHeld);
  expect((await cluster.client.cancel(cancelledId)).trials).toBeGreaterThan(0);

  isWrong = () => true;
  await cluster.startWorker('good', { pace: 20 });
  await until(async () => (await cluster.workers()).bad.shards === 0);
  await expectLocalBytes(cluster, await cluster.submit(last), last);
  await expectLocalBytes(cluster, completeId, complete);
  expect(await cluster.client.status(cancelledId)).toMatchObject({ state: 'cancelled', trials: 0 });

  await cluster.coordinator.stop();
  await cluster.startCoordinator().logs('worker joined', { worker: 'bad' });
  await cluster.client.extend(cancelledId);
  await expectLocalBytes(cluster, cancelledId, cancelled);
  expect((await cluster.workers()).bad.health).toBe('shut out');
});

test('a lone worker against the coordinator fails the campaign, whose result is never called complete', async () => {
  let repeats = 0;
  const cluster = await InProcessCluster.start({
    alter: (outcome) => ((repeats += outcome.kind === 'trials'), outcome),
  });
  let isWrong = true;
  await startAlike(cluster, ['bad'], () => isWrong);
  const campaign = blocks('lone', 4);
  const id = await cluster.submit(campaign);
  await until(async () => (await cluster.client.status(id)).finishedPoints === 2);
  // The coordinator has made sure of its own numbers, and now waits for a second worker.
  await until(() => repeats >= 2);
  expect((await cluster.client.results(id)).status).not.toBe('complete');
  skippableClock()(11);
  expect(await cluster.ending(id)).toMatchObject({
    state: 'failed',
    reason: expect.stringMatching(/came out differently on bad and the coordinator/),
  });
  expect(await trialsOf(cluster, id)).toBe(0);
  expect((await cluster.workers()).bad).toMatchObject({ health: 'suspect', reason: expect.stringContaining(id) });
  isWrong = false;
  await cluster.client.extend(id);
  await expectLocalBytes(cluster, id, campaign);
  expect((await cluster.workers()).bad.health).toBe('healthy');
});

test('a model that is not deterministic fails its campaign, and no worker is blamed', async () => {
  let calls = 0;
  const alter = (outcome) => skewed(outcome, ++calls);
  const cluster = await InProcessCluster.start({ alter });
  for (const name of ['a', 'b']) await cluster.startWorker(name, { alter });
  const { reason } = await cluster.ending(await cluster.submit(blocks('random', 20)));
  expect(reason).toMatch(/the model gives other numbers each time/);
  expect(await cluster.workers()).toMatchObject({ a: { health: 'healthy' }, b: { health: 'healthy' } });
});

test('workers that are all wrong alike in late trials fail the campaign, and are suspect', async () => {
  const cluster = await InProcessCluster.start();
  await startAlike(cluster, 'abcd', (task) => task.first >= 64);
  expect(await cluster.ending(await cluster.submit(blocks('late', 40)))).toMatchObject({
    state: 'failed',
    reason: expect.stringMatching(/on (., )+. and the coordinator: those workers agree/),
  });
  expect(Object.values(await cluster.workers()).map(({ health }) => health)).toEqual(Array(4).fill('suspect'));
});

test('when all workers go wrong alike at one moment, none of their numbers reach the result', async () => {
  const cluster = await InProcessCluster.start();
  let tasks = 0;
  await startAlike(cluster, 'abcdef', () => ++tasks > 70);
  const campaign = blocks('moment', 50);
  const id = await cluster.submit(campaign);
  // If an audit spans that moment, they may be caught one by one.
  await until(async () => {
    const { campaigns, workers } = await cluster.client.list();
    return campaigns[0].state !== 'running' || workers.every(({ health }) => health === 'shut out');
  });
  await cluster.stopWorkers();
  await cluster.startWorker('good');
  await cluster.client.extend(id);
  await expectLocalBytes(cluster, id, campaign);
});

test('a worker that has gone is not cleared by a repeat with the same fault', async () => {
  const cluster = await InProcessCluster.start();
  const campaign = blocks('gone', 20, { sweep: {} });
  const [done, keyOf] = [new Set(), ({ stratum, first }) => `${stratum} ${first}`];
  const alter = gate(10, (outcome, task) => (done.add(keyOf(task)), skewed(outcome))).alter;
  const gone = await cluster.startWorker('gone', { alter });
  const id = await cluster.submit(campaign);
  await until(async () => (await trialsOf(cluster, id)) >= 64 * 10);
  await gone.stop();
  // It errs only in what it repeats, so the coordinator finds its last shard right.
  await startAlike(cluster, ['voucher'], (task) => done.size === done.add(keyOf(task)).size);
  await cluster.coordinator.logs('worker shut out', { worker: 'voucher' });
  await cluster.startWorker('good');
  await expectLocalBytes(cluster, id, campaign);
});

test('where the coordinator cannot repeat a shard, two workers that agree decide', async () => {
  const cluster = await InProcessCluster.start({ alter: () => Promise.reject(new Error('out of memory')) });
  const { alter, open } = gate(4, (outcome) => skewed(outcome));
  await cluster.startWorker('bad', { alter });
  const campaign = blocks('no referee', 6);
  const id = await cluster.submit(campaign);
  await until(async () => (await trialsOf(cluster, id)) >= 64 * 4);
  for (const name of 'ab') await cluster.startWorker(name);
  open();
  await expectLocalBytes(cluster, id, campaign);
  expect(cluster.coordinator.entries('worker shut out')).toMatchObject([{ worker: 'bad' }]);
});
