// Everything runs on loopback under default settings. These are wall-clock figures: they need a quiet machine.
// `node bench/cluster.bench.js PART...` runs only some of: efficiency, throughput, batches, recovery, failover, upload.
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createConnection, createServer } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { connect } from 'nats';
import { Connection } from '../dist/shared/wire/connection.js';
import { CAMPAIGNS } from '../dist/shared/wire/schema.js';
import { PROBE, startNatsCluster, TestCluster, until } from '../test/support/cluster.js';
import { dramCampaign } from './cluster-campaign.js';
import { median, report, runCli } from './harness.js';

const SIMULATOR = fileURLToPath(new URL('cluster-simulated-workers.js', import.meta.url));
const COLLECTOR = new URL('collect-on-signal.js', import.meta.url).href;
const SIMULATOR_SECONDS = 300;
const WARM_UP_SHARDS = 20_000;
const MEASURED_SHARDS = 50_000;
/** A scrape counts every open socket, so it is not free with 1,000 workers. */
const SCRAPE_MILLISECONDS = 2000;
const SAVE_MILLISECONDS = 2500;
const FAILOVERS = 5;
const UPLOADS = 10;
const REJOIN_MILLISECONDS = 3000;
const COMMITTED = 'faultline_shards_total{outcome="committed"}';

