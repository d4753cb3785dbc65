import type { Task } from '../../shared/task.js';
import type { Shard } from '../../shared/wire/generated/messages.js';
import type { ActiveCampaign } from './active-campaign.js';
import type { Member } from './member.js';

/** A shard that waits for a thread, or is with a worker. */
export class OpenShard {
  /** More than one when NATS delivered it again because the first fell silent. */
  readonly holders = new Set<Member>();
  /** When it was last queued or claimed. */
  since = performance.now();
  /** The workers on which it failed, each with its error. */
  failedOn: Map<Member, string> | undefined;
  /** Set while a shard that the queue cannot carry waits for any worker that may run it. */
  takesAnyWorker = false;
  /** The failures that count towards failing its campaign. */
  failures = 0;
  /** Workers that vanished while they held it. */
  losses = 0;
  /** Set on a straggler and its copies: all of them, oldest first. The first outcome counts. */
  copies: OpenShard[] | undefined;

  /** The outcome of an audit is compared with an earlier one, and never counted. */
  constructor(
    readonly message: Shard,
    readonly task: Task,
    readonly campaign: ActiveCampaign,
    readonly isAudit: boolean,
  ) {}

  /** To open a sentence. */
  get name(): string {
    return `shard ${this.message.id}, ${this.campaign.describe(this.task)},`;
  }

  /** Whether a worker is a good place to run it again: one that is sound, and has had no trouble with it. */
  suits(member: Member): boolean {
    return (
      member.dependable &&
      member.mayRun(this.campaign) &&
      !member.failing.has(this.campaign) &&
      !this.failedOn?.has(member) &&
      !this.hasTwinOn(member)
    );
  }

  /** Whether the worker is running another copy of it. */
  hasTwinOn(member: Member): boolean {
    return this.copies?.some((copy) => copy !== this && copy.holders.has(member)) ?? false;
  }

  isSameWork({ campaign, point, trials }: Shard): boolean {
    const own = this.message;
    return (
      own.campaign === campaign &&
      own.point === point &&
      own.trials?.stratum === trials?.stratum &&
      own.trials?.first === trials?.first &&
      own.trials?.end === trials?.end
    );
  }
}
