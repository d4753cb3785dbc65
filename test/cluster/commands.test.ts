/** The commands, as a user types them, against `faultline cluster`. */
import { once } from 'node:events';
import { connect } from 'node:net';
import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { CampaignRun } from '../../dist/coordinator/campaign-run.js';
import { RunFolder } from '../../dist/runtime/folder/run-folder.js';
import { readRun } from '../../dist/runtime/folder/stored-run.js';
import { PROBE, TestCluster, until } from '../support/cluster.js';
import { expectLocalBytes, localResult, probeCampaign } from '../support/probe.js';

let cluster, all, natsSettings;

beforeAll(async () => {
  cluster = await TestCluster.create();
  natsSettings = await cluster.leaveNatsToCommand();
});
beforeEach(async () => {
  if (!all?.isAlive) all = cluster.start(['cluster', '--workers', 1], natsSettings);
  await all.logs('joined');
});
afterAll(() => cluster.close());

async function succeeds(...args) {
  const { status, stdout, stderr } = await cluster.run(args);
  expect(status, stderr).toBe(0);
  return stdout;
}

test('submit, watch and extend give the bytes of a local run of a built-in model', async () => {
  const campaign = { model: 'dram-field', schemes: [{ name: 'secded', code: 'secded-72' }], stop: { trials: 1 } };
  writeFileSync(join(cluster.folder, 'dram.json'), JSON.stringify(campaign));
  const printed = await succeeds('submit', 'dram.json', '--trials', 5001, '--set', 'params.years=5');
  expect(printed).toMatch(/^\w+\n$/);
  const id = printed.trim();
  await cluster.ending(id);
  await succeeds('extend', id, '--trials', 20_000);
  const local = await succeeds(
    'run',
    'dram.json',
    '--trials',
    20_000,
    '--set',
    'params.years=5',
    '--plugin',
    PROBE,
    '--format',
    'json',
  );
  expect(await succeeds('watch', id, '--format', 'json')).toBe(local);
  const status = await succeeds('status');
  expect(status).toMatch(new RegExp(`${id} +dram-field +dram-field +complete +1/1 +20,000\n`));
  expect(status).toMatch(
    new RegExp(`\nworker +threads +shards +oldest +version +health\n.* on Node ${process.versions.node} +healthy`),
  );
  expect(await cluster.run(['backup', 'saved'])).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^Copied \d+ campaign/),
  });
  // Any other campaign would keep the plugin's upload in use.
  for (const other of (await cluster.client.list()).campaigns)
    if (other.id !== id) await cluster.client.delete(other.id);
  expect(await cluster.run(['delete', id])).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(`^campaign ${id} is deleted, with 1 unused upload`),
  });
});

test('cluster serves the web page unasked, and says where', async () => {
  const { page } = await all.logs('listening');
  expect(page).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect(await (await fetch(page)).text()).toContain('of 1 workers healthy');
});

test('a question has the bytes of a local run, and its run opens locally', async () => {
  const question = {
    choose: { among: { margin: [0.3, 0.5] }, minimize: 'failure' },
    uncertain: { load: { uniform: [1, 2] }, draws: 32 },
    stop: { maxTrials: 100 },
  };
  writeFileSync(join(cluster.folder, 'question.json'), JSON.stringify({ model: 'probe', ...question }));
  const id = (await succeeds('submit', 'question.json')).trim();
  const local = await succeeds('run', 'question.json', '--threads', 1, '--plugin', PROBE, '--format', 'json');
  expect(await succeeds('watch', id, '--format', 'json')).toBe(local);
  await succeeds('results', id, '--out', id);
  expect(JSON.stringify((await readRun(join(cluster.folder, id))).result())).toBe(JSON.stringify(JSON.parse(local)));
});

test('a cancelled campaign with an input file goes on locally from results --out, and on the cluster by extend', async () => {
  const table = join(cluster.folder, 'inputs', 'table.bin');
  mkdirSync(join(cluster.folder, 'inputs'));
  const content = Buffer.alloc(2_500_000, 'more than one chunk');
  writeFileSync(table, content);
  const campaign = probeCampaign('inputs', { table });
  const expected = await localResult(campaign);
  const release = cluster.hook('hold', 'inputs');
  const id = await cluster.submit(campaign);
  rmSync(table);
  await until(async () => (await cluster.client.status(id)).trials > 0);
  await succeeds('cancel', id);
  release();
  expect(await cluster.run(['watch', id])).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('was cancelled'),
  });

  const partial = JSON.parse(await succeeds('results', id, '--out', 'copy', '--format', 'json'));
  expect(partial.status).toBe('cancelled');
  expect(readdirSync(join(cluster.folder, 'copy/inputs'))).toEqual([expected.inputs[0].sha256]);
  expect(await succeeds('resume', 'copy', '--no-report', '--plugin', PROBE, '--format', 'json')).toBe(
    `${JSON.stringify(expected, null, 2)}\n`,
  );

  writeFileSync(table, content);
  await cluster.client.extend(id);
  await expectLocalBytes(cluster, id, campaign);
});

test('a downloaded folder holds every trial, and takes no other campaign', async () => {
  const finished = async (tag) =>
    cluster.ending(await cluster.submit(probeCampaign(tag, {}, { stop: { trials: 300 } })));
  const [first, second] = [await finished('first'), await finished('second')];
  const out = join(cluster.folder, 'whole');
  await cluster.client.download(first.id, out);
  const folder = new RunFolder(out, 'read');
  expect(JSON.stringify(new CampaignRun(folder.record().job, folder.store).result())).toBe(
    JSON.stringify(await cluster.client.results(first.id)),
  );
  folder.close();
  await expect(cluster.client.download(second.id, out)).rejects.toThrow(/holds another campaign/);
});

test('an unknown campaign, and a second coordinator on the same folder, are bad input', async () => {
  await expect(cluster.client.results('nope')).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining('no campaign "nope"'),
  });
  expect(await cluster.run(['coordinator', '--listen', '127.0.0.1:0'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('in use by another'),
  });
});

test('cluster replaces a killed worker, and takes its processes with it when it stops', async () => {
  const { childPid: killed } = await all.logs('process started', { process: 'worker 1' });
  process.kill(killed, 'SIGKILL');
  await until(() => all.entries('joined').some(({ pid }) => pid !== killed));
  expect((await all.kill('SIGTERM')).status).toBe(0);
  for (const { childPid } of all.entries('process started')) expect(() => process.kill(childPid, 0)).toThrow(/ESRCH/);
  expect(await cluster.run(['status', '--wait', 0.1])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('cannot reach the coordinator'),
  });
});

test('cluster leaves no NATS behind, even when it is killed', async () => {
  const settings = natsSettings.NATS_SERVER_BIN && readFileSync(join(cluster.folder, 'data/nats.conf'), 'utf8');
  const isListening = () => {
    const socket = connect(Number(/127.0.0.1:(\d+)/.exec(settings)[1]), '127.0.0.1');
    return once(socket, 'connect').then(
      () => (socket.destroy(), true),
      () => false,
    );
  };
  if (settings) expect(await isListening()).toBe(true);
  // This waits until no child of it holds its standard error either.
  await all.kill();
  if (settings) await until(async () => !(await isListening()));
});
