import { messageOf } from '../../shared/errors.js';
import type { Logger } from '../../shared/log.js';
import type { Outcome } from '../../shared/task.js';
import { shortText } from '../../shared/wire/convert.js';
import type { Answer, Report, Shard } from '../../shared/wire/generated/messages.js';
import type { Auditor } from './auditor.js';
import type { Campaigns } from './campaigns.js';
import type { Member } from './member.js';
import type { Metrics } from './metrics.js';
import type { OpenShard } from './open-shard.js';
import { digestOf, type Receipt } from './receipt.js';
import type { Retries } from './retries.js';
import type { Roster } from './roster.js';
import type { ShardBoard } from './shard-board.js';
import type { Stragglers } from './stragglers.js';

export type Ruling = Omit<Answer, 'ticket'>;

export const ACCEPTED: Ruling = { verdict: 'ACCEPTED', detail: '' };
export const STALE: Ruling = { verdict: 'STALE', detail: '' };

interface DispatcherParts {
  readonly campaigns: Campaigns;
  readonly roster: Roster;
  readonly board: ShardBoard;
  readonly retries: Retries;
  readonly stragglers: Stragglers;
  readonly auditor: Auditor;
  readonly metrics: Metrics;
  readonly logger: Logger;
}

/** Rules on what workers say about shards. */
export class Dispatcher {
  constructor(private readonly parts: DispatcherParts) {}

  /** `running` are the shards that it kept through a broken connection. */
  join(member: Member, running: readonly string[]): void {
    const { roster, board, logger } = this.parts;
    roster.add(member);
    for (const id of running) {
      const shard = this.noteRunning(member, id);
      if (shard) shard.losses = Math.max(0, shard.losses - 1);
    }
    logger.info({ worker: member.name, threads: member.threads }, 'worker joined');
    board.fillSoon();
  }

  /** For a shard that the worker runs with no grant. Returns it if it may go on, and otherwise revokes it. */
  noteRunning(member: Member, id: string, attempt?: number): OpenShard | undefined {
    const { roster, board } = this.parts;
    const shard = board.open.get(id);
    if (!shard || shard.isAudit || member.barred) {
      if (shard && attempt === shard.message.attempt) board.queueAgain(shard);
      roster.hold(member, id);
      member.revoke(id);
      return undefined;
    }
    // Whatever was queued for it meanwhile is now stale.
    if (shard.holders.size === 0 && attempt !== shard.message.attempt) shard.message.attempt++;
    board.assign(shard, member);
    return shard;
  }

  /** A worker that is `lost` went without a word. */
  leave(member: Member, how: 'left' | 'lost'): void {
    const { roster, board, retries, auditor, metrics, logger } = this.parts;
    if (!roster.remove(member)) return;
    if (how === 'lost') roster.lastLoss = performance.now();
    logger[how === 'lost' ? 'warn' : 'info']({ worker: member.name, shards: member.held.size }, `worker ${how}`);
    for (const id of member.held.keys()) {
      const shard = board.open.get(id);
      if (!shard?.holders.has(member)) continue;
      metrics.shards[how === 'lost' ? 'lost' : 'returned']++;
      if (how === 'lost') retries.lost(member, shard);
      else board.unassign(shard, member);
    }
    auditor.left(member);
  }

  noteQueueTrouble(member: Member, trouble: string): void {
    const { roster, board, logger } = this.parts;
    roster.change(member, () => (member.queueTrouble = shortText(trouble)));
    if (trouble) logger.warn({ worker: member.name, reason: member.queueTrouble }, 'worker cannot reach the queue');
    board.fillSoon();
  }

