// A cluster of real processes on three NATS servers, and everything that can go wrong with it.
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import Database from 'libsql';
import { connect } from 'nats';
import { backUp } from '../dist/runtime/cluster/backup.js';
import { describeBuild } from '../dist/runtime/cluster/build.js';
import { loadPlugins } from '../dist/runtime/plugins/load.js';
import { PROBE, startNatsCluster, TestCluster, until } from '../test/support/cluster.js';

// Bundled, since loading its files one by one would cost more than the rest of a schedule. It finds proto/ from here.
const PROCESS = fileURLToPath(new URL(`../dist/bench/cluster/process-${process.pid}.js`, import.meta.url));
await build({
  entryPoints: [fileURLToPath(new URL('cluster-process.js', import.meta.url))],
  outfile: PROCESS,
  ...{ bundle: true, format: 'esm', platform: 'node', external: ['libsql', 'esbuild'], logLevel: 'error' },
  banner: {
    js: "import { createRequire as requirer } from 'node:module'; const require = requirer(import.meta.url), __dirname = '.';",
  },
});
process.on('exit', () => rmSync(PROCESS, { force: true }));
const plugins = await loadPlugins([PROBE]);
const SETUP = {
  build: await describeBuild(plugins),
  bundles: plugins.bundles,
  ackWait: 1,
  shardTime: 0.05,
  audit: 0.01,
};
/** For a clustered NATS to elect a leader. */
const ELECTION_SECONDS = 20;
const WORKERS = 3;
/** Longer than gRPC and NATS wait for a silent peer. */
const LONG_FREEZE_SECONDS = 13;

export class FaultyCluster {
  workers = [];
  /** What undoes the faults of the schedule under way. */
  cures = [];

  /** How often NATS, all by itself, was left with no leader. */
  leaderless = 0;

  /** `node` and `nats` are programs. */
  static async start({ node = process.execPath, nats } = {}) {
    const faulty = new FaultyCluster();
    const cluster = (faulty.cluster = Object.assign(await TestCluster.create(), { node }));
    writeFileSync(join(cluster.folder, 'setup.json'), JSON.stringify(SETUP));
    ({ url: faulty.url, servers: faulty.servers } = await startNatsCluster(cluster.folder, nats));
    cluster.env.FAULTLINE_NATS = faulty.url;
    // Belongs to nobody, and so is the wrong one for any worker.
    await cluster.startNats();
    cluster.coordinator = faulty.startCoordinator();
    // The first worker is never started again, and so is the whole command.
    faulty.workers.push(cluster.startWorker());
    while (faulty.workers.length < WORKERS) faulty.workers.push(faulty.startWorker());
    return faulty;
  }

  startWorker(env) {
    const name = `worker-${this.cluster.processes.length}`;
    return Object.assign(this.cluster.spawn([this.cluster.node, PROCESS, 'worker', name, 'setup.json'], env), { name });
  }

  startCoordinator(data = this.cluster.env.FAULTLINE_DATA, env) {
    return this.cluster.spawn([this.cluster.node, PROCESS, 'coordinator', data, 'setup.json'], env);
  }

  /** Those that ended with no signal from here. */
  get endedUnasked() {
    return this.cluster.processes.filter((started) => !started.isAlive && !started.wasAsked);
  }

  stop(started, signal) {
    started.wasAsked = true;
    started.child.kill('SIGCONT');
    return started.kill(signal);
  }

  async replace(index, signal) {
    await this.stop(this.workers[index], signal);
    this.workers[index] = this.startWorker();
  }

  /** Undoes `seconds` later, while the schedule goes on. */
  lasting(seconds, undo) {
    const undone = setTimeout(1000 * seconds).then(undo);
    this.cures.push(() => undone);
  }

  freeze({ child }, seconds) {
    child.kill('SIGSTOP');
    this.lasting(seconds, () => child.kill('SIGCONT'));
  }

  /** Until the schedule ends. The first worker is never sick or killed, since a campaign needs one that is sound. */
  sicken(order, random) {
    this.cures.push(this.cluster.hook(order, this.workers[1 + random.below(WORKERS - 1)].child.pid));
  }

  async usingQueue(use) {
    if (this.cluster.coordinator.entries('queue ready').length === 0) await this.awaitQueue();
    const queue = await this.cluster.coordinator
      .logs('queue ready')
      .then(() => this.cluster.coordinator.entries('queue ready').at(-1));
    const nats = await connect({ servers: this.url.split(',') });
    try {
      return await use(nats, queue);
    } finally {
      await nats.close();
    }
  }

