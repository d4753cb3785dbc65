import { once } from 'node:events';
import { accessSync, constants } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { delimiter, join } from 'node:path';
import { InputError } from '../../shared/errors.js';

export const INSTALL_NATS =
  'install it (Debian or Ubuntu: apt-get install nats-server; macOS: brew install nats-server), or name it in NATS_SERVER_BIN';

/** Debian's package puts it in /usr/sbin, which is not on an ordinary user's PATH. */
export function findNatsServer(
  named = process.env.NATS_SERVER_BIN,
  folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'],
): string | undefined {
  if (named && !isExecutable(named)) throw new InputError(`NATS_SERVER_BIN names ${named}, which cannot be run`);
  const program = process.platform === 'win32' ? 'nats-server.exe' : 'nats-server';
  return (
    named ||
    folders
      .filter(Boolean)
      .map((folder) => join(folder, program))
      .find(isExecutable)
  );
}

/** On loopback. A server that may be restarted needs a port that it can ask for by number. */
export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
