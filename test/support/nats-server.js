/** A real NATS server for tests and benchmarks, found or fetched with no help from the user. */
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { findNatsServer, INSTALL_NATS } from '../../dist/runtime/cluster/nats-server.js';

const IMAGE = 'nats:2.10';
const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'faultline');
const run = promisify(execFile);

/**
 * Each source gives `{ program, start }`, or throws to say why it cannot. `start(port, folder, args)` resolves to what
 * kills the server; `program` is absent where it runs in a container.
 */
export const SOURCES = {
  installed: async (folders) => {
    const program = findNatsServer(undefined, folders);
    if (!program) throw new Error('none is on the PATH or in /usr/sbin');
    return fromProgram(program);
  },
  container: async () => {
    const { GenericContainer, getContainerRuntimeClient, Wait } = await import('testcontainers');
    await getContainerRuntimeClient();
    class LoopbackContainer extends GenericContainer {
      publish(port) {
        this.hostConfig.PortBindings = { '4222/tcp': [{ HostIp: '127.0.0.1', HostPort: String(port) }] };
        return this;
      }
    }
    const start = async (port, folder, args) => {
      const container = await new LoopbackContainer(IMAGE)
        .publish(port)
        .withBindMounts([{ source: folder, target: folder }])
        .withUser(`${process.getuid()}:${process.getgid()}`)
        .withCommand(['-p', '4222', ...args])
        .withWaitStrategy(Wait.forLogMessage(/Server is ready/))
        .start();
      return () => container.stop({ timeout: 0 });
    };
    return { start };
  },
  debian: async (cache = CACHE) => {
    const program = join(cache, 'nats-server');
    if (!existsSync(program)) await unpackDebianPackage(cache, program);
    return fromProgram(program);
  },
};

export async function provideNats(sources = SOURCES) {
  const reasons = [];
  for (const [name, source] of Object.entries(sources)) {
    try {
      return await source();
    } catch (error) {
      // A wrong NATS_SERVER_BIN is a mistake to fix, not one to work around.
      if (error.name === 'InputError') throw error;
      reasons.push(`\n  ${name}: ${error.message.trim()}`);
    }
  }
  throw new Error(`the cluster tests need nats-server; ${INSTALL_NATS}${reasons.join('')}`);
}

export function fromProgram(program) {
  const start = async (port, _folder, args) => {
    const child = spawn(program, ['-a', '127.0.0.1', '-p', String(port), ...args], {
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    const closed = once(child, 'close');
    let log = '';
    await new Promise((resolve, reject) => {
      child.stderr.on('data', (text) => (log += text).includes('Server is ready') && resolve());
      closed.then(() => reject(new Error(`nats-server did not start:\n${log}`)), reject);
    });
    return Object.assign(() => (child.kill('SIGKILL'), closed), { pid: child.pid, log: () => log });
  };
  return { program, start };
}

/** With package lists of its own, so it needs no root and leaves the system as it is. */
async function unpackDebianPackage(cache, program) {
  mkdirSync(cache, { recursive: true });
  const work = mkdtempSync(join(cache, 'apt-'));
  try {
    mkdirSync(join(work, 'lists/partial'), { recursive: true });
    const options = ['-qq', '-o', `Dir::State::lists=${join(work, 'lists')}`, '-o', `Dir::Cache=${work}`];
    await run('apt-get', [...options, 'update']);
    await run('apt-get', [...options, 'download', 'nats-server'], { cwd: work });
    await run('dpkg-deb', ['-x', readdirSync(work).find((name) => name.endsWith('.deb')), 'files'], { cwd: work });
    // Test files that run side by side may both get here, and a rename is safe for that.
    renameSync(
      ['sbin', 'bin'].map((folder) => join(work, 'files/usr', folder, 'nats-server')).find(existsSync),
      program,
    );
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}
