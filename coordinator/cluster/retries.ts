import type { Logger } from '../../shared/log.js';
import { shortText } from '../../shared/wire/convert.js';
import type { Failure } from '../../shared/wire/generated/messages.js';
import type { Campaigns } from './campaigns.js';
import type { Member } from './member.js';
import type { Metrics } from './metrics.js';
import type { OpenShard } from './open-shard.js';
import type { Quarantine } from './quarantine.js';
import type { Roster } from './roster.js';
import type { ShardBoard } from './shard-board.js';

/** A shard's campaign fails after this many attempts, once every sound worker has had one. */
const LEAST_ATTEMPTS = 3;
/** A large cluster is not toured any further. */
const MOST_WORKERS_TRIED = 8;
/** After a restart or a broken connection, a sound worker may be about to come back. */
const REJOIN_MILLISECONDS = 5000;
/** Higher, since pre-emption is no fault of the shard; but one that kills every worker it meets must be stopped. */
const MOST_LOSSES = 10;

/** Tells a shard that cannot be run from a worker that cannot run it. */
export class Retries {
  constructor(
    private readonly campaigns: Campaigns,
    private readonly roster: Roster,
    private readonly board: ShardBoard,
    private readonly quarantine: Quarantine,
    private readonly metrics: Metrics,
    private readonly logger: Logger,
  ) {}

  failed(member: Member, shard: OpenShard, { message, badInput }: Failure): void {
    if (!shard.holders.has(member)) return;
    const reason = shortText(message);
    this.metrics.shards.failed++;
    this.logger.warn({ shard: shard.message.id, worker: member.name, reason }, 'shard failed');
    member.failing.add(shard.campaign);
    // An audit has succeeded elsewhere already, and a worker with strikes is the likelier cause.
    if (shard.isAudit || member.strikes > 0) this.quarantine.strike(member, `a shard failed on it: ${reason}`);
    const failedOn = (shard.failedOn ??= new Map<Member, string>());
    const isRepeat = failedOn.has(member);
    failedOn.set(member, reason);
    const mayRejoin = !badInput && performance.now() - this.roster.lastLoss < REJOIN_MILLISECONDS;
    const untriedLeft =
      failedOn.size < MOST_WORKERS_TRIED &&
      (mayRejoin || this.roster.some((other) => shard.suits(other) || shard.hasTwinOn(other)));
    const counts = member.strikes === 0 && !shard.isAudit && !(isRepeat && untriedLeft);
    if (counts) shard.failures++;
    // A damaged machine can find a mistake where there is none, so a second one is asked if there is one.
    if (counts && badInput && (shard.failures > 1 || !untriedLeft)) this.failCampaign(shard, reason);
    else if (counts && shard.failures >= LEAST_ATTEMPTS && !untriedLeft)
      this.failCampaign(shard, `${reason} (${shard.failures} attempts, the last on ${member.name})`);
    else this.board.unassign(shard, member);
  }

  /** Its worker went without a word, perhaps because of it. */
  lost(member: Member, shard: OpenShard): void {
    if (++shard.losses < MOST_LOSSES) this.board.unassign(shard, member);
    else
      this.failCampaign(shard, `${shard.losses} workers died while running it; it may need more memory than they have`);
  }

  succeeded(member: Member, shard: OpenShard): void {
    member.strikes = member.quarantines = 0;
    member.failing.delete(shard.campaign);
    for (const [other, reason] of shard.failedOn ?? [])
      if (other !== member) this.quarantine.strike(other, `a shard that ${member.name} ran failed on it: ${reason}`);
  }

  private failCampaign(shard: OpenShard, reason: string): void {
    this.campaigns.end(shard.campaign, { status: 'failed', reason: `${shard.name} failed: ${reason}` });
  }
}
