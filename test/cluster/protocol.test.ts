/** A real coordinator and NATS, with the test in the worker's place. */
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from 'nats';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { describeBuild } from '../../dist/runtime/cluster/build.js';
import { loadPlugins } from '../../dist/runtime/plugins/load.js';
import { createLogger } from '../../dist/shared/log.js';
import { Connection } from '../../dist/shared/wire/connection.js';
import { tallyToWire, taskOf } from '../../dist/shared/wire/convert.js';
import { CAMPAIGNS, HEALTH, WORKERS } from '../../dist/shared/wire/schema.js';
import { CoordinatorLink } from '../../dist/worker/cluster/coordinator-link.js';
import { ShardSource } from '../../dist/worker/cluster/shard-source.js';
import { TaskRunner } from '../../dist/worker/task-runner.js';
import { PROBE, inputFilesIn, TestCluster, until } from '../support/cluster.js';
import { expectLocalBytes, probeCampaign } from '../support/probe.js';

const REFUSED = 'faultline_shards_total{outcome="refused"}';
const tiny = (tag) => probeCampaign(tag, {}, { sweep: {}, stop: { trials: 400 } });
const sha256Of = (data) => createHash('sha256').update(data).digest('hex');

let cluster, nats, build, plugins, runner;

beforeAll(async () => {
  cluster = await TestCluster.create({
    FAULTLINE_METRICS: '127.0.0.1:0',
    FAULTLINE_MAX_UPLOAD: '2MiB',
    FAULTLINE_ACK_WAIT: '2',
  });
  await cluster.startNats();
  nats = await connect({ servers: cluster.nats });
  plugins = await loadPlugins([PROBE]);
  build = await describeBuild(plugins);
  runner = new TaskRunner(plugins.catalog, {});
});
beforeEach(async () => {
  if (!cluster.coordinator?.isAlive) await cluster.startCoordinator().logs('queue ready');
});
afterAll(async () => {
  await nats?.close();
  await cluster.close();
});

function open(service) {
  const connection = new Connection(service, { coordinator: cluster.address });
  onTestFinished(() => connection.close());
  return connection;
}

/** A worker of one thread whose every step the test takes. */
function puppet(hello = {}) {
  const connection = open(WORKERS);
  const source = new ShardSource(() => undefined);
  source.attach(nats);
  const listener = {
    hello: () => ({ name: 'puppet', threads: 1, build, running: [], ...hello }),
    onQueue: (queue) => source.use(queue),
    onRevoke: () => undefined,
  };
  const link = new CoordinatorLink(connection, listener, createLogger('silent'));
  const staying = link.stay();
  let leaving;
  const leave = () => (leaving ??= (link.leave(60_000), source.close(), staying.catch(() => undefined)));
  onTestFinished(leave);
  const specOf = async (campaign, point) =>
    JSON.parse((await connection.unary('FetchPoint', { campaign, point })).specJson);

  /** Claims the next shard, and gives the honest report of it. */
  async function next() {
    for (;;) {
      const { shard, acknowledge } = await source.next();
      const { verdict, detail } = await link.ask({ claim: shard });
      acknowledge();
      if (verdict === 'STALE') continue;
      const outcome = await runner.run(taskOf(shard, await specOf(shard.campaign, shard.point)));
      if (verdict === 'PROVE') {
        const { canary } = await runner.run({ kind: 'canary', point: await specOf(shard.campaign, detail) });
        await link.ask({ proof: { campaign: shard.campaign, canary } });
      }
      return outcome.plan
        ? { shard, planJson: JSON.stringify(outcome.plan) }
        : { shard, tally: tallyToWire(outcome.tally), seconds: 1 };
    }
  }
  const send = (report) => link.ask({ report });
  const serveOn = async () => {
    for (;;) void send(await next());
  };
  return { next, send, serveOn, staying, leave, link };
}

