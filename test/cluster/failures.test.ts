/** Real processes, each loss striking while workers are held inside a shard. A test starts with two idle workers. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from 'nats';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { seededRandom } from '../../dist/shared/random/keys.js';
import { TestCluster, until } from '../support/cluster.js';
import { expectLocalBytes, localResult, probeCampaign } from '../support/probe.js';

const ACK_WAIT_SECONDS = 1;
const FROM_NOTHING = 'workers may start before NATS and the coordinator';

let cluster;
let workers = [];

const startWorker = (env?) => cluster.startWorker({ FAULTLINE_MEMORY: '64MiB', ...env });

/** Submits a campaign and lets it run until `count` workers are stuck in it. */
async function stuck(tag, count = workers.length, campaign = probeCampaign(tag)) {
  const release = cluster.hook('hold', tag);
  onTestFinished(release);
  const id = await cluster.submit(campaign);
  await until(() => workers.filter((worker) => cluster.isHeld(worker, tag)).length >= count);
  const finish = () => {
    release();
    return expectLocalBytes(cluster, id, campaign);
  };
  return { id, campaign, release, finish };
}

/** A campaign in which only one shard can be held, so the other worker stays free. */
async function oneStuck(tag) {
  const run = await stuck(tag, 1, probeCampaign(tag, { from: 1 }, { sweep: {}, stop: { trials: 129 } }));
  const [holder, other] = cluster.isHeld(workers[0], tag) ? workers : workers.toReversed();
  const { shard } = await holder.logs('shard started', { campaign: run.id, first: 64 });
  return { ...run, holder, other, shard };
}

/** Beside the shard that it was stuck in, it may have been offered an audit. */
function expectShardsTakenBack(message, { name }) {
  return until(() => cluster.coordinator.entries(message, { worker: name }).some(({ shards }) => shards > 0));
}

function replace(worker) {
  workers[workers.indexOf(worker)] = startWorker();
}

beforeAll(async () => {
  cluster = await TestCluster.create({
    FAULTLINE_ACK_WAIT: String(ACK_WAIT_SECONDS),
    FAULTLINE_SHARD_TIME: '0.02',
    FAULTLINE_LOG_LEVEL: 'debug',
  });
  await cluster.startNats();
});
afterAll(() => cluster.close());

// Processes that a test has left alone are kept, since starting them costs more than most tests.
beforeEach(async ({ task }) => {
  if (task.name === FROM_NOTHING) return;
  if (!cluster.coordinator?.isAlive) cluster.startCoordinator();
  await cluster.cancelAll();
  for (const { child } of workers) child.kill('SIGCONT');
  await until(async () => {
    workers = [0, 1].map((index) => (workers[index]?.isAlive ? workers[index] : startWorker()));
    const listed = await cluster.client.list();
    const sick = workers.filter(({ name }) => listed.workers.some((each) => each.name === name && each.reason));
    await Promise.all(sick.map((worker) => worker.kill()));
    const isIdle = ({ name }) => listed.workers.some((each) => each.name === name && each.shards === 0);
    return listed.queueReady && sick.length === 0 && listed.workers.length === 2 && workers.every(isIdle);
  });
});

test(FROM_NOTHING, async () => {
  await Promise.all([cluster.killNats(), ...cluster.processes.map((started) => started.kill())]);
  workers = [startWorker(), startWorker()];
  await workers[0].logs('waiting for NATS');
  await cluster.startNats();
  await workers[0].logs('waiting for the coordinator');
  cluster.startCoordinator();
  await (await stuck('early')).finish();
});

test('a shard takes far longer than the acknowledgement wait, and stays with its worker', async () => {
  const nats = await connect({ servers: cluster.nats });
  onTestFinished(() => nats.close());
  const times = [performance.now()];
  nats.subscribe('$JS.ACK.>', {
    callback: (_, message) => void (message.string() === '+WPI' && times.push(performance.now())),
  });
  const { shard, finish } = await oneStuck('slow');
  // The other worker is soon busy with a straggler's copy, so the test itself asks for whatever comes again.
  const { stream, consumer } = cluster.coordinator.entries('queue ready').at(-1);
  const again = [];
  const pull = nats.subscribe('again', { callback: (_, message) => void again.push(message.string()) });
  nats.publish(`$JS.API.CONSUMER.MSG.NEXT.${stream}.${consumer}`, JSON.stringify({ batch: 100 }), { reply: 'again' });
  // A worker signals four times in each wait.
  const signals = times.length + 4 * 3;
  await until(() => times.length > signals);
  pull.unsubscribe();
  await finish();
  // Only a machine so busy that a signal came late excuses a second delivery.
  const lateSignals = times.slice(1).filter((time, index) => time - times[index] > 750 * ACK_WAIT_SECONDS);
  expect(again.filter((text) => text.includes(shard)).length).toBeLessThanOrEqual(lateSignals.length);
});

