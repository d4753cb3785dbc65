/** Workers that are alive, but fail, hang or cannot reach the queue. */
import { setTimeout } from 'node:timers/promises';
import { connect } from 'nats';
import { expect, onTestFinished, test } from 'vitest';
import { InputError } from '../../dist/shared/errors.js';
import { until } from '../support/cluster.js';
import { hang, InProcessCluster, skippableClock } from '../support/in-process-cluster.js';
import { expectLocalBytes, probeCampaign } from '../support/probe.js';

const blocks = (tag, count) => probeCampaign(tag, {}, { sweep: {}, stop: { trials: 64 * count } });
const throwing = (error) => () => Promise.reject(error);

// The first three mostly wait.
test.concurrent.for([new Error('EIO'), new InputError('the table is empty')])(
  'a worker on which every shard throws is quarantined, and taken back once it is cured: %s',
  async (error, context) => {
    const cluster = await InProcessCluster.start({ ackWait: 0.5 }, context);
    let alter = throwing(error);
    await cluster.startWorker('sound', { pace: 10 });
    const sick = await cluster.startWorker('sick', { alter: (outcome) => alter(outcome), threads: 2 });
    const campaign = blocks('sick', 20);
    const id = await cluster.submit(campaign);
    expect((await sick.logs('the coordinator withholds shards')).reason).toContain(error.message);
    await expectLocalBytes(cluster, id, campaign);
    expect(cluster.coordinator.entries('worker quarantined', { worker: 'sound' })).toEqual([]);
    alter = (outcome) => outcome;
    await cluster.submit(blocks('cured', 1e9));
    await until(async () => (await cluster.workers()).sick.health === 'healthy');
  },
);

test.concurrent('an honest shard that takes far longer than the others finishes, with few copies', async (context) => {
  const cluster = await InProcessCluster.start({ ackWait: 0.5, audit: 0 }, context);
  let starts = 0;
  const isLong = (task) => task.stratum === 0 && task.first === 64;
  const alter = (outcome, task, signal) => (isLong(task) ? (starts++, setTimeout(3000, outcome, { signal })) : outcome);
  for (const name of 'abc') await cluster.startWorker(name, { alter, threads: 2 });
  const campaign = blocks('long', 6);
  await expectLocalBytes(cluster, await cluster.submit(campaign), campaign);
  expect(starts).toBeGreaterThan(0);
  // After 0.5 s, then 2 s later, then 8 s later. On a busy machine other shards straggle too.
  const copies = {};
  for (const { shard, copy } of cluster.coordinator.entries('shard straggles')) copies[copy] = 1 + (copies[shard] ?? 0);
  expect(Math.max(...Object.values<number>(copies))).toBeLessThanOrEqual(3);
  expect(cluster.coordinator.entries('worker quarantined')).toEqual([]);
});

test.concurrent(
  'a worker on another NATS says so, status shows it, and an idle one on the right NATS stays healthy',
  async (context) => {
    const cluster = await InProcessCluster.start({}, context);
    await cluster.startWorker('right');
    const stray = await cluster.startWorker('stray', { nats: (await cluster.startNats()).url });
    expect((await stray.logs('queue out of reach')).reason).toMatch(/give both the same --nats/);
    await cluster.coordinator.logs('worker cannot reach the queue');
    const { reason } = await until(async () => {
      const { right, stray } = await cluster.workers();
      return right.health === 'healthy' && stray.health === 'no queue' && stray;
    });
    expect(reason).toContain('NATS');
  },
);

test('a sick worker cannot use up the attempts while the sound one is busy', async () => {
  const cluster = await InProcessCluster.start({ ackWait: 0.5 });
  const failures = () => cluster.coordinator.entries('shard failed').map(({ shard }) => shard);
  const isWornOut = () => failures().some((shard) => failures().filter((other) => other === shard).length > 3);
  let isBusy = false;
  await cluster.startWorker('sound', { alter: (outcome) => ((isBusy = true), until(() => isWornOut() && outcome)) });
  const campaign = blocks('busy', 6);
  const id = await cluster.submit(campaign);
  await until(() => isBusy);
  await cluster.startWorker('sick', { alter: throwing(new Error('EIO')) });
  await expectLocalBytes(cluster, id, campaign);
});

test('a shard that throws everywhere fails its campaign, and no worker is blamed', async () => {
  const cluster = await InProcessCluster.start();
  // A coordinator that has just started waits for more workers.
  skippableClock()(5);
  const alter = (outcome, task) => (task.first === 128 ? Promise.reject(new Error('a bug')) : outcome);
  for (const name of 'abcd') await cluster.startWorker(name, { alter });
  expect((await cluster.ending(await cluster.submit(blocks('poison', 20)))).reason).toMatch(/trials 128 to .* a bug/);
  expect(Object.values(await cluster.workers()).map(({ health }) => health)).toEqual(Array(4).fill('healthy'));
});

test('a hung shard is run again elsewhere, even while another campaign keeps every thread busy', async () => {
  const cluster = await InProcessCluster.start({ ackWait: 1 });
  let isHung = false;
  await cluster.startWorker('hung', {
    alter: (outcome, task) => (task.kind === 'trials' ? ((isHung = true), hang()) : outcome),
  });
  const campaign = blocks('hung', 6);
  const id = await cluster.submit(campaign);
  await until(() => isHung);
  await cluster.submit(blocks('endless', 1e9));
  await cluster.startWorker('sound', { pace: 20 });
  await expectLocalBytes(cluster, id, campaign);
  const { hung } = await cluster.workers();
  expect(hung.shards).toBe(1);
  expect(hung.oldestShardSeconds).toBeGreaterThan(1);
});

test("a lone worker's hung thread is relieved by another of its threads", async () => {
  const cluster = await InProcessCluster.start({ ackWait: 1 });
  let shards = 0;
  const alter = (outcome, task, signal) => (task.kind === 'trials' && ++shards === 3 ? hang(signal) : outcome);
  await cluster.startWorker('lone', { alter, threads: 2 });
  const campaign = blocks('lone', 6);
  await expectLocalBytes(cluster, await cluster.submit(campaign), campaign);
});

test('a shard that is lost on its way is queued again, though the queue is never empty', async () => {
  const cluster = await InProcessCluster.start({ ackWait: 0.5 });
  const nats = await connect({ servers: cluster.nats });
  onTestFinished(() => nats.close());
  // It has joined and never pulls, so the queue always holds shards for its threads.
  await cluster.joinSilently(32);
  const campaign = blocks('lost', 4);
  const id = await cluster.submit(campaign);
  const { stream, consumer } = cluster.coordinator.entries('queue ready').at(-1);
  const taken = await (await nats.jetstream().consumers.get(stream, consumer)).next();
  await taken.ackAck();
  await cluster.submit(blocks('endless', 1e9));
  await cluster.startWorker('sound', { pace: 10 });
  await expectLocalBytes(cluster, id, campaign);
});
