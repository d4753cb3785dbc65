import { createInbox, nanos, type Msg, type NatsConnection } from 'nats';
import type { Queue, Shard } from '../../shared/wire/generated/messages.js';
import { codecOf } from '../../shared/wire/schema.js';

/** Pulls are renewed this often, so one that NATS forgot costs no more than this. */
const PULL_MILLISECONDS = 2000;
/** NATS answers even a pull that finds nothing, so this many renewals in silence mean that it lacks the queue. */
const MOST_SILENT_RENEWALS = 3;
const SIGNALS_PER_ACK_WAIT = 4;
/** The status of a pull that found its queue, and nothing in it. */
const EXPIRED = 408;
const REPLY = { done: '+ACK', working: '+WPI', handBack: '-NAK' };

export interface Delivery {
  readonly shard: Shard;
  /** From the queue, for the first time: it is then hardly ever stale. */
  readonly isFresh?: boolean;
  /** Whether more shards were waiting behind it. */
  readonly hasFollowers?: boolean;
  /** Removes the message from the queue. */
  acknowledge(): void;
}

/**
 * Pulls shards from JetStream, and signals progress on each until it is acknowledged. It speaks the pull protocol
 * itself because the client's consumers are bound to one queue, and ours is replaced whenever NATS loses it.
 */
export class ShardSource {
  private readonly codec = codecOf<Shard>('Shard');
  private readonly inbox = createInbox();
  private readonly takers: ((delivery: Delivery) => void)[] = [];
  private readonly offers: Shard[] = [];
  private readonly held = new Set<Msg>();
  private readonly renewal = setInterval(() => this.renew(), PULL_MILLISECONDS);
  private progress: NodeJS.Timeout | undefined;
  private renewed = performance.now();
  private queue: Queue | undefined;
  private connection: NatsConnection | undefined;
  private silentRenewals = 0;

  /** `onReach` hears when the queue falls out of reach, and when it is back. */
  constructor(private readonly onReach: (isInReach: boolean) => void) {}

  /** In place of any connection before it. */
  attach(connection: NatsConnection): void {
    this.connection = connection;
    connection.subscribe(this.inbox, { callback: (error, message) => error ?? this.receive(message) });
    this.pull(this.takers.length);
  }

  use(queue: Queue): void {
    if (queue.consumer === this.queue?.consumer) return;
    this.queue = queue;
    clearInterval(this.progress);
    this.progress = setInterval(
      () => this.held.forEach((message) => this.reply(message, REPLY.working)),
      queue.ackWaitMilliseconds / SIGNALS_PER_ACK_WAIT,
    );
    this.pull(this.takers.length);
  }

  /** A shard that comes from the coordinator itself, ahead of the queue. */
  offer(shard: Shard): void {
    this.offers.push(shard);
    const taker = this.takers.shift();
    if (taker) void this.next().then(taker);
  }

  /** Call it when a thread is free. */
  next(): Promise<Delivery> {
    const shard = this.offers.shift();
    if (shard) return Promise.resolve({ shard, acknowledge: () => undefined });
    this.pull(1);
    return new Promise((resolve) => this.takers.push(resolve));
  }

  /** Hands back every message that is not acknowledged. */
  close(): void {
    clearInterval(this.renewal);
    clearInterval(this.progress);
    this.queue = undefined;
    this.takers.length = 0;
    for (const message of this.held) this.reply(message, REPLY.handBack);
    this.held.clear();
  }

  private renew(): void {
    this.renewed = performance.now();
    const isPulling = this.queue?.consumer && this.takers.length > 0;
    if (isPulling && ++this.silentRenewals % MOST_SILENT_RENEWALS === 0) {
      if (this.silentRenewals === MOST_SILENT_RENEWALS) this.onReach(false);
      // Our server may be frozen, or cut off from the one with the queue.
      this.connection?.reconnect().catch(() => undefined);
    }
    this.pull(this.takers.length);
  }

  /** Every pull expires at the next renewal. */
  private pull(batch: number): void {
    if (!this.queue?.consumer || batch === 0 || this.connection?.isClosed() !== false) return;
    const expires = nanos(Math.max(1, Math.round(this.renewed + PULL_MILLISECONDS - performance.now())));
    const subject = `$JS.API.CONSUMER.MSG.NEXT.${this.queue.stream}.${this.queue.consumer}`;
    this.connection.publish(subject, JSON.stringify({ batch, expires }), { reply: this.inbox });
  }

  private receive(message: Msg): void {
    if (!message.reply && message.headers?.code !== EXPIRED) return;
    if (this.silentRenewals >= MOST_SILENT_RENEWALS) this.onReach(true);
    this.silentRenewals = 0;
    if (!message.reply) return;
    let shard: Shard;
    try {
      shard = this.codec.decode(message.data);
    } catch {
      this.reply(message, REPLY.done);
      return;
    }
    const taker = this.takers.shift();
    if (!taker) return this.reply(message, REPLY.handBack);
    this.held.add(message);
    // The subject ends: deliveries, stream sequence, consumer sequence, time, messages left. Its longer form has one more.
    const tokens = message.reply.split('.');
    const [deliveries, , , , left] = tokens.slice(tokens.length > 9 ? 6 : 4).map(Number);
    return taker({
      shard,
      isFresh: deliveries === 1,
      hasFollowers: left > 0,
      acknowledge: () => this.held.delete(message) && this.reply(message, REPLY.done),
    });
  }

  private reply({ reply }: Msg, text: string): void {
    if (reply && this.connection?.isClosed() === false) this.connection.publish(reply, text);
  }
}
