/** A cluster of real processes on loopback, for tests and benchmarks. */
import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { connectCluster } from '../../dist/runtime/cluster/connect.js';
import { fromProgram, provideNats } from './nats-server.js';
import { reservePort } from './ports.js';

export const PROBE = fileURLToPath(new URL('probe-plugin.js', import.meta.url));
const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const PATIENCE_SECONDS = 150;

/** Resolves to the condition's first truthy value. */
export async function until(condition) {
  for (const deadline = Date.now() + 1000 * PATIENCE_SECONDS; Date.now() < deadline; await setTimeout(25)) {
    const value = await condition();
    if (value) return value;
  }
  throw new Error(`this never came true: ${condition}`);
}

/** A data folder's uploads, but for the plugins that submissions bring. */
export function inputFilesIn(data) {
  const isPlugin = (name) => readFileSync(join(data, 'inputs', name), 'utf8').startsWith('{"bundle":');
  return readdirSync(join(data, 'inputs')).filter((name) => !isPlugin(name));
}

/** Three clustered servers, by name. `kill` may wipe a server's storage, and `start` brings it back. */
export async function startNatsCluster(folder, program) {
  const [source, servers] = [program ? fromProgram(program) : await provideNats(), {}];
  const routes = [await reservePort(), await reservePort(), await reservePort()].map(
    (port) => `nats://127.0.0.1:${port}`,
  );
  for (const [index, route] of routes.entries()) {
    const [name, port] = [`n${index}`, await reservePort()];
    const storage = join(folder, name);
    const args = [
      '-js',
      '-sd',
      storage,
      '-n',
      name,
      '--cluster_name',
      'c',
      '--cluster',
      route,
      '--routes',
      routes.join(),
    ];
    let kill;
    servers[name] = {
      url: `nats://127.0.0.1:${port}`,
      signal: (name) => process.kill(kill.pid, name),
      log: () => kill?.log?.() ?? '',
      start: async () => void (kill ??= await source.start(port, folder, args)),
      async kill({ wipe } = {}) {
        await kill?.();
        kill = undefined;
        if (wipe) rmSync(storage, { recursive: true, force: true });
      },
    };
    await servers[name].start();
  }
  return {
    url: Object.values(servers)
      .map(({ url }) => url)
      .join(),
    servers,
  };
}

class Process {
  stdout = '';
  stderr = '';
  /** The JSON lines of standard error. */
  log = [];

  constructor([program, ...args], options) {
    this.child = spawn(program, args.map(String), options);
    this.child.stdout.setEncoding('utf8').on('data', (text) => (this.stdout += text));
    createInterface(this.child.stderr).on('line', (line) => {
      this.stderr += `${line}\n`;
      if (line.startsWith('{"level"')) this.log.push(JSON.parse(line));
    });
    this.done = new Promise((resolve) => this.child.on('close', (status) => resolve(Object.assign(this, { status }))));
  }

  get isAlive() {
    return !('status' in this);
  }

  /** The log entries with this message and these fields. */
  entries(msg, fields = {}) {
    return this.log.filter((entry) => Object.entries({ msg, ...fields }).every(([key, value]) => entry[key] === value));
  }

  logs(msg, fields) {
    return until(() => {
      const [entry] = this.entries(msg, fields);
      if (!entry && !this.isAlive) throw new Error(`ended without logging "${msg}":\n${this.stderr}`);
      return entry;
    });
  }

  kill(signal = 'SIGKILL') {
    this.child.kill(signal);
    return this.done;
  }
}

export class TestCluster {
  folder = mkdtempSync(join(tmpdir(), 'faultline-cluster-'));
  hooks = join(this.folder, 'hooks');
  processes = [];
  /** What runs the commands. */
  node = process.execPath;