  /** About one fresh cluster of NATS 2.10.27 in 30 elects no leader. Only then is it helped; the coordinator never is. */
  async awaitQueue() {
    for (
      let since = Date.now();
      !(await this.cluster.client.list().catch(() => undefined))?.queueReady;
      await setTimeout(200)
    ) {
      if (Date.now() - since < 1000 * ELECTION_SECONDS) continue;
      const nats = await connect({ servers: this.url.split(',') });
      const hasLeader = await nats.jetstreamManager().then(Boolean, () => false);
      await nats.close();
      for (const server of hasLeader ? [] : Object.values(this.servers)) await server.kill().then(server.start);
      if (!hasLeader) this.leaderless++;
      since = Date.now();
    }
  }

  async cure() {
    for (const cure of this.cures.splice(0)) await cure();
    await this.awaitQueue();
    const { workers } = await this.cluster.client.list();
    for (const [index, { name }] of this.workers.entries())
      if (workers.some((worker) => worker.name === name && worker.health === 'shut out')) await this.replace(index);
  }

  async close() {
    await this.cluster.close();
    await Promise.all(Object.values(this.servers).map((server) => server.kill()));
  }
}

export const FAULTS = {
  'a worker is killed': (faulty, random) => faulty.replace(1 + random.below(WORKERS - 1), 'SIGKILL'),
  'a worker is told to leave': (faulty, random) => faulty.replace(1 + random.below(WORKERS - 1), 'SIGTERM'),
  'a worker freezes': (faulty, random) =>
    faulty.freeze(faulty.workers[random.below(WORKERS)], random.below(5) ? 3 * random.uniform() : LONG_FREEZE_SECONDS),
  'a worker throws': (faulty, random) => faulty.sicken('throw', random),
  'a worker hangs': (faulty, random) => faulty.sicken('hold', random),
  'a worker miscomputes': (faulty, random) => faulty.sicken('skew', random),
  'a worker is on the wrong NATS': async (faulty) => {
    const stray = faulty.startWorker({ FAULTLINE_NATS: faulty.cluster.nats });
    faulty.cures.push(() => faulty.stop(stray));
    await stray.logs('joined');
  },
  'the coordinator freezes': (faulty, random) => faulty.freeze(faulty.cluster.coordinator, 3 * random.uniform()),
  'the coordinator is killed': async (faulty) => {
    await faulty.stop(faulty.cluster.coordinator);
    faulty.cluster.coordinator = faulty.startCoordinator();
    await faulty.cluster.coordinator.logs('listening');
  },
  'a program reads the store': (faulty, random) => {
    const reader = new Database(join(faulty.cluster.env.FAULTLINE_DATA, 'coordinator.sqlite'));
    reader.exec('PRAGMA busy_timeout = 20000; BEGIN; SELECT count(*) FROM segments');
    faulty.lasting(4 * random.uniform(), () => (reader.exec('COMMIT'), reader.close()));
  },
  'a copy of the data folder is started': async (faulty) => {
    const { cluster } = faulty;
    const data = join(cluster.folder, `copy-${cluster.processes.length}`);
    await backUp(cluster.env.FAULTLINE_DATA, data);
    cpSync(join(cluster.env.FAULTLINE_DATA, 'cluster-id'), join(data, 'cluster-id'));
    const copy = faulty.startCoordinator(data, { FAULTLINE_LISTEN: '127.0.0.1:0' });
    faulty.cures.push(() => faulty.stop(copy));
    await copy.logs('listening');
    await until(() => ['queue ready', 'queue out of reach'].some((message) => copy.entries(message).length > 0));
  },
  'a shard is lost': (faulty) =>
    faulty.usingQueue(async (nats, { stream, consumer }) => {
      const pull = `$JS.API.CONSUMER.MSG.NEXT.${stream}.${consumer}`;
      const taken = await nats
        .request(pull, JSON.stringify({ batch: 1, expires: 2e9 }), { timeout: 2500 })
        .catch(() => undefined);
      taken?.respond('+ACK');
      await nats.flush();
    }),
  "the queue's NATS server is killed": (faulty) =>
    faulty.usingQueue(async (nats, { stream }) => {
      const { streams } = await nats.jetstreamManager({ checkAPI: false });
      const info = await streams.info(stream).catch(() => undefined);
      const server = faulty.servers[info?.cluster.leader ?? 'n0'];
      faulty.cures.push(server.start);
      await server.kill();
    }),
  'all NATS servers are wiped': async (faulty) => {
    for (const server of Object.values(faulty.servers)) await server.kill({ wipe: true });
    for (const server of Object.values(faulty.servers)) await server.start();
  },
};
