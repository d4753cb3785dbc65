import { messageOf } from '../../shared/errors.js';
import type { Logger } from '../../shared/log.js';
import type { Outcome } from '../../shared/task.js';
import { shortText } from '../../shared/wire/convert.js';
import type { Answer, Failure, Report, Shard } from '../../shared/wire/generated/messages.js';
import type { Campaigns } from './campaigns.js';
import type { Metrics } from './metrics.js';
import type { Member, Roster } from './roster.js';
import type { OpenShard, ShardBoard } from './shard-board.js';

const MOST_FAILURES = 3;
/** Higher, since pre-emption is no fault of the shard; but one that kills every worker it meets must be stopped. */
const MOST_LOSSES = 10;

export type Ruling = Omit<Answer, 'ticket'>;

const ACCEPTED: Ruling = { verdict: 'ACCEPTED', detail: '' };
const STALE: Ruling = { verdict: 'STALE', detail: '' };

/** Rules on what workers say about shards. */
export class Dispatcher {
  constructor(
    private readonly campaigns: Campaigns,
    private readonly roster: Roster,
    private readonly board: ShardBoard,
    private readonly metrics: Metrics,
    private readonly logger: Logger,
  ) {}

  /** `running` are the shards that it kept through a broken connection. */
  join(member: Member, running: readonly string[]): void {
    this.roster.add(member);
    for (const id of running) {
      const shard = this.board.find(id);
      if (shard) {
        shard.losses = Math.max(0, shard.losses - 1);
        // Whatever was queued for it meanwhile is now stale.
        if (shard.holders.size === 0) shard.message.attempt++;
        this.board.assign(shard, member);
      } else {
        this.roster.hold(member, id);
        member.send({ revoke: id });
      }
    }
    this.logger.info({ worker: member.name, threads: member.threads }, 'worker joined');
    this.board.fillSoon();
  }

  /** A worker that is `lost` went without a word, perhaps because of a shard. */
  leave(member: Member, how: 'left' | 'lost'): void {
    if (!this.roster.remove(member)) return;
    this.logger[how === 'lost' ? 'warn' : 'info']({ worker: member.name, shards: member.held.size }, `worker ${how}`);
    for (const id of member.held) {
      const shard = this.board.find(id);
      if (!shard?.holders.has(member)) continue;
      this.metrics.shards.inc({ outcome: how === 'lost' ? 'lost' : 'returned' });
      if (how === 'lost' && ++shard.losses >= MOST_LOSSES)
        this.fail(shard, `${shard.losses} workers died while running it; it may need more memory than they have`);
      else this.board.unassign(shard, member);
    }
  }

  claim(member: Member, claimed: Shard): Ruling {
    const shard = this.board.find(claimed.id);
    if (shard?.message.attempt !== claimed.attempt || !sameWork(shard.message, claimed)) return STALE;
    if (shard.holders.size > 0 && !shard.holders.has(member))
      this.logger.warn({ shard: claimed.id, worker: member.name }, 'shard delivered again');
    this.board.assign(shard, member);
    this.logger.debug({ shard: claimed.id, worker: member.name, ...claimed.trials }, 'shard claimed');
    return proofDue(member, shard) ?? ACCEPTED;
  }

  /** An accepted report is durable only after the next save. */
  report(member: Member, report: Report): Ruling {
    const id = report.shard?.id ?? '';
    const shard = this.board.find(id);
    // The campaign's first plan may have come in while this worker was making another.
    const due = shard && !report.failure && proofDue(member, shard);
    if (due) return due;
    this.roster.release(member, id);
    this.board.fillSoon();
    if (!shard && this.board.mayHaveIssued(id)) {
      this.metrics.shards.inc({ outcome: 'stale' });
      return STALE;
    }
    if (!shard || !report.shard || !sameWork(shard.message, report.shard))
      return this.refuse(member, shard, 'this shard was never planned');
    if (report.failure) {
      this.countFailure(member, shard, report.failure);
      return ACCEPTED;
    }
    let outcome: Outcome;
    try {
      outcome = shard.campaign.outcomeOf(shard.task, report);
    } catch (error) {
      return this.refuse(member, shard, messageOf(error));
    }
    return this.commit(member, shard, outcome);
  }

  private commit(member: Member, shard: OpenShard, outcome: Outcome): Ruling {
    const { campaign, task, message } = shard;
    let counted: boolean;
    try {
      counted = campaign.commit(task, outcome);
    } catch (error) {
      this.campaigns.abandon(campaign, `${nameOf(shard)} could not be counted: ${messageOf(error)}`);
      return STALE;
    }
    // Either it was proven before, or this is the plan that sets the canary.
    member.proven.add(campaign);
    this.board.close(shard);
    this.metrics.shards.inc({ outcome: counted ? 'committed' : 'stale' });
    if (counted && outcome.kind === 'trials') this.metrics.trials.inc(outcome.tally.trials);
    this.logger.debug({ shard: message.id, worker: member.name, counted }, 'shard done');
    if (campaign.run.finished) this.campaigns.end(campaign);
    else if (campaign.point(message.point)?.finished)
      this.board.closeAll((other) => other.campaign === campaign && other.message.point === message.point);
    return counted ? ACCEPTED : STALE;
  }

  private refuse(member: Member, shard: OpenShard | undefined, reason: string): Ruling {
    const detail = shortText(reason);
    this.metrics.shards.inc({ outcome: 'refused' });
    this.logger.warn({ shard: shard?.message.id, worker: member.name, reason: detail }, 'report refused');
    if (shard) this.countFailure(member, shard, { message: detail, badInput: false });
    return { verdict: 'REFUSED', detail };
  }

  private countFailure(member: Member, shard: OpenShard, { message, badInput }: Failure): void {
    if (!shard.holders.has(member)) return;
    const reason = shortText(message);
    this.metrics.shards.inc({ outcome: 'failed' });
    this.logger.warn({ shard: shard.message.id, worker: member.name, reason }, 'shard failed');
    if (badInput) this.fail(shard, reason);
    else if (++shard.failures >= MOST_FAILURES)
      this.fail(shard, `${reason} (${shard.failures} attempts, the last on ${member.name})`);
    else this.board.unassign(shard, member);
  }

  private fail(shard: OpenShard, reason: string): void {
    this.campaigns.end(shard.campaign, { status: 'failed', reason: `${nameOf(shard)} failed: ${reason}` });
  }
}

function nameOf({ message, campaign, task }: OpenShard): string {
  return `shard ${message.id}, ${campaign.describe(task)},`;
}

function proofDue(member: Member, { campaign }: OpenShard): Ruling | undefined {
  return campaign.canary && !member.proven.has(campaign)
    ? { verdict: 'PROVE', detail: campaign.canary.point.key }
    : undefined;
}

function sameWork(planned: Shard, given: Shard): boolean {
  return (
    planned.campaign === given.campaign &&
    planned.point === given.point &&
    (['stratum', 'first', 'end'] as const).every((key) => planned.trials?.[key] === given.trials?.[key])
  );
}
