import { InputError } from '../../shared/errors.js';
import type { WORKERS } from '../../shared/wire/schema.js';
import type { Parts } from './parts.js';
import type { Handlers } from './rpc-server.js';
import { WorkerSession } from './worker-session.js';

export function workerService(parts: Parts): Handlers<typeof WORKERS> {
  const { campaigns, roster, queue, quarantine, uploads, stopping } = parts;
  queue.on('rebuilt', () => roster.members.forEach((member) => member.send({ queue: quarantine.queueFor(member) })));
  const owing = new Set<WorkerSession>();
  // An answer that is deferred goes alone after one or two acknowledgement waits.
  const flush = (): void => owing.forEach((session) => session.flushIfOverdue());
  const timer = setInterval(flush, queue.ackWaitMilliseconds).unref();
  stopping.addEventListener('abort', () => clearInterval(timer));
  return {
    Join: (call) => new WorkerSession(call, parts, owing).listen(),
    FetchInput: ({ sha256 }) => uploads.send(sha256),
    FetchPoint({ campaign, point }) {
      const active = campaigns.active.get(campaign);
      const spec = active?.point(point)?.spec;
      if (!active || !spec) throw new InputError('no running campaign has this point');
      return { specJson: JSON.stringify(spec), parcels: active.parcels };
    },
  };
}
