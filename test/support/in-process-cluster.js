/** The real coordinator and workers on this thread, over real gRPC and a real NATS. It starts at almost no cost. */
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { pino } from 'pino';
import { onTestFinished } from 'vitest';
import { serve } from '../../dist/coordinator/cluster/serve.js';
import { describeBuild } from '../../dist/runtime/cluster/build.js';
import { connectCluster } from '../../dist/runtime/cluster/connect.js';
import { LocalFiles } from '../../dist/runtime/local/local-files.js';
import { loadPlugins } from '../../dist/runtime/plugins/load.js';
import { Connection } from '../../dist/shared/wire/connection.js';
import { WORKERS } from '../../dist/shared/wire/schema.js';
import { work } from '../../dist/worker/cluster/work.js';
import { TaskRunner } from '../../dist/worker/task-runner.js';
import { analystOf } from '../../dist/runtime/cluster/analysis.js';
import { PROBE, until } from './cluster.js';
import { provideNats } from './nats-server.js';
import { reservePort } from './ports.js';

const plugins = await loadPlugins([PROBE]);
const build = await describeBuild(plugins);

/** A service that runs until `stop`, with its log. */
function started(run) {
  const [log, stopper] = [[], new AbortController()];
  const logger = pino({ level: 'debug' }, { write: (line) => log.push(JSON.parse(line)) });
  const done = run({ logger, signal: stopper.signal, build });
  const entries = (msg, fields = {}) =>
    log.filter((entry) => Object.entries({ msg, ...fields }).every(([key, value]) => entry[key] === value));
  const service = { done, entries, isAlive: true, stop: () => (stopper.abort(), done) };
  service.logs = (msg, fields) => until(() => entries(msg, fields)[0] ?? (!service.isAlive && done));
  void done.catch(() => undefined).then(() => (service.isAlive = false));
  return service;
}

/** The outcome with one sum changed in its last bits, as by a machine that miscomputes. */
export function skewed(outcome, by = 1) {
  if (outcome.kind !== 'trials') return outcome;
  const layers = outcome.tally.layers.map((layer) => layer.slice());
  layers[0][layers[0].length - 1] += by * 1e-9;
  return { ...outcome, tally: { ...outcome.tally, layers } };
}

/** A thread that never comes back, unless it is ended. */
export function hang(signal) {
  return new Promise((_, reject) => signal?.addEventListener('abort', () => reject(new Error('ended'))));
}

/** Puts this process's `performance.now` forward until the test ends, in place of a wait. Not for concurrent tests. */
export function skippableClock() {
  const now = performance.now.bind(performance);
  let skipped = 0;
  performance.now = () => now() + skipped;
  onTestFinished(() => void (performance.now = now));
  return (seconds) => void (skipped += 1000 * seconds);
}

export class InProcessCluster {
  folder = mkdtempSync(join(tmpdir(), 'faultline-cluster-'));
  data = join(this.folder, 'data');
  services = [];
  servers = [];

  /** With nothing started; the test's end stops it all. A concurrent test must give its context. */
  static async create(context = { onTestFinished }) {
    const cluster = new InProcessCluster();
    context.onTestFinished(() => cluster.close());
    cluster.address = `127.0.0.1:${await reservePort()}`;
    cluster.client = await connectCluster({ coordinator: cluster.address, token: '', wait: 150 });
    return cluster;
  }

  /** With NATS and a coordinator. */
  static async start(options, context) {
    const cluster = await InProcessCluster.create(context);
    cluster.nats = (await cluster.startNats()).url;
    await cluster.startCoordinator(options).logs('queue ready');
    return cluster;
  }

  async startNats(args = []) {
    const port = await reservePort();
    const folder = join(this.folder, `nats-${port}`);
    const kill = await (await provideNats()).start(port, this.folder, ['-js', '-sd', folder, ...args]);
    this.servers.push(kill);
    return { url: `nats://127.0.0.1:${port}`, kill };
  }

  /** `alter` changes what the coordinator itself computes. With the long `ackWait`, a stall repeats no shard. */
  startCoordinator({ alter = (outcome) => outcome, ...options } = {}) {
    const settings = { listen: this.address, data: this.data, nats: this.nats, maxUpload: Infinity };
    const given = { ...settings, ackWait: 60, shardTime: 0.01, audit: 0.01, ...options };
    const own = analystOf({ uploads: join(given.data, 'inputs'), plugins: plugins.bundles });
    const analyst = { ...own, run: async (task) => alter(await own.run(task), task) };
    this.coordinator = started((context) => serve(given, { ...context, analyst }));
    this.services.push(Object.assign(this.coordinator, { isCoordinator: true }));
    return this.coordinator;
  }

  /** `alter(outcome, task, signal)` may change an outcome, delay it or throw. Each task takes `pace` ms. */
  launchWorker(name, { alter = (outcome) => outcome, threads = 1, pace = 0, ...options } = {}) {
    const [files, idle] = [new LocalFiles(), []];
    const run = async ({ task, inputs }, signal) => {
      Object.assign(files.paths, inputs);
      const runner = idle.pop() ?? new TaskRunner(plugins.catalog, files);
      const outcome = await runner.run(task);
      idle.push(runner);
      if (pace) await setTimeout(pace);
      // So that every shard is one block.
      return alter({ ...outcome, seconds: 0.01 }, task, signal);
    };
    const given = { name, coordinator: this.address, nats: this.nats, cache: join(this.folder, name), ...options };
    const worker = started((context) => work(given, { ...context, runner: { threads, run } }));
    this.services.push(worker);
    return worker;
  }

  async startWorker(name, options) {
    const worker = this.launchWorker(name, options);
    await worker.logs('joined');
    return worker;
  }

  /** A worker that says hello, and nothing more. */
  async joinSilently(threads) {
    const connection = new Connection(WORKERS, { coordinator: this.address });
    const call = connection.duplex('Join').on('error', () => undefined);
    call.write({ hello: { name: 'silent', threads, build } });
    this.services.push({ stop: () => (call.cancel(), connection.close()) });
    await once(call, 'data');
  }

  submit(campaign, options) {
    return this.client.submit(campaign, { plugins: [PROBE], ...options });
  }

  async ending(id) {
    let last;
    for await (const status of this.client.watch(id)) last = status;
    return last;
  }

  /** Each worker's status, by name. */
  async workers() {
    return Object.fromEntries((await this.client.list()).workers.map((worker) => [worker.name, worker]));
  }

  stopWorkers() {
    return Promise.allSettled(this.services.filter((each) => !each.isCoordinator).map((worker) => worker.stop()));
  }

  async close() {
    this.client.close();
    await this.stopWorkers();
    await Promise.allSettled(this.services.map((service) => service.stop()));
    await Promise.all(this.servers.map((kill) => kill()));
    rmSync(this.folder, { recursive: true, force: true });
  }
}
