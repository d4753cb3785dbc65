/** What keeps a cluster tidy, and its data safe, over a long life. */
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:http2';
import { join } from 'node:path';
import Database from 'libsql';
import { expect, onTestFinished, test } from 'vitest';
import { Store } from '../../dist/coordinator/store.js';
import { backUp } from '../../dist/runtime/cluster/backup.js';
import { ROOT } from '../support/cli.js';
import { inputFilesIn, until } from '../support/cluster.js';
import { InProcessCluster, skippableClock } from '../support/in-process-cluster.js';
import { expectLocalBytes, probeCampaign } from '../support/probe.js';

const blocks = (tag, count, params = {}) => probeCampaign(tag, params, { sweep: {}, stop: { trials: 64 * count } });
const trialsOf = async (cluster, id) => (await cluster.client.status(id)).trials;

/** A campaign with an input file of 1,000 bytes. */
function withTable(cluster, text, tag = text, count = 2) {
  const [table, content] = [join(cluster.folder, `${text}.bin`), Buffer.alloc(1000, text)];
  writeFileSync(table, content);
  return { campaign: blocks(tag, count, { table }), sha256: createHash('sha256').update(content).digest('hex') };
}

test('a higher priority gets every thread that it can use, also after a restart and an extension', async () => {
  const cluster = await InProcessCluster.start({ audit: 0 });
  const ids = [];
  for (const priority of [-1, 5, undefined]) ids.push(await cluster.submit(blocks(`${priority}`, 2), { priority }));
  await cluster.client.extend(ids[1], { trials: 256 });
  await cluster.coordinator.stop();
  await cluster.startCoordinator({ audit: 0 }).logs('queue ready');
  const worker = await cluster.startWorker('worker');
  await cluster.ending(ids[0]);
  const order = worker.entries('shard started').map(({ campaign }) => ids.indexOf(campaign));
  expect(order).toEqual([1, 1, 1, 1, 1, 2, 2, 2, 0, 0, 0]);
  for (const priority of [1001, 0.5, NaN])
    await expect(cluster.submit(blocks('x', 1), { priority })).rejects.toThrow(/from -1000 to 1000/);
});

test('delete forgets a campaign that has ended, and frees the uploads that no other needs', async () => {
  const cluster = await InProcessCluster.start();
  const [first, second, other] = [withTable(cluster, 'a'), withTable(cluster, 'a', 'again'), withTable(cluster, 'b')];
  const ids = [];
  for (const { campaign } of [first, second, other]) ids.push(await cluster.submit(campaign));
  await expect(cluster.client.delete(ids[0])).rejects.toThrow(/is running; first: faultline cancel/);
  await cluster.startWorker('worker');
  for (const id of ids) await cluster.ending(id);
  expect(await cluster.client.delete(ids[0])).toEqual({ files: 0, bytes: 0 });
  expect(await cluster.client.delete(ids[1])).toEqual({ files: 1, bytes: 1000 });
  expect(inputFilesIn(cluster.data)).toEqual([other.sha256]);
  await expect(cluster.client.delete(ids[1])).rejects.toThrow(/no campaign/);
  await expectLocalBytes(cluster, ids[2], other.campaign);
  await cluster.coordinator.stop();
  const database = new Database(join(cluster.data, 'coordinator.sqlite'));
  onTestFinished(() => database.close());
  for (const table of ['plans', 'segments', 'contributions', 'receipts'])
    expect(database.prepare(`SELECT DISTINCT run FROM ${table}`).raw().all()).toEqual([[ids[2]]]);
});

test("a worker's cache keeps to its size by evicting what was used longest ago, but not what is in use", async () => {
  const cluster = await InProcessCluster.start();
  const worker = await cluster.startWorker('worker', { cacheSize: 2500 });
  const run = async (text, tag) => {
    const { campaign, sha256 } = withTable(cluster, text, tag);
    await expectLocalBytes(cluster, await cluster.submit(campaign), campaign);
    return sha256;
  };
  const [a, , , c] = [await run('a'), await run('b'), await run('a', 'again'), await run('c')];
  expect(readdirSync(join(cluster.folder, 'worker')).sort()).toEqual([a, c].sort());
  await worker.stop();
  await cluster.startWorker('worker', { cacheSize: 1 });
  await run('a', 'too large');
  expect(readdirSync(join(cluster.folder, 'worker'))).toEqual([a]);
});

test('a worker leaves when it has been idle, but not in a long shard, and also with no coordinator to tell', async () => {
  const cluster = await InProcessCluster.start({ ackWait: 3600, audit: 0 });
  const skip = skippableClock();
  const campaign = blocks('idle', 1);
  const id = await cluster.submit(campaign);
  const worker = await cluster.startWorker('worker', {
    exitWhenIdle: 200,
    alter: (outcome, task) =>
      task.kind === 'trials' ? (skip(300), new Promise((resolve) => setTimeout(resolve, 500, outcome))) : outcome,
  });
  await expectLocalBytes(cluster, id, campaign);
  expect(worker.isAlive).toBe(true);
  skip(200);
  await worker.done;
  await cluster.coordinator.stop();
  const alone = cluster.launchWorker('alone', { exitWhenIdle: 0.1 });
  await alone.done;
  expect(alone.entries('idle for too long')).toHaveLength(1);
});

