import { createInbox, nanos, type Msg, type NatsConnection, type Subscription } from 'nats';
import type { Queue, Shard } from '../../shared/wire/generated/messages.js';
import { codecOf } from '../../shared/wire/schema.js';

/** Pulls are renewed this often, so one that NATS forgot costs no more than this. */
const PULL_MILLISECONDS = 2000;
const SIGNALS_PER_ACK_WAIT = 4;
const REPLY = { done: '+ACK', working: '+WPI', handBack: '-NAK' };

export interface Delivery {
  readonly shard: Shard;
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
  private readonly subscription: Subscription;
  private readonly takers: ((delivery: Delivery) => void)[] = [];
  private readonly held = new Set<Msg>();
  private readonly renewal = setInterval(() => this.renew(), PULL_MILLISECONDS);
  private progress: NodeJS.Timeout | undefined;
  private renewed = performance.now();
  private queue: Queue | undefined;

  constructor(private readonly connection: NatsConnection) {
    this.subscription = connection.subscribe(this.inbox, {
      callback: (error, message) => error ?? this.receive(message),
    });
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

  /** Call it when a thread is free. */
  next(): Promise<Delivery> {
    this.pull(1);
    return new Promise((resolve) => this.takers.push(resolve));
  }

  /** Hands back every message that is not acknowledged. */
  close(): void {
    clearInterval(this.renewal);
    clearInterval(this.progress);
    this.queue = undefined;
    this.subscription.unsubscribe();
    for (const message of this.held) this.reply(message, REPLY.handBack);
    this.held.clear();
  }

  private renew(): void {
    this.renewed = performance.now();
    this.pull(this.takers.length);
  }

  /** Every pull expires at the next renewal. */
  private pull(batch: number): void {
    if (!this.queue?.consumer || batch === 0 || this.connection.isClosed()) return;
    const expires = nanos(Math.max(1, Math.round(this.renewed + PULL_MILLISECONDS - performance.now())));
    const subject = `$JS.API.CONSUMER.MSG.NEXT.${this.queue.stream}.${this.queue.consumer}`;
    this.connection.publish(subject, JSON.stringify({ batch, expires }), { reply: this.inbox });
  }

  private receive(message: Msg): void {
    // The notice that a pull expired, or found no queue, wants no reply.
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
    return taker({ shard, acknowledge: () => this.held.delete(message) && this.reply(message, REPLY.done) });
  }

  private reply(message: Msg, text: string): void {
    if (!this.connection.isClosed()) message.respond(text);
  }
}