async function secondsOf(work) {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

async function startWorkers(cluster, count) {
  const workers = Array.from({ length: count }, () => cluster.startWorker());
  await Promise.all(workers.map((worker) => worker.logs('joined')));
  return workers;
}

/** From submission to the result in hand, against the whole `run` command, in alternating pairs. */
async function efficiency(cluster) {
  const campaign = dramCampaign(30e6);
  const workers = await startWorkers(cluster, 2);
  const pids = [...[...workers, cluster.coordinator].map(({ child }) => child.pid), cluster.killNats.pid];
  const cpuSeconds = () => pids.reduce((total, pid) => total + cpuSecondsOf(pid), 0);
  const pairs = [];
  while (pairs.length < 5) {
    const local = runCli(campaign, { threads: 2, args: ['--plugin', PROBE] });
    const cpuBefore = cpuSeconds();
    const wall = await secondsOf(async () => {
      const { id } = await cluster.ending(await cluster.submit(campaign));
      if (JSON.stringify(await cluster.client.results(id)) !== JSON.stringify(local.result))
        throw new Error('the cluster and the local run gave different results');
    });
    pairs.push({
      seconds: local.wall,
      wall: (100 * local.wall) / wall,
      cpu: (100 * local.cpu) / (cpuSeconds() - cpuBefore),
    });
  }
  report('local run on two threads', median(pairs.map(({ seconds }) => seconds)), 's');
  report('speed of two one-thread workers against it, median of five', median(pairs.map(({ wall }) => wall)), '%', {
    atLeast: 90,
  });
  if (cpuSeconds()) report('  by CPU time, coordinator and NATS included', median(pairs.map(({ cpu }) => cpu)), '%');
}

async function throughput(cluster, workers = 1000, threads = 1) {
  const simulator = cluster.spawn([process.execPath, SIMULATOR, workers, SIMULATOR_SECONDS, threads]);
  await until(async () => (await cluster.metrics()).faultline_workers === workers);
  await cluster.submit(dramCampaign(1e12));
  await figuresAt(cluster, WARM_UP_SHARDS);
  const early = await memoryAtRest(cluster, simulator);
  const first = await figuresAt(cluster, 0);
  const last = await figuresAt(cluster, first[COMMITTED] + MEASURED_SHARDS);
  const late = await memoryAtRest(cluster, simulator);
  const change = (name) => last[name] - first[name];
  const shards = change(COMMITTED);
  report(`simulated ${threads}-thread workers at the end`, last.faultline_workers, 'workers', { atLeast: workers });
  report('shards committed', shards / change('time'), 'a second', { atLeast: 1000 });
  report("  per second of the coordinator's CPU", shards / change('process_cpu_seconds_total'), 'shards', {
    atLeast: 10_000,
  });
  if (last.natsCpu) report("  per second of NATS's CPU", shards / change('natsCpu'), 'shards');
  report('  time spent saving', (100 * change('faultline_save_seconds_sum')) / change('time'), '%');
  report("coordinator's resident memory", late.rss / 1e6, 'MB');
  report('  in use after a full collection', late.live / 1e6, 'MB');
  report(`  its growth over ${shards} shards`, 100 * (late.live / early.live - 1), '%', { atMost: 10 });
}

/** The coordinator's figures, once it has committed this many shards. */
async function figuresAt(cluster, shards) {
  for (; ; await setTimeout(SCRAPE_MILLISECONDS)) {
    const metrics = await cluster.metrics();
    if (metrics.faultline_workers === 0) throw new Error('the simulated workers have gone');
    if (metrics[COMMITTED] >= shards)
      return { ...metrics, natsCpu: cpuSecondsOf(cluster.killNats.pid), time: performance.now() / 1000 };
  }
}

/** The workers are paused until after a save, since the answers that wait for one come and go by the megabyte. */
async function memoryAtRest({ coordinator }, simulator) {
  simulator.child.kill('SIGSTOP');
  await setTimeout(SAVE_MILLISECONDS);
  const before = coordinator.entries('collected').length;
  coordinator.child.kill('SIGUSR2');
  const memory = await until(() => coordinator.entries('collected')[before]);
  simulator.child.kill('SIGCONT');
  return memory;
}

/** Undefined where there is no /proc. */
function cpuSecondsOf(pid) {
  const file = `/proc/${pid}/stat`;
  if (!existsSync(file)) return undefined;
  const [user, system] = readFileSync(file, 'utf8').split(' ').slice(13, 15).map(Number);
  return (user + system) / 100;
}

/** From the loss, in mid-shard, to the end of a campaign that needs that shard and then a few more. */
async function recovery(cluster) {
  let workers = await startWorkers(cluster, 2);
  const losses = {
    'a killed worker': (holder) => holder.kill(),
    'a frozen worker': (holder) => holder.child.kill('SIGSTOP'),
    'a killed coordinator, started again at once': () =>
      cluster.coordinator.kill().then(() => cluster.startCoordinator()),
    'NATS, started again at once with no storage': () => cluster.restartNats({ wipe: true }),
  };
  for (const [index, [name, strike]] of Object.entries(losses).entries()) {
    const tag = `loss-${index}`;
    const release = cluster.hook('hold', tag);
    const id = await cluster.submit({ model: 'probe', params: { tag, from: 1 }, stop: { trials: 2000 } });
    const holder = await until(() => workers.find((worker) => cluster.isHeld(worker, tag)));
    const seconds = await secondsOf(async () => {
      await strike(holder);
      release();
      const { state, reason } = await cluster.ending(id);
      if (state !== 'complete') throw new Error(reason);
    });
    report(`recovery from ${name}`, seconds, 's', { atMost: 15 });
    holder.child.kill('SIGCONT');
    if ('status' in holder)
      workers = [...workers.filter((worker) => worker !== holder), ...(await startWorkers(cluster, 1))];
  }
}

/** From the loss of the server that holds the queue, to the end of a campaign that is submitted then. */
async function failover(cluster) {
  const { url, servers } = await startNatsCluster(cluster.folder);
  const nats = await connect({ servers: url.split(','), maxReconnectAttempts: -1 });
  try {
    await cluster.coordinator.kill();
    cluster.env.FAULTLINE_NATS = url;
    const coordinator = cluster.startCoordinator();
    await startWorkers(cluster, 1);
    const { streams } = await nats.jetstreamManager({ checkAPI: false });
    const holder = () => streams.info(coordinator.entries('queue ready').at(-1)?.stream).catch(() => undefined);
    const losses = {
      death: [(server) => server.kill(), (server) => server.start()],
      freezing: [(server) => server.signal('SIGSTOP'), (server) => server.signal('SIGCONT')],
    };
    for (const [name, [strike, undo]] of Object.entries(losses)) {
      const times = [];
      while (times.length < FAILOVERS) {
        const server = servers[(await until(holder)).cluster.leader];
        const seconds = await secondsOf(async () => {
          await strike(server);
          await cluster.ending(await cluster.submit({ model: 'probe', stop: { trials: 500 } }));
        });
        times.push(seconds);
        await undo(server);
        await setTimeout(REJOIN_MILLISECONDS);
      }
      report(`recovery from the ${name} of the queue's NATS server, fastest of ${FAILOVERS}`, Math.min(...times), 's');
      report('  slowest', Math.max(...times), 's', { atMost: 15 });
    }
  } finally {
    await nats.close();
    await Promise.all(Object.values(servers).map((server) => server.kill()));
  }
}

/** Through a relay that holds every byte for half of a 30 ms round trip. */
async function upload(cluster) {
  const relay = createServer((near) => {
    const far = createConnection(Number(cluster.address.split(':')[1]), '127.0.0.1');
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      from.setNoDelay().on('data', (data) => void setTimeout(15).then(() => to.write(data)));
      from.on('error', () => undefined).on('close', () => to.destroy());
    }
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  const connection = new Connection(CAMPAIGNS, { coordinator: `127.0.0.1:${relay.address().port}` });
  const parts = Array.from({ length: 32 }, () => ({ data: randomBytes(1 << 20) }));
  const sha256 = parts.reduce((hash, { data }) => hash.update(data), createHash('sha256')).digest('hex');
  const send = () => connection.upload('Upload', [{ sha256 }, ...parts]);
  const megabytes = (parts.length << 20) / 1e6;
  const pids = { coordinator: cluster.coordinator.child.pid, 'client and the relay': process.pid };
  const before = Object.values(pids).map(cpuSecondsOf);
  const rates = [];
  while (rates.length < UPLOADS) rates.push(megabytes / (await secondsOf(send)));
  report(`upload over a 30 ms round trip, slowest of ${UPLOADS}`, Math.min(...rates), 'MB/s', { atLeast: 8 });
  report('  fastest', Math.max(...rates), 'MB/s');
  // On a busy machine these set the limit, and not the window.
  for (const [index, [name, pid]] of Object.entries(pids).entries())
    if (before[index])
      report(`  per CPU-second of the ${name}`, (UPLOADS * megabytes) / (cpuSecondsOf(pid) - before[index]), 'MB');
  connection.close();
  relay.close();
}

const batches = (cluster) => throughput(cluster, 32, 32);
const chosen = process.argv.slice(2);
for (const [name, part] of Object.entries({ efficiency, throughput, batches, recovery, failover, upload })) {
  if (chosen.length > 0 && !chosen.includes(name)) continue;
  const cluster = await TestCluster.create({ FAULTLINE_METRICS: '127.0.0.1:0' });
  try {
    await cluster.startNats();
    await cluster.startCoordinator([], { NODE_OPTIONS: `--import=${COLLECTOR}` }).logs('queue ready');
    await part(cluster);
  } finally {
    await cluster.close();
  }
}