test('work goes on while another program reads the store, and is saved when that ends', async () => {
  const cluster = await InProcessCluster.start();
  const campaign = blocks('reader', 10);
  const id = await cluster.submit(campaign);
  const reader = new Database(join(cluster.data, 'coordinator.sqlite'));
  onTestFinished(() => reader.close());
  reader.exec('BEGIN; SELECT count(*) FROM segments');
  await cluster.startWorker('worker');
  await expectLocalBytes(cluster, id, campaign);
  let isSubmitted = false;
  const submitted = cluster.submit(blocks('next', 1)).then(() => (isSubmitted = true));
  await until(async () => /Another program is reading/.test((await cluster.client.list()).warnings[0]));
  expect(isSubmitted).toBe(false);
  reader.exec('COMMIT');
  await submitted;
  expect((await cluster.client.list()).warnings).toEqual([]);
  const store = new Store(join(cluster.data, 'coordinator.sqlite'));
  onTestFinished(() => store.close());
  expect(store.run(id).loadRecord().reached.trials).toBe(640);
});

test('a coordinator goes on from the backup of a live one, with its input files', async () => {
  const cluster = await InProcessCluster.start();
  const { campaign } = withTable(cluster, 'a', 'backup', 1e9);
  const id = await cluster.submit(campaign);
  await cluster.startWorker('worker', { pace: 10 });
  await until(async () => (await trialsOf(cluster, id)) > 0);
  // This answers once all before it is saved.
  await cluster.submit(blocks('later', 1));
  const data = join(cluster.folder, 'backup');
  expect(await backUp(cluster.data, data)).toEqual({ campaigns: 2, files: 1 });
  await expect(backUp(cluster.data, data)).rejects.toThrow(/is not empty/);
  await expect(backUp(cluster.folder, join(cluster.folder, 'x'))).rejects.toThrow(/not a coordinator's data folder/);
  await Promise.all(cluster.services.map((service) => service.stop()));
  cluster.startCoordinator({ data });
  const stop = { trials: (await trialsOf(cluster, id)) + 1000 };
  expect(stop.trials).toBeGreaterThan(1000);
  await cluster.client.extend(id, stop);
  await cluster.startWorker('fresh');
  await expectLocalBytes(cluster, id, { ...campaign, stop });
});

test.each(['data-folder-0.1.0', 'data-folder-audited'])(
  'the fixture %s opens, with the results that it gave then',
  async (name) => {
    const cluster = await InProcessCluster.create();
    const fixture = join(ROOT, 'test/fixtures', name);
    mkdirSync(cluster.data);
    cpSync(fixture, cluster.data, { recursive: true });
    cluster.nats = (await cluster.startNats()).url;
    cluster.startCoordinator();
    const results = JSON.parse(readFileSync(join(fixture, 'results.json'), 'utf8'));
    expect((await cluster.client.list()).campaigns.map(({ id }) => id)).toEqual(Object.keys(results));
    for (const [id, { status, ...result }] of Object.entries(results)) {
      const now = await cluster.client.results(id);
      // One that was running fails here, since this coordinator lacks its plugin.
      expect(now.status).toBe(status === 'partial' ? 'failed' : status);
      expect(now).toMatchObject(result);
    }
    const [first] = Object.keys(results);
    await cluster.client.delete(first);
  },
);

test('the coordinator lets megabytes of an upload be under way', async () => {
  const cluster = await InProcessCluster.start();
  const session = connect(`http://${cluster.address}`);
  onTestFinished(() => session.destroy());
  const [{ initialWindowSize }] = await once(session, 'remoteSettings');
  expect(initialWindowSize).toBeGreaterThanOrEqual(1 << 20);
  await until(() => session.state.remoteWindowSize >= 1 << 20);
});

test('a submission that resumes a campaign may change its stop, but not even an input file besides', async () => {
  const cluster = await InProcessCluster.start({ audit: 0 });
  await cluster.startWorker('worker');
  const { campaign } = withTable(cluster, 'a');
  const id = await cluster.submit(campaign);
  await cluster.ending(id);
  const longer = { ...campaign, stop: { trials: 256 } };
  expect(await cluster.submit(longer, { resume: id })).toBe(id);
  await expectLocalBytes(cluster, id, longer);
  writeFileSync(campaign.params.table, 'edited');
  await expect(cluster.submit(longer, { resume: id })).rejects.toThrow(/another campaign.*differ in "params"\./);
});
