import type { Logger } from '../../shared/log.js';
import type { Build } from '../../shared/wire/generated/messages.js';
import type { Analyst } from './analyst.js';
import { Arbiter } from './arbiter.js';
import { Auditor } from './auditor.js';
import { Campaigns } from './campaigns.js';
import type { ClusterStore } from './cluster-store.js';
import { Dispatcher } from './dispatcher.js';
import { GroupCommit } from './group-commit.js';
import { Metrics } from './metrics.js';
import { Quarantine } from './quarantine.js';
import { Retries } from './retries.js';
import { Roster } from './roster.js';
import { ShardBoard } from './shard-board.js';
import type { ShardQueue } from './shard-queue.js';
import { Stragglers } from './stragglers.js';
import type { Uploads } from './uploads.js';

const LONGEST_ROUND_MILLISECONDS = 1000;
const ROUNDS_PER_ACK_WAIT = 4;

export interface GivenParts {
  readonly store: ClusterStore;
  readonly queue: ShardQueue;
  readonly uploads: Uploads;
  readonly analyst: Analyst;
  readonly build: Build;
  readonly logger: Logger;
  /** Stops the coordinator with this error: it must not go on once its store fails. */
  readonly halt: (error: unknown) => void;
  /** Aborted when the coordinator is stopping. */
  readonly stopping: AbortSignal;
}

/** What a coordinator's services work with. */
export interface Parts extends GivenParts {
  readonly campaigns: Campaigns;
  readonly roster: Roster;
  readonly quarantine: Quarantine;
  readonly arbiter: Arbiter;
  readonly dispatcher: Dispatcher;
  readonly commits: GroupCommit;
  readonly metrics: Metrics;
  /** Runs a step unless the coordinator is stopping, and halts it if the step throws. */
  readonly guarded: (step: () => void) => void;
}

/** Wires a coordinator together, and goes on with the campaigns that were running. */
export function assemble(given: GivenParts, shardSeconds: number, auditShare: number): Parts {
  const { store, queue, build, logger, halt, stopping } = given;
  const guarded = (step: () => void): void => {
    try {
      if (!stopping.aborted) step();
    } catch (error) {
      halt(error);
    }
  };
  const campaigns = new Campaigns(store, build, logger);
  const roster = new Roster();
  const metrics = new Metrics();
  const board = new ShardBoard(campaigns, roster, queue, shardSeconds, guarded);
  const quarantine = new Quarantine(roster, board, queue, logger);
  const stragglers = new Stragglers(board, quarantine, queue.ackWaitMilliseconds, logger);
  const retries = new Retries(campaigns, roster, board, quarantine, metrics, logger);
  const core = { ...given, campaigns, roster, metrics, board, quarantine, stragglers, retries, guarded };
  const arbiter = new Arbiter(core);
  const auditor = new Auditor({ ...core, arbiter }, auditShare);
  const save = (): boolean => {
    const observe = metrics.saves.startTimer();
    campaigns.save();
    const committed = store.commit();
    observe();
    return committed;
  };
  const commits = new GroupCommit(save, () => roster.threads, halt, logger);
  campaigns.on('changed', () => commits.saveSoon());
  campaigns.on('ready', (campaign) => auditor.review(campaign));
  campaigns.resume();

  const lookAround = (): void => {
    board.requeueOverdue();
    stragglers.copyOverdue();
    auditor.reviewAll();
  };
  const period = Math.min(LONGEST_ROUND_MILLISECONDS, queue.ackWaitMilliseconds / ROUNDS_PER_ACK_WAIT);
  const rounds = setInterval(() => guarded(lookAround), period).unref();
  stopping.addEventListener('abort', () => clearInterval(rounds));

  const unhealthy = (): number => [...roster.members].filter((member) => !member.isHealthy).length;
  metrics.gauge('workers', 'Workers that have joined.', () => roster.members.size);
  metrics.gauge('unhealthy_workers', 'Those that are suspect, quarantined, shut out or off the queue.', unhealthy);
  metrics.gauge('threads', 'The threads of those that can take shards.', () => roster.threads);
  metrics.gauge('free_threads', 'Threads with no shard.', () => roster.freeThreads);
  metrics.gauge('open_shards', 'Shards that are queued or with a worker.', () => board.open.size);
  metrics.gauge('running_campaigns', 'Campaigns that are running.', () => campaigns.count('RUNNING'));
  metrics.gauge('failed_campaigns', 'Campaigns that have failed.', () => campaigns.count('FAILED'));
  metrics.gauge('queue_ready', '1 while NATS is in reach.', () => Number(queue.ready));
  return { ...core, arbiter, commits, dispatcher: new Dispatcher({ ...core, auditor }) };
}