test('malformed plans and tallies, and those of shards never planned, are refused and change nothing', async () => {
  const campaign = tiny('malformed');
  const before = await cluster.metrics();
  const id = await cluster.submit(campaign);
  const worker = puppet();
  const expectRefused = async (report, reason) =>
    expect(await worker.send(report)).toMatchObject({ verdict: 'REFUSED', detail: expect.stringMatching(reason) });

  const planned = await worker.next();
  const plan = JSON.parse(planned.planJson);
  const withPlan = (change) => ({ ...planned, planJson: JSON.stringify({ ...plan, ...change }) });
  await expectRefused({ ...planned, planJson: '{' }, /malformed plan/);
  await expectRefused(withPlan({ sources: [] }), /not for 2 schemes/);
  await expectRefused(withPlan({ sampling: undefined }), /cannot give failure/);
  await expectRefused(
    withPlan({ sampling: { ...plan.sampling, strata: [{ ...plan.sampling.strata[0], blockTrials: 0 }] } }),
    /blockTrials/,
  );
  await expectRefused({ shard: planned.shard, tally: { trials: 1, layers: [] } }, /no outcome of a plan/);
  expect(await worker.send(planned)).toMatchObject({ verdict: 'ACCEPTED' });

  const good = await worker.next();
  const { shard, tally } = good;
  const withCells = (change) => ({ ...good, tally: { ...tally, layers: [{ cells: change(tally.layers[0].cells) }] } });
  await expectRefused({ ...good, tally: { ...tally, trials: 65 } }, /counts 65 trials/);
  await expectRefused(
    withCells((cells) => cells.slice(1)),
    /cells/,
  );
  await expectRefused(
    withCells((cells) => cells.with(0, NaN)),
    /not finite/,
  );
  await expectRefused(
    withCells((cells) => cells.with(2, 1000)),
    /1000 events/,
  );
  await expectRefused({ ...good, tally: { ...tally, failures: [{ trials: [2 ** 40] }] } }, /outside it/);
  await expectRefused({ ...good, seconds: NaN }, /NaN seconds/);
  await expectRefused({ ...good, shard: { ...shard, trials: { stratum: 0, first: 64, end: 128 } } }, /never planned/);
  await expectRefused({ ...good, shard: { ...shard, id: `${shard.id}000` } }, /never planned/);
  await expectRefused({ tally }, /never planned/);
  expect((await cluster.client.status(id)).trials).toBe(0);

  expect(await worker.send(good)).toMatchObject({ verdict: 'ACCEPTED' });
  expect(await worker.send(good)).toMatchObject({ verdict: 'STALE' });
  void worker.serveOn();
  await expectLocalBytes(cluster, id, campaign);
  expect(await cluster.metrics()).toMatchObject({
    [REFUSED]: before[REFUSED] + 14,
    faultline_trials_total: before.faultline_trials_total + 400,
    faultline_workers: 1,
    faultline_open_shards: 0,
  });
});

test('a shard that takes down every worker it meets fails its campaign', async () => {
  const id = await cluster.submit(tiny('deadly'));
  for (let deaths = 0; deaths < 10; deaths++) {
    const worker = puppet();
    await worker.next();
    worker.link.call.cancel();
    await worker.leave();
  }
  expect((await cluster.ending(id)).reason).toMatch(/the plan of point 1, failed: 10 workers died while running it/);
});

test('a worker that joins again keeps its shard, and no other is given it', async () => {
  const campaign = tiny('rejoin');
  const id = await cluster.submit(campaign);
  const before = puppet();
  const report = await before.next();
  await before.leave();
  const after = puppet({ running: [report.shard.id] });
  expect(await after.link.ask({ claim: { ...report.shard, attempt: report.shard.attempt + 1 } })).toMatchObject({
    verdict: 'STALE',
  });
  expect(await after.send(report)).toMatchObject({ verdict: 'ACCEPTED' });
  void after.serveOn();
  await expectLocalBytes(cluster, id, campaign);
});

test('a proof of another point than the campaign now asks for, as after a restart, holds', async () => {
  const id = await cluster.submit({ ...tiny('two points'), sweep: { load: [1, 2] } });
  onTestFinished(() => cluster.client.cancel(id));
  const worker = puppet({ threads: 2 });
  const plans = [await worker.next(), await worker.next()];
  const proofs = plans.map(({ shard, planJson }) => ({
    campaign: id,
    point: shard.point,
    canary: JSON.parse(planJson).canary,
  }));
  expect(proofs[0].canary).not.toBe(proofs[1].canary);
  for (const plan of plans) await worker.send(plan);
  for (const proof of proofs) expect(await worker.link.ask({ proof })).toMatchObject({ verdict: 'ACCEPTED' });
});

test('a shard whose message is lost from the queue is queued again', async () => {
  const campaign = tiny('purged');
  const worker = puppet();
  const id = await cluster.submit(campaign);
  const { stream } = cluster.coordinator.entries('queue ready').at(-1);
  const { streams } = await nats.jetstreamManager();
  await until(async () => (await streams.purge(stream)).purged > 0);
  void worker.serveOn();
  await expectLocalBytes(cluster, id, campaign);
});

test('when the stored canary is the wrong one, its worker is shut out and the plan made again', async () => {
  const id = await cluster.submit(tiny('tainted'));
  const first = puppet({ name: 'tainted' });
  const planned = await first.next();
  void first.send({ ...planned, planJson: JSON.stringify({ ...JSON.parse(planned.planJson), canary: 'other' }) });
  await until(async () => (await cluster.client.results(id)).points[0].strata.length > 0);
  await first.leave();
  void puppet({ name: 'honest' }).serveOn();
  await expectLocalBytes(cluster, id, tiny('tainted'));
  expect(await cluster.client.list()).toMatchObject({
    workers: [{ name: 'honest', health: 'healthy' }],
    warnings: [expect.stringMatching(`wrong canary.*discarded from ${id}`)],
  });
});

