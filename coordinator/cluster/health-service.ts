import { setTimeout } from 'node:timers/promises';
import type { ServingStatus } from '../../shared/wire/generated/messages.js';
import { CAMPAIGNS, WORKERS, type HEALTH } from '../../shared/wire/schema.js';
import { NotFound, type Handlers } from './rpc-server.js';
import type { ShardQueue } from './shard-queue.js';

const POLL_MILLISECONDS = 250;

/** Clients are served whether or not NATS is up, so only the workers' service depends on it. */
export function healthService(queue: ShardQueue): Handlers<typeof HEALTH> {
  const statusOf = (service: string): ServingStatus => {
    if (service === WORKERS) return queue.ready ? 'SERVING' : 'NOT_SERVING';
    return service === '' || service === CAMPAIGNS ? 'SERVING' : 'SERVICE_UNKNOWN';
  };
  return {
    Check({ service }) {
      const status = statusOf(service);
      if (status === 'SERVICE_UNKNOWN') throw new NotFound('there is no such service');
      return { status };
    },
    async *Watch({ service }, signal) {
      for (
        let sent: ServingStatus | undefined;
        ;
        await setTimeout(POLL_MILLISECONDS, undefined, { signal, ref: false })
      ) {
        if (statusOf(service) !== sent) yield { status: (sent = statusOf(service)) };
      }
    },
  };
}
