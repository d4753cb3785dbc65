import * as nats from 'nats';
import { codeOf } from '../../shared/errors.js';

/** JetStream's default of 512 open pulls would shut out the rest of a large cluster. */
const MOST_PULLS = 2 ** 17;
/** Room for some 50,000 shards. Some accounts insist on a limit. */
const MOST_BYTES = 8 << 20;
/** A stream whose server has died is removed with no answer. */
const REMOVAL_MILLISECONDS = 300;
/** A queue whose owner is silent is left for good, so a busy machine must have time to say that there is no owner. */
const OWNER_MILLISECONDS = 3000;

/** The `err_code`s of nats-server's errors.json. */
const NO_ROOM = new Set([10002, 10005, 10023, 10028, 10047, 10122]);
const TOO_MANY_UNACKNOWLEDGED = 10121;
/** These say that a cluster has no leader or has lost a server, and not that it refuses us. */
const PASSING = new Set([10004, 10008, 10009, 10118, 10119, 10194, 10195]);

/**
 * One connection's work queues. Each gets a new name: a clustered NATS can then put it on a server that lives, a late
 * acknowledgement cannot remove an unrelated shard, and the copy of a data folder never meets its original's queue.
 */
export class JetStreamQueues {
  private manager!: nats.JetStreamManager;
  private made = 0;

  /** `owner` is random. It answers on a subject of its own for as long as the connection lives. */
  constructor(
    private readonly connection: nats.NatsConnection,
    private readonly cluster: string,
    private readonly owner: string,
  ) {
    connection.subscribe(this.ownerSubject(owner), { callback: (error, message) => error ?? message.respond() });
  }

  /** For the requests that follow. Call it first. */
  async setTimeout(timeout: number): Promise<void> {
    this.manager = await this.connection.jetstreamManager({ checkAPI: false, timeout });
  }

  /** How many messages no worker has been given, and how many have ever arrived. */
  async count(stream: string, consumer: string): Promise<{ waiting: number; arrived: number }> {
    const { num_pending: waiting, delivered } = await this.manager.consumers.info(stream, consumer);
    return { waiting, arrived: delivered.stream_seq + waiting };
  }

  async replace(ackWaitMilliseconds: number): Promise<{ stream: string; subject: string; consumer: string }> {
    await this.removeAbandoned();
    const name = `${this.cluster}_${this.owner}_${++this.made}`;
    const [stream, subject, consumer] = [`FAULTLINE_${name}`, `faultline.${name}.shards`, `workers-${name}`];
    const config = {
      name: stream,
      subjects: [subject],
      retention: nats.RetentionPolicy.Workqueue,
      max_bytes: MOST_BYTES,
    };
    await this.manager.streams.add({ ...config, storage: nats.StorageType.Memory }).catch((error: unknown) => {
      if (!NO_ROOM.has(apiErrorOf(error)?.err_code ?? 0)) throw error;
      return this.manager.streams.add({ ...config, storage: nats.StorageType.File });
    });
    const pulls = {
      durable_name: consumer,
      ack_policy: nats.AckPolicy.Explicit,
      ack_wait: nats.nanos(ackWaitMilliseconds),
      max_waiting: MOST_PULLS,
      // The coordinator counts the attempts, and bounds the window, itself.
      max_deliver: -1,
    };
    await this.manager.consumers.add(stream, { ...pulls, max_ack_pending: -1 }).catch((error: unknown) => {
      if (apiErrorOf(error)?.err_code !== TOO_MANY_UNACKNOWLEDGED) throw error;
      return this.manager.consumers.add(stream, pulls);
    });
    return { stream, subject, consumer };
  }

  async remove(stream: string): Promise<void> {
    await this.ask(`$JS.API.STREAM.DELETE.${stream}`, REMOVAL_MILLISECONDS);
  }

  /** This data folder's queues, but for those of another coordinator that is running on a copy of it. */
  private async removeAbandoned(): Promise<void> {
    const removals: Promise<void>[] = [];
    const removeIfAbandoned = async (stream: string, owner: string): Promise<void> => {
      if (owner === this.owner || (await this.ask(this.ownerSubject(owner), OWNER_MILLISECONDS)) === 'nobody')
        await this.remove(stream);
    };
    for await (const stream of this.manager.streams.names()) {
      const [prefix, cluster, owner = 'none'] = stream.split('_');
      if (prefix === 'FAULTLINE' && cluster === this.cluster) removals.push(removeIfAbandoned(stream, owner));
    }
    await Promise.all(removals);
  }

  private ask(subject: string, timeout: number): Promise<'answered' | 'nobody' | 'silent'> {
    return this.connection.request(subject, undefined, { timeout }).then(
      () => 'answered',
      (error: unknown) => (codeOf(error) === (nats.ErrorCode.NoResponders as string) ? 'nobody' : 'silent'),
    );
  }

  private ownerSubject(owner: string): string {
    return `faultline.${this.cluster}_${owner}.owner`;
  }
}

export function isMissing(error: unknown): boolean {
  return apiErrorOf(error)?.code === 404;
}

/** Undefined unless NATS was reached, and said no. */
export function explainRefusal(error: unknown): string | undefined {
  if (codeOf(error) === (nats.ErrorCode.PermissionsViolation as string))
    return 'NATS refuses the queue: its user needs the subjects $JS.API.>, $JS.ACK.>, faultline.> and _INBOX.>.';
  const refusal = apiErrorOf(error);
  if (!refusal || isMissing(error) || PASSING.has(refusal.err_code ?? 0)) return undefined;
  return (
    `NATS refuses the queue: ${refusal.description} (error ${refusal.err_code}). Its account needs JetStream with one ` +
    `stream of ${MOST_BYTES >> 20} MiB, in memory or on disk, and one consumer.`
  );
}

function apiErrorOf(error: unknown): nats.ApiError | undefined {
  return error instanceof nats.NatsError ? error.api_error : undefined;
}
