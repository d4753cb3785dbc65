import { randomBytes } from 'node:crypto';
import type { Task } from '../../shared/task.js';
import type { Shard } from '../../shared/wire/generated/messages.js';
import type { ActiveCampaign } from './active-campaign.js';
import type { Campaigns } from './campaigns.js';
import type { Member, Roster } from './roster.js';
import type { ShardQueue } from './shard-queue.js';

/** Splitting the end of each round among thousands of threads would flood the coordinator with tiny shards. */
const MOST_THREADS_PER_ROUND = 64;
/** One shard waits beyond the free threads for each this many threads, to cover the time that a refill takes. */
const THREADS_PER_SPARE_SHARD = 8;

/** A shard that is queued, or with a worker. */
export interface OpenShard {
  readonly message: Shard;
  readonly task: Task;
  readonly campaign: ActiveCampaign;
  /** More than one when NATS delivered it again because the first fell silent. */
  readonly holders: Set<Member>;
  /** When it was last queued or claimed. */
  since: number;
  failures: number;
  /** Workers that vanished while they held it. */
  losses: number;
}

/**
 * Decides what enters the queue. Hardly more shards wait than threads are free, so the choice of campaign is made when
 * a thread is about to take one, and a new campaign never stands behind a backlog.
 */
export class ShardBoard {
  readonly waiting = new Set<OpenShard>();
  private readonly open = new Map<string, OpenShard>();
  /** Keeps this process's shard ids apart from those of the coordinator that ran before it. */
  private readonly life = randomBytes(4).toString('hex');
  private issued = 0;
  private filling = false;

  constructor(
    private readonly campaigns: Campaigns,
    private readonly roster: Roster,
    private readonly queue: ShardQueue,
    private readonly shardSeconds: number,
  ) {
    campaigns.on('started', (campaign) => this.admit(campaign));
    campaigns.on('stopped', (campaign) => this.closeAll((shard) => shard.campaign === campaign));
    queue.on('rebuilt', () => this.requeueWaiting(0));
    queue.on('drained', () => this.requeueWaiting(queue.ackWaitMilliseconds));
  }

  get size(): number {
    return this.open.size;
  }

  find(id: string): OpenShard | undefined {
    return this.open.get(id);
  }

  /** Whether this coordinator, or one before it, can have given out the id. */
  mayHaveIssued(id: string): boolean {
    const [, life, number] = /^([\da-f]{8})-(\d+)$/.exec(id) ?? [];
    return life !== undefined && (life !== this.life || Number(number) <= this.issued);
  }

  assign(shard: OpenShard, member: Member): void {
    if (this.waiting.delete(shard)) shard.since = performance.now();
    shard.holders.add(member);
    this.roster.hold(member, shard.message.id);
  }

  /** Queues the shard again unless another worker has it. */
  unassign(shard: OpenShard, member: Member): void {
    if (!shard.holders.delete(member) || shard.holders.size > 0) return;
    this.charge(shard);
    this.enqueue(shard);
  }

  /** Tells whoever else works on it to stop. */
  close(shard: OpenShard): void {
    const { id } = shard.message;
    if (!this.open.delete(id)) return;
    if (!this.waiting.delete(shard)) this.charge(shard);
    shard.campaign.shardsOut--;
    for (const holder of shard.holders) if (holder.held.has(id)) holder.send({ revoke: id });
    shard.holders.clear();
    this.fillSoon();
  }

  closeAll(chosen: (shard: OpenShard) => boolean): void {
    for (const shard of this.open.values()) if (chosen(shard)) this.close(shard);
  }

  fillSoon(): void {
    if (this.filling) return;
    this.filling = true;
    setImmediate(() => {
      this.filling = false;
      this.fill();
    });
  }

  private fill(): void {
    const { threads, freeThreads } = this.roster;
    const wanted = freeThreads + Math.floor(threads / THREADS_PER_SPARE_SHARD);
    if (!this.queue.ready || this.waiting.size >= wanted) return;
    const size = { seconds: this.shardSeconds, threads: Math.min(threads, MOST_THREADS_PER_ROUND) };
    const candidates = new Set(this.campaigns.active.values());
    while (this.waiting.size < wanted && candidates.size > 0) {
      const campaign = [...candidates].reduce(neediest);
      const task = campaign.run.take(size);
      if (task) this.issue(campaign, task);
      else candidates.delete(campaign);
    }
  }

  private issue(campaign: ActiveCampaign, task: Task): void {
    const message: Shard = {
      id: `${this.life}-${++this.issued}`,
      attempt: 0,
      campaign: campaign.id,
      point: task.point.key,
      trials: task.kind === 'trials' ? { stratum: task.stratum, first: task.first, end: task.end } : null,
    };
    const shard: OpenShard = { message, task, campaign, holders: new Set(), since: 0, failures: 0, losses: 0 };
    this.open.set(message.id, shard);
    campaign.shardsOut++;
    this.enqueue(shard);
  }

  private enqueue(shard: OpenShard): void {
    shard.message.attempt++;
    shard.since = performance.now();
    this.waiting.add(shard);
    this.queue.publish(shard.message);
  }

  private requeueWaiting(longerThanMilliseconds: number): void {
    const now = performance.now();
    for (const shard of [...this.waiting]) if (now - shard.since >= longerThanMilliseconds) this.enqueue(shard);
    this.fillSoon();
  }

  /** A newcomer starts level with the others, so that it neither waits for them nor shuts them out. */
  private admit(campaign: ActiveCampaign): void {
    const others = [...this.campaigns.active.values()].filter((other) => other !== campaign);
    campaign.servedSeconds = others.length > 0 ? Math.min(...others.map((other) => other.servedSeconds)) : 0;
    this.fillSoon();
  }

  private charge({ campaign, since }: OpenShard): void {
    campaign.servedSeconds += (performance.now() - since) / 1000;
  }
}

/** The campaign that holds the fewest threads, and then the one that has had the least time. */
function neediest(first: ActiveCampaign, second: ActiveCampaign): ActiveCampaign {
  return (first.shardsOut - second.shardsOut || first.servedSeconds - second.servedSeconds) <= 0 ? first : second;
}