  /** Nothing is started yet. `settings` are environment variables for every process. */
  static async create(settings = {}) {
    const cluster = new TestCluster();
    mkdirSync(cluster.hooks);
    cluster.natsSource = await provideNats();
    cluster.natsPort = await reservePort();
    cluster.nats = `nats://127.0.0.1:${cluster.natsPort}`;
    cluster.address = `127.0.0.1:${await reservePort()}`;
    cluster.env = {
      ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('FAULTLINE_'))),
      FAULTLINE_LISTEN: cluster.address,
      FAULTLINE_COORDINATOR: cluster.address,
      FAULTLINE_NATS: cluster.nats,
      FAULTLINE_DATA: join(cluster.folder, 'data'),
      FAULTLINE_CACHE: join(cluster.folder, 'cache'),
      FAULTLINE_THREADS: '1',
      FAULTLINE_WAIT: String(PATIENCE_SECONDS),
      FAULTLINE_PLUGIN: PROBE,
      PROBE_HOOKS: cluster.hooks,
      ...settings,
    };
    cluster.client = await connectCluster({ coordinator: cluster.address, token: '', wait: PATIENCE_SECONDS });
    return cluster;
  }

  async startNats(args = []) {
    this.killNats = await this.natsSource.start(this.natsPort, this.folder, [
      '-js',
      '-sd',
      join(this.folder, 'nats'),
      ...args,
    ]);
  }

  /** The environment for a command that starts NATS itself. Where NATS exists only in a container, it is given that one. */
  async leaveNatsToCommand() {
    const { program } = this.natsSource;
    if (program) return { NATS_SERVER_BIN: program, FAULTLINE_NATS: undefined };
    await this.startNats();
    return {};
  }

  async restartNats({ wipe }) {
    await this.killNats();
    if (wipe) rmSync(join(this.folder, 'nats'), { recursive: true });
    await this.startNats();
  }

  spawn(command, env = {}) {
    const started = new Process(command, { cwd: this.folder, env: { ...this.env, ...env } });
    this.processes.push(started);
    // A test that has timed out may still be running.
    if (this.closed) void started.kill();
    return started;
  }

  /** Starts any `faultline` command. */
  start(args, env) {
    return this.spawn([this.node, MAIN, ...args], env);
  }

  run(args, env) {
    return this.start(args, env).done;
  }

  startCoordinator(args = [], env) {
    return (this.coordinator = this.start(['coordinator', ...args], env));
  }

  startWorker(env) {
    const name = `worker-${this.processes.length}`;
    return Object.assign(this.start(['worker', '--name', name], env), { name });
  }

  submit(campaign, options) {
    return this.client.submit(campaign, { plugins: [PROBE], ...options });
  }

  /** The campaign's last status. */
  async ending(id) {
    let last;
    for await (const status of this.client.watch(id)) last = status;
    return last;
  }

  /** Gives the probe model an order, and returns what withdraws it. */
  hook(order, tag) {
    const file = join(this.hooks, `${order}-${tag}`);
    writeFileSync(file, '');
    return () => rmSync(file, { force: true });
  }

  /** Whether a thread of the worker has met the order to hold. */
  isHeld(worker, tag) {
    return existsSync(join(this.hooks, `held-${tag}-${worker.child.pid}`));
  }

  /** Cancels whatever runs, so that the next test starts from nothing. */
  async cancelAll() {
    const { campaigns } = await this.client.list();
    for (const { id, state } of campaigns) if (state === 'running') await this.client.cancel(id);
  }

  /** The coordinator's metrics, by name and labels. */
  async metrics(headers) {
    const { metrics } = await this.coordinator.logs('listening');
    const text = await (await fetch(`http://${metrics}/metrics`, { headers })).text();
    return Object.fromEntries(
      [...text.matchAll(/^([^#\s]+) (\S+)$/gm)].map(([, name, value]) => [name, Number(value)]),
    );
  }

  async close() {
    this.closed = true;
    this.client.close();
    // Not a kill, so that a process that has children ends them.
    for (const { child } of this.processes) child.kill('SIGCONT');
    await Promise.all(this.processes.map((started) => started.kill('SIGTERM')));
    await this.killNats?.();
    rmSync(this.folder, { recursive: true, force: true });
  }
}
