import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { connect, constants, createServer } from 'node:http2';
import { createConnection } from 'node:net';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { readableLog } from '../../dist/cli/cluster/readable-log.js';
import { Peers } from '../../dist/coordinator/cluster/peers.js';
import { Connection, Unreachable } from '../../dist/shared/wire/connection.js';
import { tallyFromWire, tallyToWire } from '../../dist/shared/wire/convert.js';
import { CAMPAIGNS, codecOf } from '../../dist/shared/wire/schema.js';
import { ROOT } from '../support/cli.js';
import { until } from '../support/cluster.js';
import { provideNats, SOURCES } from '../support/nats-server.js';

const node = (...args) => execFileSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8' });

test('the generated types are those of proto/', () => {
  expect(() => node('scripts/generate-wire.js', '--check')).not.toThrow();
});

test('a tally crosses the wire bit for bit, with trial numbers up to 2^53', () => {
  const codec = codecOf('Tally');
  const tallies = fc.record(
    {
      trials: fc.maxSafeNat(),
      layers: fc.array(fc.float64Array({ noNaN: true })),
      failures: fc.array(fc.array(fc.maxSafeNat())),
    },
    { noNullPrototype: true },
  );
  const property = fc.property(tallies, (tally) => {
    expect(tallyFromWire(codec.decode(codec.encode(tallyToWire(tally))))).toEqual(tally);
  });
  fc.assert(property, { seed: 1 });
});

test('cells that come one by one, as protobuf allows, are read like packed ones', () => {
  // Field 2, of 18 bytes: twice field 1, as a double.
  const bytes = Buffer.from('121209000000000000f83f0900000000000000c0', 'hex');
  expect(codecOf('Tally').decode(bytes).layers).toEqual([{ cells: Float64Array.of(1.5, -2) }]);
});

test('a peer that goes quiet is pinged, and cut off only if it does not answer', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  const peers = new Peers(8000);
  const server = createServer().on('session', (session) => peers.add(session));
  onTestFinished(() => void (peers.close(), server.close(), vi.useRealTimers()));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  const frozen = createConnection(port, '127.0.0.1').on('error', () => undefined);
  const [silent] = await once(server, 'session');
  const idle = connect(`http://127.0.0.1:${port}`);
  onTestFinished(() => void (idle.destroy(), frozen.destroy()));
  const [[answering]] = await Promise.all([once(server, 'session'), once(idle, 'localSettings')]);
  let pings = 0;
  idle.on('ping', () => pings++);
  const ping = vi.spyOn(answering, 'ping');
  for (let seconds = 3; seconds <= 30; seconds += 3) {
    const [bytes, sent] = [answering.socket.bytesRead, ping.mock.calls.length];
    vi.advanceTimersByTime(3000);
    expect(silent.destroyed).toBe(seconds > 8);
    if (ping.mock.calls.length > sent) await until(() => answering.socket.bytesRead > bytes);
  }
  expect(answering.destroyed).toBe(false);
  expect(pings).toBeGreaterThan(2);
});

test('a call that was refused unread is made again, and one that may have been read is not', async () => {
  const resets = [];
  const server = createServer().on('stream', (stream) => {
    stream.on('error', () => undefined);
    if (resets.length > 0) return stream.close(resets.shift());
    stream.respond({ 'content-type': 'application/grpc' }, { waitForTrailers: true });
    // Five zeros frame an empty message.
    stream.on('wantTrailers', () => stream.sendTrailers({ 'grpc-status': '0' })).end(Buffer.alloc(5));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const connection = new Connection(CAMPAIGNS, { coordinator: `127.0.0.1:${server.address().port}` });
  onTestFinished(() => void (connection.close(), server.close()));
  for (const call of [() => connection.unary('Submit', {}), () => connection.download('Watch', {}).next()]) {
    resets.push(constants.NGHTTP2_REFUSED_STREAM);
    await expect(call()).resolves.toBeDefined();
    resets.push(constants.NGHTTP2_CANCEL);
    await expect(call()).rejects.toThrow(Unreachable);
    resets.push(...Array(3).fill(constants.NGHTTP2_REFUSED_STREAM));
    await expect(call()).rejects.toThrow('Stream refused');
  }
});

test('importing the library loads neither gRPC nor NATS', () => {
  const script = `import('./dist/index.js').then(() => console.log(Object.keys(require.cache).join()))`;
  const loaded = node('-e', script);
  expect(loaded).toContain('node_modules');
  expect(loaded).not.toMatch(/grpc-js|protobufjs|node_modules.nats/);
});

test('with no NATS server to be had, the tests fail and say what to install', async () => {
  vi.stubEnv('NATS_SERVER_BIN', '');
  onTestFinished(() => void vi.unstubAllEnvs());
  await expect(provideNats({ installed: () => SOURCES.installed([]) })).rejects.toThrow(
    /apt-get install nats-server.*none is on the PATH/s,
  );
});

test("at a terminal, the cluster's log is a few sentences, and a worker's name cannot move the cursor", () => {
  let text = '';
  const logger = readableLog({ write: (line) => (text += line) });
  logger.info({ address: '127.0.0.1:9000' }, 'listening');
  logger.info({ stream: 'FAULTLINE' }, 'queue ready');
  logger.info({ worker: 'a\x1b[2J', threads: 1 }, 'worker joined');
  logger.warn({ worker: 'b', reason: 'EIO' }, 'shard failed');
  expect(text.trimEnd().split('\n')).toEqual([
    expect.stringContaining('at 127.0.0.1:9000'),
    expect.stringContaining('faultline submit FILE --coordinator 127.0.0.1:9000'),
    expect.stringMatching(/^Worker a.* joined, with 1 thread\.$/),
    'Warning: shard failed (b): EIO',
  ]);
  expect(text).not.toContain('\x1b');
});
