/** NATS, a coordinator and workers on one machine. The coordinator runs in this process, and looks after the rest. */
import { spawn, type ChildProcess } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { uploadsFolder } from '../../coordinator/cluster/data-folder.js';
import { InputError } from '../../shared/errors.js';
import type { Logger } from '../../shared/log.js';
import { DEFAULT_PAGE, formatAddress, parseAddress } from '../../shared/wire/address.js';
import { findNatsServer, freePort, INSTALL_NATS } from './nats-server.js';
import { runCoordinator, type CoordinatorSetup } from './run-coordinator.js';
import { supervise } from './supervise.js';

const LOOPBACK_OF: Record<string, string | undefined> = { '0.0.0.0': '127.0.0.1', '::': '::1' };

export interface LocalClusterOptions extends CoordinatorSetup {
  workers: number;
  /** Node's arguments that start a worker, but for where it connects to and keeps its cache. */
  workerCommand: readonly string[];
}

export async function runLocalCluster(
  options: LocalClusterOptions,
  logger: Logger,
  signal: AbortSignal,
): Promise<void> {
  const data = resolve(options.data);
  const own = options.nats ? undefined : await ownNats(data);
  const nats = own?.url ?? options.nats;
  const stopper = new AbortController();
  setMaxListeners(0, stopper.signal);
  if (signal.aborted) return;
  signal.addEventListener('abort', () => stopper.abort());

  const parts: Promise<void>[] = [];
  const failures: unknown[] = [];
  const add = (part: Promise<void>): number =>
    parts.push(part.catch((error: unknown) => void failures.push(error)).finally(() => stopper.abort()));
  // Only now is the data folder ours, and the port known.
  const onListening = (listening: string): void => {
    if (own) add(supervise('nats-server', own.start, logger, stopper.signal));
    const { host, port } = parseAddress(listening);
    const address = formatAddress({ host: LOOPBACK_OF[host] ?? host, port });
    const args = [...options.workerCommand, '--coordinator', address, '--cache', uploadsFolder(data)];
    // The channel closes if this process is killed, which tells the worker to leave.
    const start = (): ChildProcess =>
      spawn(process.execPath, args, {
        env: { ...process.env, FAULTLINE_NATS: nats },
        stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
      });
    for (let worker = 1; worker <= options.workers; worker++)
      add(supervise(`worker ${worker}`, start, logger, stopper.signal));
  };
  const page = { http: options.http ?? DEFAULT_PAGE, httpAnyPort: options.http === undefined };
  add(runCoordinator({ ...options, ...page, nats }, { logger, signal: stopper.signal, onListening }));
  // The list grows while the first is awaited.
  for (const part of parts) await part;
  if (failures.length > 0) throw failures[0];
}

/** On loopback, behind a token that stays out of files and command lines. */
async function ownNats(data: string): Promise<{ url: string; start: () => ChildProcess }> {
  const program = findNatsServer();
  if (!program) throw new InputError(`there is no nats-server on this machine; ${INSTALL_NATS}`);
  const listen = `127.0.0.1:${await freePort()}`;
  // NATS reads a variable's value as it would its configuration, where a leading digit starts a number.
  const token = `t${randomBytes(24).toString('hex')}`;
  const start = (): ChildProcess => {
    const settings = [
      `listen: "${listen}"`,
      'log_file: "nats.log"',
      'jetstream { store_dir: "nats" }',
      'authorization { token: $NATS_TOKEN }',
    ];
    writeFileSync(join(data, 'nats.conf'), `${settings.join('\n')}\n`);
    const server = spawn(resolve(program), ['-c', 'nats.conf'], {
      cwd: data,
      env: { ...process.env, NATS_TOKEN: token },
      stdio: ['ignore', 'ignore', 'inherit'],
    });
    if (server.pid && process.platform !== 'win32') endWithThisProcess(server);
    return server;
  };
  return { url: `nats://${token}@${listen}`, start };
}

/** Even SIGKILL closes our end of a pipe, and a shell that is reading the other end then stops the child. */
function endWithThisProcess(child: ChildProcess): void {
  const watchdog = spawn('/bin/sh', ['-c', 'trap "" INT TERM HUP; read -r _; kill "$0"', String(child.pid)], {
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  watchdog.on('error', () => undefined);
  child.once('exit', () => watchdog.kill('SIGKILL'));
}