test('cancelling frees threads that are deep in a shard', async () => {
  const { id, release } = await stuck('cancelled');
  await cluster.client.cancel(id);
  const next = probeCampaign('after-cancel', {}, { stop: { trials: 500 } });
  await expectLocalBytes(cluster, await cluster.submit(next), next);
  release();
});

test('a small campaign passes a large one, and one that is still being checked stalls neither', async () => {
  const large = await cluster.submit(probeCampaign('large', { pace: 50 }, { stop: { trials: 1e9 } }));
  const enough = new AbortController();
  for await (const { trials, estimates } of cluster.client.watch(large, { signal: enough.signal })) {
    if (trials < 1000) continue;
    expect(estimates.filter(({ point }) => point === 0).map(({ metric, scheme }) => `${metric} ${scheme}`)).toEqual([
      'failure thin',
      'failure thick',
      'excess thin',
      'excess thick',
    ]);
    enough.abort();
  }
  const unstall = cluster.hook('stall', 'stalled');
  const stalled = cluster.submit(probeCampaign('stalled', { slowCheck: true }));
  await until(() => existsSync(join(cluster.hooks, 'checking-stalled')));
  const small = probeCampaign('small', {}, { stop: { trials: 1000 } });
  await expectLocalBytes(cluster, await cluster.submit(small), small);
  unstall();
  expect(await cluster.client.cancel(large)).toMatchObject({ state: 'cancelled' });
  expect(await cluster.ending(await stalled)).toMatchObject({ state: 'complete' });
});

// Soon after a loss a campaign is not failed, so these are quickest before the tests that kill.
test.each([
  ['throw', 'the probe was told to throw'],
  ['hog', 'a thread ran out of memory'],
])('a shard told to %s fails its own campaign, which extend then takes up', async (order, error) => {
  const cure = cluster.hook(order, order);
  const bad = probeCampaign(order, { from: 1 }, { sweep: {}, stop: { trials: 129 } });
  const good = probeCampaign(`beside-${order}`);
  const [badId, goodId] = [await cluster.submit(bad), await cluster.submit(good)];
  const { state, reason } = await cluster.ending(badId);
  expect(state).toBe('failed');
  // More than 3 only if a starved worker was cut off, and came back as one that had yet to try.
  expect(reason).toMatch(
    new RegExp(
      `^shard \\S+, trials \\d+ to \\d+ of stratum "(calm|storm)" of point 1, failed: .*${error} \\([3-9] attempts`,
    ),
  );
  expect((await cluster.client.results(badId)).status).toBe('failed');
  await expectLocalBytes(cluster, goodId, good);
  cure();
  await cluster.client.extend(badId);
  await expectLocalBytes(cluster, badId, bad);
});

test('a worker is killed', async () => {
  const run = await stuck('killed');
  await workers[0].kill();
  await expectShardsTakenBack('worker lost', workers[0]);
  await run.finish();
});

test('a worker is frozen, and woken after its shard was given to another', async () => {
  const { id, holder, other, shard, release, finish } = await oneStuck('frozen');
  holder.child.kill('SIGSTOP');
  await until(() => cluster.isHeld(other, 'frozen'));
  release();
  await until(async () => (await cluster.client.status(id)).finishedPoints === 1);
  holder.child.kill('SIGCONT');
  expect(await holder.logs('shard reported', { shard })).toMatchObject({ verdict: 'STALE' });
  await finish();
  await (await stuck('woken')).finish();
});

test('every shard is delivered twice', async () => {
  const nats = await connect({ servers: cluster.nats, noEcho: true });
  onTestFinished(() => nats.close());
  nats.subscribe('faultline.*.shards', { callback: (_, { subject, data }) => nats.publish(subject, data) });
  await nats.flush();
  const { id, finish } = await oneStuck('twice');
  // On a busy machine, a straggler's copy may reach the second worker before the duplicate does.
  const starts = await Promise.all(workers.map((worker) => worker.logs('shard started', { campaign: id, first: 64 })));
  await finish();
  const reports = await Promise.all(starts.map(({ shard }, index) => workers[index].logs('shard reported', { shard })));
  expect(reports.map(({ verdict }) => verdict).sort()).toEqual(['ACCEPTED', 'STALE']);
  const campaign = probeCampaign('twice-over');
  await expectLocalBytes(cluster, await cluster.submit(campaign), campaign);
});

