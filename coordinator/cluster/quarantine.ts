import type { Logger } from '../../shared/log.js';
import type { Queue } from '../../shared/wire/generated/messages.js';
import type { Member } from './member.js';
import type { Roster } from './roster.js';
import type { ShardBoard } from './shard-board.js';
import type { ShardQueue } from './shard-queue.js';

const MOST_STRIKES = 3;
/** In acknowledgement waits: about a minute, by default. It doubles each time, up to about an hour. */
const FIRST_QUARANTINE = 8;
const MOST_DOUBLINGS = 6;

/** Keeps shards from workers that fail where others succeed. They stay joined, so that nothing restarts them. */
export class Quarantine {
  constructor(
    private readonly roster: Roster,
    private readonly board: ShardBoard,
    private readonly queue: ShardQueue,
    private readonly logger: Logger,
  ) {}

  /** A worker that is barred is not told where to pull from. */
  queueFor({ barred }: Member): Queue {
    return { ...this.queue.description, ...(barred && { consumer: '', withheld: barred.reason }) };
  }

  /** Strikes outlast a quarantine, so one more brings on the next. Only a success clears them. */
  strike(member: Member, reason: string): void {
    if (member.barred || !this.roster.members.has(member)) return;
    member.strikeReason = reason;
    if (++member.strikes < MOST_STRIKES) return;
    const waits = FIRST_QUARANTINE << Math.min(MOST_DOUBLINGS, member.quarantines++);
    const milliseconds = waits * this.queue.ackWaitMilliseconds;
    this.logger.warn({ worker: member.name, reason, seconds: milliseconds / 1000 }, 'worker quarantined');
    this.bar(member, { health: 'QUARANTINED', reason });
    setTimeout(() => member.barred?.health === 'QUARANTINED' && this.bar(member, undefined), milliseconds).unref();
  }

  /** Its running shards go to others, and nothing more that it reports is counted. */
  shutOut(member: Member, reason: string): void {
    this.bar(member, { health: 'SHUT_OUT', reason });
    for (const id of member.held.keys()) {
      const shard = this.board.open.get(id);
      if (shard) this.board.unassign(shard, member);
      member.revoke(id);
    }
  }

  private bar(member: Member, barred: Member['barred']): void {
    this.roster.change(member, () => (member.barred = barred));
    member.send({ queue: this.queueFor(member) });
    this.board.fillSoon();
  }
}
