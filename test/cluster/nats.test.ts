/** NATS as sites run it: clustered, shared, and with limits. NATS_SERVER_BIN tries another version. */
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from 'nats';
import { expect, onTestFinished, test } from 'vitest';
import { startNatsCluster, until } from '../support/cluster.js';
import { InProcessCluster } from '../support/in-process-cluster.js';
import { reservePort } from '../support/ports.js';
import { expectLocalBytes, probeCampaign } from '../support/probe.js';

async function streamsOf(url, context = { onTestFinished }) {
  const nats = await connect({ servers: url.split(',') });
  context.onTestFinished(() => nats.close());
  return (await nats.jetstreamManager({ checkAPI: false })).streams;
}

async function expectToRun(cluster, tag) {
  const campaign = probeCampaign(tag, {}, { stop: { trials: 500 } });
  await expectLocalBytes(cluster, await cluster.submit(campaign), campaign);
}

async function withAccount(jetstream) {
  const cluster = await InProcessCluster.create();
  const file = join(cluster.folder, 'nats.conf');
  writeFileSync(file, `accounts { A { ${jetstream}, users: [{ user: u, password: p }] } }`);
  cluster.nats = (await cluster.startNats(['-c', file])).url.replace('//', '//u:p@');
  cluster.startCoordinator();
  return cluster;
}

test.concurrent('on three servers, the one that holds the queue may die for good', async (context) => {
  const cluster = await InProcessCluster.create(context);
  const { url, servers } = await startNatsCluster(cluster.folder);
  cluster.servers.push(...Object.values(servers).map(({ kill }) => kill));
  cluster.nats = url;
  const coordinator = cluster.startCoordinator({ ackWait: 1 });
  await coordinator.logs('queue ready');
  await cluster.startWorker('worker');
  const streams = await streamsOf(url, context);
  const queue = () => coordinator.entries('queue ready').at(-1).stream;
  // A server that has only just joined the others may not answer.
  const lost = await until(async () => {
    const info = await streams.info(queue()).catch(() => undefined);
    return info?.cluster.leader && info;
  });
  await servers[lost.cluster.leader].kill();
  await expectToRun(cluster, 'after the loss');
  await until(() => queue() !== lost.config.name);
  await expectToRun(cluster, 'on the new queue');
});

test.concurrent('campaigns go on while NATS has no leader, which may be for ever', async (context) => {
  const cluster = await InProcessCluster.create(context);
  const { url, servers } = await startNatsCluster(cluster.folder);
  await Promise.all([servers.n1.kill(), servers.n2.kill()]);
  cluster.servers.push(servers.n0.kill);
  cluster.nats = url;
  cluster.startCoordinator();
  for (const name of ['a', 'b']) await cluster.startWorker(name);
  await expectToRun(cluster, 'no leader');
});

test.concurrent('shards that were queued when NATS died are handed out without it', async (context) => {
  const cluster = await InProcessCluster.start({}, context);
  const campaign = probeCampaign('no NATS', {}, { stop: { trials: 2000 } });
  await cluster.startWorker('worker', { threads: 8, alter: (outcome) => cluster.servers[0]().then(() => outcome) });
  await expectLocalBytes(cluster, await cluster.submit(campaign), campaign);
  expect(await cluster.client.list()).toMatchObject({
    queueReady: false,
    warnings: [expect.stringMatching(/cannot reach NATS/)],
  });
});

test.concurrent('a queue that answers, but that no shard reaches, is replaced', async (context) => {
  const cluster = await InProcessCluster.start({}, context);
  const { stream } = cluster.coordinator.entries('queue ready')[0];
  await (await streamsOf(cluster.nats, context)).update(stream, { subjects: ['elsewhere'] });
  await cluster.startWorker('worker');
  await expectToRun(cluster, 'astray');
  await until(() => cluster.coordinator.entries('queue ready').length > 1);
});

test('a copy of a data folder runs beside its original, and neither leaves a queue behind', async () => {
  const cluster = await InProcessCluster.start();
  const original = cluster.coordinator;
  const [data, listen] = [join(cluster.folder, 'copy'), `127.0.0.1:${await reservePort()}`];
  cpSync(cluster.data, data, { recursive: true });
  const streams = await streamsOf(cluster.nats);
  const [prefix, id] = original.entries('queue ready')[0].stream.split('_');
  // As a killed coordinator leaves it, as the first release named it, and another cluster's.
  const left = [`${prefix}_${id}_0badf00d_1`, `${prefix}_${id}`, `${prefix}_0123456789ab`];
  for (const name of left) await streams.add({ name, storage: 'memory' });
  const copy = cluster.startCoordinator({ data, listen });
  await copy.logs('queue ready');
  await cluster.startWorker('worker');
  await expectToRun(cluster, 'original');
  for (const coordinator of [original, copy]) await streams.info(coordinator.entries('queue ready').at(-1).stream);
  expect(await streams.names().next()).toContain(original.entries('queue ready')[0].stream);
  await Promise.all([original.stop(), copy.stop()]);
  await until(async () => (await streams.names().next()).join() === left[2]);
});

test.each([
  'max_mem: 0, max_file: 1G',
  'max_mem: 64M, max_file: 1G, max_bytes_required: true, max_streams: 1, max_consumers: 1, max_ack_pending: 100',
])('an account with %s will do', async (limits) => {
  const cluster = await withAccount(`jetstream { ${limits} }`);
  await cluster.coordinator.logs('queue ready');
  await cluster.startWorker('worker');
  await expectToRun(cluster, 'limits');
});

test.each([
  ['jetstream { max_mem: 1M, max_file: 1M }', /NATS refuses the queue: insufficient .* one stream of 8 MiB/],
  ['jetstream: disabled', /NATS refuses the queue: JetStream not enabled for account/],
])('an account with %s is named as the cause', async (settings, reason) => {
  const cluster = await withAccount(settings);
  await cluster.coordinator.logs('queue out of reach');
  const { warnings } = await until(async () => {
    const status = await cluster.client.list();
    return !/cannot reach/.test(status.warnings[0]) && status;
  });
  expect(warnings).toEqual([expect.stringMatching(reason)]);
});
