import { InputError } from '../../shared/errors.js';
import type { WORKERS } from '../../shared/wire/schema.js';
import type { Parts } from './parts.js';
import type { Handlers } from './rpc-server.js';
import { WorkerSession } from './worker-session.js';

/** An answer that is deferred goes alone after one to two of these. */
const DEFERRAL_MILLISECONDS = 1000;

export function workerService(parts: Parts): Handlers<typeof WORKERS> {
  const { campaigns, roster, queue, quarantine, uploads, stopping } = parts;
  queue.on('rebuilt', () => roster.members.forEach((member) => member.send({ queue: quarantine.queueFor(member) })));
  const owing = new Set<WorkerSession>();
  const timer = setInterval(() => owing.forEach((session) => session.flushIfOverdue()), DEFERRAL_MILLISECONDS).unref();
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
