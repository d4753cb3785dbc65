import { randomBytes } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import * as nats from 'nats';
import { codeOf, InputError, messageOf } from '../../shared/errors.js';
import type { Logger } from '../../shared/log.js';
import type { Queue, Shard } from '../../shared/wire/generated/messages.js';
import { connectNats } from '../../shared/wire/nats.js';
import { codecOf } from '../../shared/wire/schema.js';

const CHECK_MILLISECONDS = 1000;
const REQUEST_MILLISECONDS = 3000;
/** JetStream's default of 512 open pulls would shut out the rest of a large cluster. */
const MOST_PULLS = 2 ** 17;
const NOT_FOUND = '404';

/**
 * The JetStream work queue. It lives in NATS's memory and is made anew whenever it is missing, since the store, not
 * the queue, knows what is left to do. `rebuilt` says that it is new and empty; `drained`, that nothing awaits a worker.
 */
export class ShardQueue extends EventEmitter<{ rebuilt: []; drained: [] }> {
  private readonly stream: string;
  private readonly subject: string;
  private readonly codec = codecOf<Shard>('Shard');
  private client: nats.JetStreamClient | undefined;
  private consumer = '';
  private reachable = false;

  /** `cluster` keeps apart the coordinators that share a NATS server. */
  constructor(
    cluster: string,
    readonly ackWaitMilliseconds: number,
    private readonly logger: Logger,
  ) {
    super();
    this.stream = `FAULTLINE_${cluster}`;
    this.subject = `faultline.${cluster}.shards`;
  }

  get ready(): boolean {
    return this.reachable;
  }

  /** What a worker needs to pull from it. */
  get description(): Queue {
    return { stream: this.stream, consumer: this.consumer, ackWaitMilliseconds: this.ackWaitMilliseconds };
  }

  /** No message id is set: the duplicate window would drop a shard that has to be queued again. */
  publish(shard: Shard): void {
    // A message that gets lost shows as a shard that nobody claims though the queue is drained.
    this.client
      ?.publish(this.subject, this.codec.encode(shard))
      .catch((error: unknown) => this.logger.debug({ shard: shard.id, reason: messageOf(error) }, 'shard not queued'));
  }

  /** Keeps the queue in being until aborted. Rejects when NATS refuses our settings. */
  async maintain(settings: nats.ConnectionOptions, signal: AbortSignal): Promise<void> {
    const connection = await connectNats(settings, this.logger, signal);
    if (!connection) return;
    const close = (): void => void connection.close();
    signal.addEventListener('abort', close);
    try {
      if (!connection.info?.jetstream) throw new InputError('this NATS server has no JetStream; start it with -js');
      const manager = await connection.jetstreamManager({ checkAPI: false, timeout: REQUEST_MILLISECONDS });
      this.client = connection.jetstream();
      for (let complained = false; !signal.aborted;) {
        try {
          await this.check(manager);
          complained = false;
        } catch (error) {
          this.reachable = false;
          if (!complained && !signal.aborted) this.logger.warn({ reason: messageOf(error) }, 'queue out of reach');
          complained = true;
        }
        await setTimeout(CHECK_MILLISECONDS, undefined, { signal }).catch(() => undefined);
      }
    } finally {
      this.reachable = false;
      await connection.close();
    }
  }

  private async check(manager: nats.JetStreamManager): Promise<void> {
    const info = this.consumer && (await manager.consumers.info(this.stream, this.consumer).catch(unlessNotFound));
    if (!info) return this.rebuild(manager);
    this.reachable = true;
    if (info.num_pending === 0) this.emit('drained');
    return undefined;
  }

  private async rebuild(manager: nats.JetStreamManager): Promise<void> {
    this.reachable = false;
    this.consumer = '';
    await manager.streams.delete(this.stream).catch(unlessNotFound);
    await manager.streams.add({
      name: this.stream,
      subjects: [this.subject],
      retention: nats.RetentionPolicy.Workqueue,
      storage: nats.StorageType.Memory,
    });
    // Message numbers start again at 1. Under the old name, a late acknowledgement would remove an unrelated shard.
    const consumer = `workers-${randomBytes(6).toString('hex')}`;
    await manager.consumers.add(this.stream, {
      durable_name: consumer,
      ack_policy: nats.AckPolicy.Explicit,
      ack_wait: nats.nanos(this.ackWaitMilliseconds),
      max_waiting: MOST_PULLS,
      // The coordinator bounds the window and counts the attempts itself.
      max_ack_pending: -1,
      max_deliver: -1,
    });
    this.consumer = consumer;
    this.reachable = true;
    this.logger.info({ stream: this.stream, consumer }, 'queue ready');
    this.emit('rebuilt');
  }
}

function unlessNotFound(error: unknown): undefined {
  if (codeOf(error) !== NOT_FOUND) throw error;
  return undefined;
}