test.each([
  [{ plugins: [] }, /lacks the coordinator's plugin/],
  [{ models: [] }, /it has no model/],
  [{ canary: 'other' }, /its canary result is wrong/],
])('a worker built with %j is turned away', async (change, reason) => {
  await expect(puppet({ build: { ...build, ...change } }).staying).rejects.toThrow(reason);
});

test('the coordinator opens no path and loads no code that a campaign names', async () => {
  const [table, code] = [join(cluster.folder, 'table.txt'), join(cluster.folder, 'code.js')];
  writeFileSync(table, 'on the disk');
  writeFileSync(code, 'throw new Error("it was loaded")');
  const submit = (params, listed = plugins.plugins) =>
    open(CAMPAIGNS).unary('Submit', { campaignJson: JSON.stringify({ model: 'probe', params }), plugins: listed });
  await expect(submit({ table })).rejects.toThrow(/params.table: .* has not been uploaded/);
  await expect(submit({ table: { file: table, sha256: sha256Of('on the disk') } })).rejects.toThrow(
    /has not been uploaded/,
  );
  await expect(submit({}, [{ file: code, sha256: sha256Of('code') }])).rejects.toThrow(/lacks the plugin/);
  await expect(open(CAMPAIGNS).download('FetchInput', { sha256: '../../table.txt' }).next()).rejects.toThrow(
    /64 hexadecimal digits/,
  );
});

test('uploads, campaigns, sweeps and stops are held to their limits', async () => {
  const connection = open(CAMPAIGNS);
  const upload = (sha256, data) => connection.upload('Upload', [{ sha256, data }, { data }, { data }, { data }]);
  await expect(upload(sha256Of('a'), Buffer.from('b'))).rejects.toThrow(/does not have the content hash/);
  await expect(upload(sha256Of(Buffer.alloc(4 << 20)), Buffer.alloc(1 << 20))).rejects.toThrow(
    /limit of 2097152 bytes/,
  );
  expect(inputFilesIn(join(cluster.folder, 'data'))).toEqual([]);

  const submit = (campaignJson) => connection.unary('Submit', { campaignJson, plugins: plugins.plugins });
  const values = [...Array(101).keys()];
  await expect(submit(JSON.stringify({ model: 'probe', sweep: { load: values, from: values } }))).rejects.toThrow(
    /limit of 10000/,
  );
  await expect(submit(' '.repeat(5 << 20))).rejects.toThrow(/limit of 4194304 bytes/);
  await expect(submit('{')).rejects.toThrow(/not valid JSON/);
  const id = await cluster.submit(tiny('limits'));
  await expect(cluster.client.extend(id, { trials: 0 })).rejects.toThrow(/stop.trials: must be at least 1/);
  await cluster.client.cancel(id);
});

test('the health check follows NATS for workers only', async () => {
  const health = open(HEALTH);
  await expect(health.unary('Check', { service: 'other' })).rejects.toThrow(/no such service/);
  const changes = health.download('Watch', { service: WORKERS });
  expect((await changes.next()).value).toEqual({ status: 'SERVING' });
  await cluster.killNats();
  expect((await changes.next()).value).toEqual({ status: 'NOT_SERVING' });
  expect(await health.unary('Check', { service: '' })).toEqual({ status: 'SERVING' });
  await cluster.startNats();
  expect((await changes.next()).value).toEqual({ status: 'SERVING' });
  await changes.return();
});

test('after an upgrade of its model a running campaign fails, and its results still open', async () => {
  const worker = puppet();
  void worker.serveOn();
  const { id: earlier } = await cluster.ending(await cluster.submit(tiny('earlier')));
  await worker.leave();
  onTestFinished(() => cluster.coordinator.kill());
  const id = await cluster.submit(tiny('upgraded'));
  const before = await cluster.client.list();
  expect((await cluster.coordinator.kill('SIGTERM')).status).toBe(0);
  await cluster.startCoordinator([], { PROBE_VERSION: '2' }).logs('listening');
  const { campaigns } = await cluster.client.list();
  expect(campaigns.slice(0, -1)).toEqual(before.campaigns.slice(0, -1));
  expect(campaigns.at(-1)).toMatchObject({
    id,
    state: 'failed',
    reason: expect.stringMatching(/version 1 of probe.*version 2/),
  });
  await expect(cluster.client.extend(id)).rejects.toThrow(/cannot go on/);
  expect((await cluster.client.results(earlier)).status).toBe('complete');
});
