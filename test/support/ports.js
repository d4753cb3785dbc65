import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';

/** Below the ports that a system picks by itself, so that none is taken while its server is starting or down. */
const PORTS = { first: 20_000, count: 12_000 };

/** A TCP port on loopback that no other test gets: this process keeps the UDP port of that number as a lock. */
export async function reservePort() {
  for (let attempt = 0; ; attempt++) {
    const port = PORTS.first + Math.floor(Math.random() * PORTS.count);
    const lock = createSocket('udp4').unref();
    try {
      await once(lock.bind(port, '127.0.0.1'), 'listening');
      const server = createServer().listen(port, '127.0.0.1');
      await once(server, 'listening');
      await once(server.close(), 'close');
      return port;
    } catch (error) {
      lock.close();
      if (attempt === 100) throw error;
    }
  }
}
