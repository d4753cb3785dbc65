import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { withServingFlags } from '../../dist/cli/cluster/options.js';
import { Gate } from '../../dist/coordinator/cluster/gate.js';
import { serve } from '../../dist/coordinator/cluster/serve.js';
import { connectCluster } from '../../dist/index.js';
import { createLogger } from '../../dist/shared/log.js';
import { parseAddress } from '../../dist/shared/wire/address.js';
import { Connection } from '../../dist/shared/wire/connection.js';
import { connectNats, natsSettings } from '../../dist/shared/wire/nats.js';
import { HEALTH, WORKERS } from '../../dist/shared/wire/schema.js';
import { TestCluster } from '../support/cluster.js';
import { expectLocalBytes, probeCampaign } from '../support/probe.js';

const TOKEN = 'a-token-for-this-test';
const PASSWORD = 'p@ss/word-for-this-test';

describe('where a coordinator may listen', () => {
  const check =
    (address, token?, insecure = false) =>
    () =>
      new Gate(token, insecure).checkListener(parseAddress(address));

  test.each(['127.0.0.1:1', '127.8.9.10:1', 'localhost:1', '[::1]:1'])('%s is loopback', (address) => {
    expect(check(address)).not.toThrow();
  });

  test.each(['0.0.0.0:1', '[::]:1', '127.0.0.1.example:1'])('%s needs a token or --insecure', (address) => {
    expect(check(address)).toThrow(/FAULTLINE_TOKEN.*--insecure/);
    expect(check(address, '')).toThrow(/FAULTLINE_TOKEN/);
    expect(check(address, TOKEN)).not.toThrow();
    expect(check(address, undefined, true)).not.toThrow();
  });

  test('both listeners are checked before anything is opened', async () => {
    await expect(serve({ listen: '0.0.0.0:0' }, {})).rejects.toThrow(/0.0.0.0:0 would let anyone/);
    await expect(serve({ listen: '127.0.0.1:0', metrics: '[::]:0' }, {})).rejects.toThrow(/would let anyone/);
  });

  test.each([
    ['0', undefined],
    ['false', undefined],
    ['1', true],
  ])('FAULTLINE_INSECURE=%s gives %s', (value, insecure) => {
    vi.stubEnv('FAULTLINE_INSECURE', value);
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(withServingFlags(new Command()).parse([], { from: 'user' }).opts().insecure).toBe(insecure);
  });
});

test('a complaint about a secret does not quote it', () => {
  const quiet = expect.objectContaining({ name: 'InputError', message: expect.not.stringContaining('secret') });
  expect(() => new Gate('secret\n', false)).toThrow(quiet);
  expect(() => natsSettings({ nats: 'http://user:secret@localhost' })).toThrow(quiet);
});

describe('with a token, and TLS and a password for everything', () => {
  let cluster, secure, nats, worker;

  beforeAll(async () => {
    cluster = await TestCluster.create({
      FAULTLINE_TOKEN: TOKEN,
      FAULTLINE_LOG_LEVEL: 'debug',
      FAULTLINE_METRICS: '127.0.0.1:0',
    });
    const [cert, key] = [join(cluster.folder, 'cert.pem'), join(cluster.folder, 'key.pem')];
    const request =
      'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost';
    execFileSync('openssl', [...request.split(' '), '-out', cert, '-keyout', key], { stdio: 'pipe' });
    await cluster.startNats([
      '--user',
      'faultline',
      '--pass',
      PASSWORD,
      '--tlsverify',
      '--tlscert',
      cert,
      '--tlskey',
      key,
      '--tlscacert',
      cert,
    ]);
    secure = { coordinator: cluster.address.replace('127.0.0.1', 'localhost'), tlsCa: cert, token: TOKEN, wait: 150 };
    nats = {
      nats: `tls://faultline:${encodeURIComponent(PASSWORD)}@localhost:${cluster.natsPort}`,
      natsCa: cert,
      natsCert: cert,
      natsKey: key,
    };
    Object.assign(cluster.env, {
      FAULTLINE_COORDINATOR: secure.coordinator,
      FAULTLINE_TLS_CA: cert,
      FAULTLINE_NATS: nats.nats,
      FAULTLINE_NATS_CA: cert,
      FAULTLINE_NATS_CERT: cert,
      FAULTLINE_NATS_KEY: key,
    });
    cluster.startCoordinator(['--tls-cert', cert, '--tls-key', key]);
    worker = cluster.startWorker();
    cluster.client.close();
    cluster.client = await connectCluster(secure);
    await worker.logs('joined');
  });
  afterAll(() => cluster.close());

  test('a campaign runs, and the worker replaces a damaged copy of its input once', async () => {
    const table = join(cluster.folder, 'table.txt');
    writeFileSync(table, 'the real content');
    const cached = join(cluster.folder, 'cache', createHash('sha256').update('the real content').digest('hex'));
    mkdirSync(join(cluster.folder, 'cache'));
    writeFileSync(cached, 'the fake content');
    const campaign = probeCampaign('secure', { table });
    await expectLocalBytes(cluster, await cluster.submit(campaign), campaign);
    expect(readFileSync(cached, 'utf8')).toBe('the real content');
    expect(worker.entries('input fetched')).toHaveLength(1);
  });

  test.each([
    [{ token: '' }, /refused the token/],
    [{ token: `${TOKEN}x` }, /refused the token/],
    [{ tlsCa: undefined, wait: 0.1 }, /cannot reach the coordinator/],
    [{ tlsCa: undefined, tls: true, wait: 0.1 }, /cannot reach the coordinator/],
  ])('a client with %j is kept out', async (change, reason) => {
    const client = await connectCluster({ ...secure, ...change });
    onTestFinished(() => client.close());
    await expect(client.list()).rejects.toThrow(reason);
  });

  test("the workers' service and the metrics need the token, and the health check does not", async () => {
    const [workers, health] = [WORKERS, HEALTH].map((service) => new Connection(service, { ...secure, token: '' }));
    onTestFinished(() => [workers, health].forEach((connection) => connection.close()));
    await expect(workers.download('FetchInput', { sha256: '' }).next()).rejects.toThrow(/refused the token/);
    expect(await health.unary('Check', { service: '' })).toEqual({ status: 'SERVING' });
    expect(await cluster.metrics()).toEqual({});
    expect(await cluster.metrics({ authorization: `Bearer ${TOKEN}` })).toMatchObject({ faultline_threads: 1 });
  });

  test('a wrong password or authority for NATS is an error, not an endless wait', async () => {
    const attempt = (change) =>
      connectNats(natsSettings({ ...nats, ...change }), createLogger('silent'), new AbortController().signal);
    await expect(attempt({ nats: nats.nats.replace('word', 'ward') })).rejects.toThrow(/Authorization Violation/);
    await expect(attempt({ natsCa: undefined })).rejects.toThrow(/certificate/);
  });

  test('a worker with the wrong token ends with the reason, and no log holds a secret', async () => {
    expect(await cluster.startWorker({ FAULTLINE_TOKEN: 'wrong' }).done).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('refused the token'),
    });
    for (const { stderr } of cluster.processes) expect(stderr).not.toContain('for-this-test');
  });
});