test('all workers go, one handing its shard back on SIGTERM, and new ones come', async () => {
  const run = await stuck('gone');
  const [left] = await Promise.all([workers[0].kill('SIGTERM'), workers[1].kill()]);
  expect(left.status).toBe(0);
  await expectShardsTakenBack('worker left', left);
  await until(async () => (await cluster.client.list()).workers.length === 0);
  expect(await cluster.client.status(run.id)).toMatchObject({ state: 'running', secondsLeft: null });
  workers = [startWorker(), startWorker()];
  await run.finish();
});

test('the coordinator is killed; it resumes by itself with what it had acknowledged, and watch reconnects', async () => {
  const earlier = cluster.coordinator.entries('shard done').length;
  const { id, campaign, release } = await stuck('restart');
  const watch = cluster.start(['watch', id, '--format', 'json']);
  await until(() => /thin +thick\n.* 0\.\d+/.test(watch.stderr));
  const acknowledged = (shard) => workers.some((worker) => worker.entries('shard reported', { shard }).length > 0);
  await until(() =>
    cluster.coordinator
      .entries('shard done')
      .slice(earlier)
      .every(({ shard }) => acknowledged(shard)),
  );
  const { trials } = await cluster.client.status(id);
  await cluster.coordinator.kill();
  cluster.startCoordinator();
  await cluster.coordinator.logs('listening');
  expect(trials).toBeGreaterThan(0);
  expect((await cluster.client.status(id)).trials).toBeGreaterThanOrEqual(trials);
  release();
  const { status, stdout, stderr } = await watch.done;
  expect(status).toBe(0);
  expect(stderr).toContain('Lost the coordinator');
  expect(stdout).toBe(`${JSON.stringify(await localResult(campaign), null, 2)}\n`);
});

test.each([false, true])('NATS is killed and restarted (storage wiped: %s)', async (wipe) => {
  const run = await stuck(`nats-${wipe}`);
  await cluster.restartNats({ wipe });
  await run.finish();
  await until(async () => (await cluster.client.list()).queueReady);
});

test('a seeded random mix of losses', async () => {
  const random = seededRandom('mix of losses');
  const anyWorker = () => workers[random.below(workers.length)];
  const losses = [
    async (worker = anyWorker()) => replace(await worker.kill()),
    async (worker = anyWorker()) => replace(await worker.kill('SIGTERM')),
    async (worker = anyWorker()) => {
      worker.child.kill('SIGSTOP');
      await advance();
      worker.child.kill('SIGCONT');
    },
    () => cluster.coordinator.kill().then(() => cluster.startCoordinator().logs('listening')),
    () => cluster.restartNats({ wipe: false }),
    () => cluster.restartNats({ wipe: true }),
  ];
  // It cannot end by itself; once all has happened, it is cut to a little more than it has reached.
  const endless = probeCampaign('mix', { pace: 10 }, { stop: { trials: 1e9 } });
  const id = await cluster.submit(endless);
  const advance = async () => {
    const before = cluster.coordinator.entries('shard done').length;
    const shards = 1 + random.below(12);
    await until(() => cluster.coordinator.entries('shard done').length >= before + shards);
  };
  while (losses.length > 0) {
    await advance();
    await losses.splice(random.below(losses.length), 1)[0]();
  }
  await advance();
  const reached = (await cluster.client.results(id)).points.map(({ trials }) => trials);
  const stop = { trials: Math.max(...reached) + 100 };
  await cluster.client.extend(id, stop);
  await expectLocalBytes(cluster, id, { ...endless, stop });
});

test('workers with another model version or a wrong canary are turned away with the reason', async () => {
  const run = await stuck('strangers');
  const [newer, biased] = await Promise.all([
    startWorker({ PROBE_VERSION: '2' }).done,
    startWorker({ PROBE_BIAS: '1e-9' }).done,
  ]);
  expect([newer.status, biased.status]).toEqual([1, 1]);
  expect(newer.stderr).toContain(
    'turned this worker away: it has version 2 of probe, and the coordinator has version 1',
  );
  expect(biased.stderr).toContain(`turned this worker away: its canary result for campaign ${run.id} is wrong`);
  expect(biased.entries('shard started')).toEqual([]);
  await run.finish();
});
