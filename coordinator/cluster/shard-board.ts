import { randomBytes } from 'node:crypto';
import { EventEmitter } from 'node:events';
import type { Task } from '../../shared/task.js';
import type { Shard } from '../../shared/wire/generated/messages.js';
import type { ShardSize } from '../point-run.js';
import type { ActiveCampaign } from './active-campaign.js';
import type { Campaigns } from './campaigns.js';
import type { Member } from './member.js';
import { OpenShard } from './open-shard.js';
import type { Roster } from './roster.js';
import type { ShardQueue } from './shard-queue.js';

/** Splitting the end of each round among thousands of threads would flood the coordinator with tiny shards. */
const MOST_THREADS_PER_ROUND = 64;
/** One shard waits beyond the free threads for each this many threads, to cover the time that a refill takes. */
const THREADS_PER_SPARE_SHARD = 8;
/** While this many shards wait, a refill is put off for this long, so that one write to NATS carries many. */
const LAZY_REFILL = { queued: 32, milliseconds: 20 };

/**
 * Decides what enters the queue. Hardly more shards wait than threads are free, so the choice of campaign is made when
 * a thread is about to take one, and a new campaign never stands behind a backlog. The queue cannot choose a worker,
 * so a shard that must run somewhere else is offered to one. `filling` is the moment to make such offers.
 */
export class ShardBoard extends EventEmitter<{ filling: []; closed: [OpenShard] }> {
  readonly open = new Map<string, OpenShard>();

  private readonly queued = new Set<OpenShard>();
  /** Waiting for a free thread on a worker that suits them. */
  private readonly unplaced = new Set<OpenShard>();
  /** When the newest of the shards that have been claimed was queued. */
  private claimedUpTo = 0;
  /** Keeps this process's shard ids apart from those of the coordinator that ran before it. */
  private readonly life = randomBytes(4).toString('hex');
  private issued = 0;
  private filling = false;

  constructor(
    private readonly campaigns: Campaigns,
    private readonly roster: Roster,
    private readonly queue: ShardQueue,
    private readonly shardSeconds: number,
    private readonly guarded: (step: () => void) => void,
  ) {
    super();
    campaigns.on('started', (campaign) => this.admit(campaign));
    campaigns.on('stopped', (campaign) => this.closeAll((shard) => shard.campaign === campaign));
    queue.on('rebuilt', () => this.requeue(this.queued, Infinity));
    queue.on('lost', () => this.fillSoon());
    queue.on('drained', () => this.requeue(this.queued, performance.now() - queue.ackWaitMilliseconds));
  }

  /** Whether this coordinator, or one before it, can have given out the id. */
  mayHaveIssued(id: string): boolean {
    const [, life, number] = /^([\da-f]{8})-(\d+)$/.exec(id) ?? [];
    return life !== undefined && (life !== this.life || Number(number) <= this.issued);
  }

  /** The caller sends it on its way. */
  issue(campaign: ActiveCampaign, task: Task, isAudit = false): OpenShard {
    const message: Shard = {
      id: `${this.life}-${++this.issued}`,
      attempt: 0,
      campaign: campaign.id,
      point: task.point.key,
      trials: task.kind === 'trials' ? { stratum: task.stratum, first: task.first, end: task.end } : null,
    };
    const shard = new OpenShard(message, task, campaign, isAudit);
    this.open.set(message.id, shard);
    campaign.shardsOut++;
    return shard;
  }

  offer(shard: OpenShard, member: Member): void {
    shard.message.attempt++;
    this.assign(shard, member);
    this.roster.endTurn(member);
    member.send({ offer: shard.message });
  }

  /** If no worker that suits it has a thread within half an acknowledgement wait, it is queued for any. */
  placeElsewhere(shard: OpenShard): void {
    shard.message.attempt++;
    shard.since = performance.now();
    shard.takesAnyWorker = false;
    this.unplaced.add(shard);
    this.fillSoon();
  }

  assign(shard: OpenShard, member: Member): void {
    if (this.queued.delete(shard)) this.claimedUpTo = Math.max(this.claimedUpTo, shard.since);
    this.unplaced.delete(shard);
    if (shard.holders.size === 0) shard.since = performance.now();
    shard.holders.add(member);
    this.roster.hold(member, shard.message.id);
  }

  /** Sends the shard out again unless another worker has it. */
  unassign(shard: OpenShard, member: Member): void {
    if (!shard.holders.has(member)) return;
    if (shard.holders.size === 1 && shard.isAudit) return this.close(shard);
    shard.holders.delete(member);
    if (shard.holders.size > 0) return;
    this.charge(shard);
    if (shard.failedOn) this.placeElsewhere(shard);
    else this.enqueue(shard);
  }

  /** For a shard whose message went to a worker that may not run it. */
  queueAgain(shard: OpenShard): void {
    if (this.queued.has(shard)) this.enqueue(shard);
  }