  claim(member: Member, claimed: Shard): Ruling {
    const { roster, board, logger } = this.parts;
    const shard = board.open.get(claimed.id);
    const isCurrent = shard?.message.attempt === claimed.attempt && shard.isSameWork(claimed);
    if (!isCurrent || (!shard.holders.has(member) && (member.barred || shard.isAudit))) {
      if (isCurrent) board.queueAgain(shard);
      // A thread was set aside if this was an offer.
      if (!shard?.holders.has(member)) roster.release(member, claimed.id);
      board.fillSoon();
      return STALE;
    }
    if (shard.holders.size > 0 && !shard.holders.has(member))
      logger.warn({ shard: claimed.id, worker: member.name }, 'shard delivered again');
    board.assign(shard, member);
    logger.debug({ shard: claimed.id, worker: member.name, trials: claimed.trials }, 'shard claimed');
    return proofDue(member, shard) ?? ACCEPTED;
  }

  /** An accepted report is durable only after the next save. */
  report(member: Member, report: Report): Ruling {
    const { roster, board, retries, auditor, metrics } = this.parts;
    const id = report.shard?.id ?? '';
    const shard = member.barred?.health === 'SHUT_OUT' ? undefined : board.open.get(id);
    // The campaign's first plan may have come in while this worker was making another.
    const due = shard && !report.failure && proofDue(member, shard);
    if (due) return due;
    roster.release(member, id);
    board.fillSoon();
    if (shard ? shard.isAudit && !shard.holders.has(member) : board.mayHaveIssued(id)) {
      metrics.shards.stale++;
      return STALE;
    }
    if (!shard || !report.shard || !shard.isSameWork(report.shard))
      return this.refuse(member, shard, 'this shard was never planned');
    if (report.failure) {
      retries.failed(member, shard, report.failure);
      return ACCEPTED;
    }
    let outcome: Outcome;
    try {
      outcome = shard.campaign.outcomeOf(shard.task, report);
    } catch (error) {
      return this.refuse(member, shard, messageOf(error));
    }
    const { point, trials } = shard.message;
    const receipt = { worker: member.identity, point, trials, digest: digestOf(outcome), seconds: report.seconds };
    if (shard.isAudit) auditor.repeated(member, shard, receipt);
    const ruling = shard.isAudit ? ACCEPTED : this.commit(member, shard, outcome, receipt);
    retries.succeeded(member, shard);
    return ruling;
  }

  private commit(member: Member, shard: OpenShard, outcome: Outcome, receipt: Receipt): Ruling {
    const { campaigns, board, stragglers, auditor, metrics, logger } = this.parts;
    const { campaign, task, message } = shard;
    let counted: boolean;
    try {
      counted = campaign.commit(task, outcome);
    } catch (error) {
      campaigns.abandon(campaign, `${shard.name} could not be counted: ${messageOf(error)}`);
      return STALE;
    }
    // Either it was proven before, or this is the plan that sets the canary.
    member.proven.add(campaign);
    stragglers.finish(shard);
    metrics.shards[counted ? 'committed' : 'stale']++;
    logger.debug({ shard: message.id, worker: member.name, counted }, 'shard done');
    if (!counted) return STALE;
    if (outcome.kind === 'trials') metrics.trials += outcome.tally.trials;
    if (campaign.point(message.point)?.finished)
      board.closeAll((other) => other.campaign === campaign && other.message.point === message.point && !other.isAudit);
    auditor.committed(campaign, member, receipt);
    return ACCEPTED;
  }

  private refuse(member: Member, shard: OpenShard | undefined, reason: string): Ruling {
    const { retries, metrics, logger } = this.parts;
    const detail = shortText(reason);
    metrics.shards.refused++;
    logger.warn({ shard: shard?.message.id, worker: member.name, reason: detail }, 'report refused');
    if (shard) retries.failed(member, shard, { message: detail, badInput: false });
    return { verdict: 'REFUSED', detail };
  }
}

function proofDue(member: Member, { campaign }: OpenShard): Ruling | undefined {
  return campaign.canary && !member.proven.has(campaign)
    ? { verdict: 'PROVE', detail: campaign.canary.point.key }
    : undefined;
}
