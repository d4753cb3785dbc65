import { InputError } from '../../shared/errors.js';
import type { WORKERS } from '../../shared/wire/schema.js';
import { CanaryJudge } from './canary-judge.js';
import type { Parts } from './parts.js';
import type { Handlers } from './rpc-server.js';
import { sendInput } from './uploads.js';
import { WorkerSession } from './worker-session.js';

export function workerService(parts: Parts): Handlers<typeof WORKERS> {
  const { campaigns, roster, queue, uploads, analyst } = parts;
  const judge = new CanaryJudge(campaigns, analyst);
  queue.on('rebuilt', () => roster.members.forEach((member) => member.send({ queue: queue.description })));
  return {
    Join: (call) => new WorkerSession(call, parts, judge).listen(),
    FetchInput: ({ sha256 }) => sendInput(uploads, sha256),
    FetchPoint({ campaign, point }) {
      const spec = campaigns.active.get(campaign)?.point(point)?.spec;
      if (!spec) throw new InputError('no running campaign has this point');
      return { specJson: JSON.stringify(spec) };
    },
  };
}