  /** Tells whoever still works on it to stop. */
  close(shard: OpenShard): void {
    const { id } = shard.message;
    if (!this.open.delete(id)) return;
    if (!this.queued.delete(shard) && !this.unplaced.delete(shard)) this.charge(shard);
    shard.campaign.shardsOut--;
    for (const holder of shard.holders) if (holder.held.has(id)) holder.revoke(id);
    shard.holders.clear();
    this.emit('closed', shard);
    this.fillSoon();
  }

  closeAll(chosen: (shard: OpenShard) => boolean): void {
    for (const shard of this.open.values()) if (chosen(shard)) this.close(shard);
  }

  /** The queue is first in, first out: a shard that later ones have long overtaken is lost, however full the queue. */
  requeueOverdue(): void {
    const [now, wait] = [performance.now(), this.queue.ackWaitMilliseconds];
    this.requeue(this.queued, Math.min(this.claimedUpTo, now - wait));
    this.requeue(this.unplaced, now - wait / 2);
  }

  fillSoon(): void {
    if (this.filling) return;
    this.filling = true;
    const fill = (): void => {
      this.filling = false;
      this.guarded(() => this.fill());
    };
    if (this.queued.size < LAZY_REFILL.queued) setImmediate(fill);
    else setTimeout(fill, LAZY_REFILL.milliseconds);
  }

  private fill(): void {
    const candidates = new Set(this.campaigns.active.values());
    this.roster.noteQueue(!this.queue.ready);
    if (!this.queue.ready) for (const shard of this.queued) this.enqueue(shard);
    for (const shard of this.unplaced) {
      const member = this.roster.findFree((free) =>
        shard.takesAnyWorker ? free.mayRun(shard.campaign) : shard.suits(free),
      );
      if (member) this.offer(shard, member);
      // Or else a worker that fails at once would race through the whole campaign.
      else if (shard.failedOn) candidates.delete(shard.campaign);
    }
    this.emit('filling');
    const { threads } = this.roster;
    const wanted = (): number => this.roster.freeThreads + Math.floor(threads / THREADS_PER_SPARE_SHARD);
    const size = { seconds: this.shardSeconds, threads: Math.min(threads, MOST_THREADS_PER_ROUND) };
    while (this.queued.size < wanted() && candidates.size > 0) {
      const campaign = [...candidates].reduce(neediest);
      if (!this.handOut(campaign, size)) candidates.delete(campaign);
    }
    this.roster.endTurn();
  }

  /**
   * Any worker may pull from the queue, so a campaign that brought its own plugins goes by offers alone. So do all while
   * there is no queue: a clustered NATS may need several elections to make one.
   */
  private isQueued({ parcels }: ActiveCampaign): boolean {
    return parcels.length === 0 && this.queue.ready;
  }

  private handOut(campaign: ActiveCampaign, size: ShardSize): boolean {
    const isQueued = this.isQueued(campaign);
    const member = isQueued
      ? undefined
      : (this.roster.findFree((free) => free.mayRun(campaign) && !free.failing.has(campaign)) ??
        this.roster.findFree((free) => free.mayRun(campaign)));
    const task = isQueued || member ? campaign.run.take(size) : undefined;
    if (!task) return false;
    if (member) this.offer(this.issue(campaign, task), member);
    else this.enqueue(this.issue(campaign, task));
    return true;
  }

  private enqueue(shard: OpenShard): void {
    if (!this.isQueued(shard.campaign)) {
      this.queued.delete(shard);
      this.placeElsewhere(shard);
      shard.takesAnyWorker = true;
      return;
    }
    shard.message.attempt++;
    shard.since = performance.now();
    this.unplaced.delete(shard);
    this.queued.add(shard);
    this.queue.publish(shard.message);
  }

  private requeue(shards: Set<OpenShard>, waitingSinceBefore: number): void {
    for (const shard of [...shards]) if (shard.since < waitingSinceBefore) this.enqueue(shard);
    this.fillSoon();
  }

  /** A newcomer starts level with its peers, so that it neither waits for them nor shuts them out. */
  private admit(campaign: ActiveCampaign): void {
    const peers = [...this.campaigns.active.values()].filter(
      (other) => other !== campaign && other.priority === campaign.priority,
    );
    campaign.servedSeconds = peers.length > 0 ? Math.min(...peers.map((other) => other.servedSeconds)) : 0;
    this.fillSoon();
  }

  private charge({ campaign, since }: OpenShard): void {
    campaign.servedSeconds += (performance.now() - since) / 1000;
  }
}

/** The highest priority, then the campaign that holds the fewest threads, then the one that has had the least time. */
function neediest(first: ActiveCampaign, second: ActiveCampaign): ActiveCampaign {
  const order =
    second.priority - first.priority ||
    first.shardsOut - second.shardsOut ||
    first.servedSeconds - second.servedSeconds;
  return order <= 0 ? first : second;
}
