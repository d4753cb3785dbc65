import { randomBytes } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import * as nats from 'nats';
import { InputError, messageOf } from '../../shared/errors.js';
import type { Logger } from '../../shared/log.js';
import type { Queue, Shard } from '../../shared/wire/generated/messages.js';
import { keepConnected } from '../../shared/wire/nats.js';
import { codecOf, PROTOCOL } from '../../shared/wire/schema.js';
import { explainRefusal, isMissing, JetStreamQueues } from './jetstream.js';

const CHECK_MILLISECONDS = 1000;
const RETRY_MILLISECONDS = 200;
/** Short, since a clustered NATS leaves a request unanswered when the server that it chose has died. */
const REQUEST_MILLISECONDS = { least: 1500, most: 6000 };
/** The failures in a row after which a request gets longer, in case NATS is only slow. */
const HASTY_ATTEMPTS = 8;
/** The failed checks in a row after which the queue counts as lost with its server. */
const MOST_MISSES = 2;
const MOST_FRUITLESS_CHECKS = 3;
const UNREACHABLE = 'The coordinator cannot reach NATS. Meanwhile it hands out the shards itself, at a higher cost.';

/**
 * The JetStream work queue. It is made anew whenever it is missing or silent, since the store, not the queue, knows
 * what is left to do. `lost` says that it is out of reach; `rebuilt`, that it is new and empty; `drained`, that nothing
 * awaits a worker.
 */
export class ShardQueue extends EventEmitter<{ lost: []; rebuilt: []; drained: [] }> {
  /** Why there is no queue, while that is so. */
  warning: string | undefined = UNREACHABLE;
  private readonly codec = codecOf<Shard>('Shard');
  private connection: nats.NatsConnection | undefined;
  private current: { stream: string; subject: string; consumer: string } | undefined;
  /** How many messages the queue had got at the last check. */
  private arrived = 0;
  /** The checks that have found no more, though one was sent; undefined while none is awaited. */
  private fruitlessChecks: number | undefined;

  /** `cluster` names the data folder, whose earlier queues are removed. */
  constructor(
    private readonly cluster: string,
    readonly ackWaitMilliseconds: number,
    private readonly logger: Logger,
  ) {
    super();
  }

  get ready(): boolean {
    return this.warning === undefined;
  }

  /** What a worker needs to pull from it. */
  get description(): Queue {
    const { stream = '', consumer = '' } = this.current ?? {};
    return { stream, consumer, ackWaitMilliseconds: this.ackWaitMilliseconds, withheld: '', protocol: PROTOCOL };
  }

  /** No receipt is asked for: a message that gets lost shows as a shard that nobody claims. */
  publish(shard: Shard): void {
    if (!this.current || this.connection?.isClosed() !== false) return;
    this.connection.publish(this.current.subject, this.codec.encode(shard));
    this.fruitlessChecks ??= 0;
  }

  /** Keeps the queue in being until aborted. Rejects when NATS refuses our settings. */
  async maintain(settings: nats.ConnectionOptions, signal: AbortSignal): Promise<void> {
    await keepConnected(settings, this.logger, signal, async (connection, over) => {
      if (!connection.info?.jetstream) throw new InputError('this NATS server has no JetStream; start it with -js');
      this.connection = connection;
      this.current = undefined;
      const queues = new JetStreamQueues(connection, this.cluster, randomBytes(4).toString('hex'));
      await Promise.race([this.watch(queues, () => signal.aborted || connection.isClosed()), over]);
      this.warning = UNREACHABLE;
      if (signal.aborted && this.current) await queues.remove(this.description.stream);
    });
  }

  private async watch(queues: JetStreamQueues, isOver: () => boolean): Promise<void> {
    for (let misses = 0, logged = ''; !isOver();) {
      try {
        await queues.setTimeout(REQUEST_MILLISECONDS[misses < HASTY_ATTEMPTS ? 'least' : 'most']);
        if (misses >= MOST_MISSES || !(await this.check(queues))) await this.rebuild(queues);
        [misses, logged] = [0, ''];
      } catch (error) {
        misses++;
        this.warning = explainRefusal(error) ?? UNREACHABLE;
        this.emit('lost');
        if (logged !== this.warning && !isOver())
          this.logger.warn({ reason: explainRefusal(error) ?? messageOf(error) }, 'queue out of reach');
        logged = this.warning;
        // Our server may be cut off from its cluster.
        if (logged === UNREACHABLE && misses % HASTY_ATTEMPTS === 0)
          this.connection?.reconnect().catch(() => undefined);
      }
      const isHurried = misses > 0 && misses < HASTY_ATTEMPTS;
      await setTimeout(isHurried ? RETRY_MILLISECONDS : CHECK_MILLISECONDS, undefined, { ref: false });
    }
  }

  /** False when the queue is gone, or gets nothing. */
  private async check(queues: JetStreamQueues): Promise<boolean> {
    if (!this.current) return false;
    try {
      const { waiting, arrived } = await queues.count(this.current.stream, this.current.consumer);
      if (arrived !== this.arrived) [this.arrived, this.fruitlessChecks] = [arrived, undefined];
      // From 2.10 on, questions and messages take different routes between servers, and one may be broken alone.
      if (this.fruitlessChecks !== undefined && ++this.fruitlessChecks > MOST_FRUITLESS_CHECKS) {
        this.logger.warn('shards do not arrive in the queue');
        await this.connection?.reconnect();
        return false;
      }
      this.warning = undefined;
      if (waiting === 0) this.emit('drained');
      return true;
    } catch (error) {
      if (isMissing(error)) return false;
      throw error;
    }
  }

  private async rebuild(queues: JetStreamQueues): Promise<void> {
    this.warning ??= UNREACHABLE;
    this.emit('lost');
    [this.current, this.arrived, this.fruitlessChecks] = [undefined, 0, undefined];
    this.current = await queues.replace(this.ackWaitMilliseconds);
    this.warning = undefined;
    this.logger.info({ stream: this.current.stream, consumer: this.current.consumer }, 'queue ready');
    this.emit('rebuilt');
  }
}
