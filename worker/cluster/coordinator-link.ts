import { status, type ClientDuplexStream, type StatusObject } from '@grpc/grpc-js';
import type { Logger } from '../../shared/log.js';
import type { Connection } from '../../shared/wire/connection.js';
import type {
  Answer,
  CoordinatorMessage,
  Hello,
  Queue,
  Shard,
  WorkerMessage,
} from '../../shared/wire/generated/messages.js';
import { pauseBeforeRetry } from '../../shared/wire/pause.js';
import type { WORKERS } from '../../shared/wire/schema.js';

export type Question = Pick<WorkerMessage, 'claim' | 'proof' | 'report'>;

type Outgoing = Omit<WorkerMessage, 'more'>;

/** Only these are the coordinator's own word. Any other status may come from a broken connection or a proxy. */
const REFUSALS = [status.FAILED_PRECONDITION, status.UNAUTHENTICATED, status.PERMISSION_DENIED, status.UNIMPLEMENTED];

/** Together, far below the limit of a message. */
const MOST_BATCHED = { messages: 128, cells: 8192 };
/** How long a report may wait to share a message with the start of the next shard. */
const LINGER_MILLISECONDS = 10;
const MOST_TRUSTED = 1024;

export interface LinkListener {
  hello(): Hello;
  onQueue(queue: Queue): void;
  onRevoke(shard: string): void;
  onOffer(shard: Shard): void;
}

/** The stream to the coordinator. It is opened again whenever it breaks, and unanswered questions are asked again. */
export class CoordinatorLink {
  private readonly unanswered = new Map<number, { question: Question; resolve(answer: Answer): void }>();
  private readonly leaving = new AbortController();
  private call: ClientDuplexStream<WorkerMessage, CoordinatorMessage> | undefined;
  private joined = false;
  /** The coordinator's. */
  private protocol = 0;
  /** The campaigns of which this stream has been granted trials. */
  private readonly trusted = new Set<string>();
  private flushing: NodeJS.Immediate | undefined;
  private lingering: NodeJS.Timeout | undefined;
  private outbox: Outgoing[] = [];
  private queueTrouble = '';
  private tickets = 0;

  constructor(
    private readonly connection: Connection<typeof WORKERS>,
    private readonly listener: LinkListener,
    private readonly logger: Logger,
  ) {}

  /** Resolves once it has left. Rejects when the worker is turned away. */
  async stay(): Promise<void> {
    const { signal } = this.leaving;
    for (let first = true; !signal.aborted; first = false) {
      const ending = await this.join();
      const wasJoined = this.joined;
      this.joined = false;
      this.call = undefined;
      this.outbox = [];
      this.trusted.clear();
      if (signal.aborted) return;
      const error = ending.code === status.OK ? undefined : this.connection.explain(ending);
      if (REFUSALS.includes(ending.code)) throw error;
      if (first || wasJoined) this.logger.warn({ reason: error?.message }, 'waiting for the coordinator');
      await pauseBeforeRetry(signal);
    }
  }

  /** Never answered once the worker is leaving. */
  ask(question: Question, mayLinger = false): Promise<Answer> {
    const ticket = ++this.tickets;
    this.send({ ticket, ...question }, mayLinger);
    return new Promise((resolve) => this.unanswered.set(ticket, { question, resolve }));
  }

  /** Says that the shard is being run, unless it has to be claimed first. */
  announce({ id, attempt, campaign }: Shard): boolean {
    if (!this.trusted.has(campaign)) return false;
    this.send({ ticket: 0, started: { id, attempt } });
    return true;
  }

  /** Empty once shards can come through NATS again. */
  tellQueueTrouble(queueTrouble: string): void {
    this.queueTrouble = queueTrouble;
    if (this.protocol >= 1) this.send({ ticket: 0, queueTrouble });
  }

  /** The coordinator gets this long to close the stream from its side. */
  leave(milliseconds: number): void {
    const { call } = this;
    this.flush();
    this.leaving.abort();
    call?.end({ ticket: 0, leave: {}, more: [] });
    setTimeout(() => call?.cancel(), milliseconds).unref();
  }

  private join(): Promise<StatusObject> {
    const call = (this.call = this.connection.duplex('Join'));
    call.on('data', (message: CoordinatorMessage) => call === this.call && this.receive(message));
    // The status says the same.
    call.on('error', () => undefined);
    call.write({ ticket: 0, hello: this.listener.hello(), more: [] });
    return new Promise((resolve) => call.on('status', resolve));
  }

  /** What is said in one turn of the event loop goes as one message. */
  private send(message: Outgoing, mayLinger = false): void {
    if (!this.joined) return;
    const goesAlone = this.protocol < 1 || isLarge(message);
    if (goesAlone || this.outbox.length === MOST_BATCHED.messages) this.flush();
    this.outbox.push(message);
    if (goesAlone) this.flush();
    else if (mayLinger) this.lingering ??= setTimeout(() => this.flush(), LINGER_MILLISECONDS);
    else this.flushing ??= setImmediate(() => this.flush());
  }

  private flush(): void {
    clearTimeout(this.lingering);
    clearImmediate(this.flushing);
    this.lingering = this.flushing = undefined;
    const [first, ...more] = this.outbox.splice(0);
    if (first && !this.leaving.signal.aborted)
      this.call?.write({ ...first, more: more.map((message) => ({ ...message, more: [] })) });
  }

  private receive({ queue, answer, answers, revoke, offer }: CoordinatorMessage): void {
    if (this.leaving.signal.aborted) return;
    if (!this.joined) {
      this.joined = true;
      this.protocol = queue?.protocol ?? 0;
      this.logger.info({ coordinator: this.connection.address }, 'joined');
      for (const [ticket, { question }] of this.unanswered) this.send({ ticket, ...question });
      if (this.queueTrouble) this.tellQueueTrouble(this.queueTrouble);
    }
    if (queue) this.listener.onQueue(queue);
    if (offer) this.listener.onOffer(offer);
    // It must not overtake the grant of the same shard, whose promise has yet to settle.
    if (revoke) setImmediate(() => this.listener.onRevoke(revoke));
    for (const each of answer ? [...answers, answer] : answers) {
      const asked = this.unanswered.get(each.ticket);
      this.unanswered.delete(each.ticket);
      asked?.resolve(each);
      if (each.verdict === 'ACCEPTED' && asked?.question.claim?.trials) this.trust(asked.question.claim.campaign);
      // A campaign that is reopened asks every worker for a new proof.
      if (each.verdict === 'PROVE') this.trusted.delete(asked?.question.report?.shard?.campaign ?? '');
    }
  }

  private trust(campaign: string): void {
    if (this.trusted.size >= MOST_TRUSTED) this.trusted.clear();
    if (this.protocol >= 2) this.trusted.add(campaign);
  }
}

function isLarge({ report }: Outgoing): boolean {
  const cells = report?.tally?.layers.reduce((total, layer) => total + layer.cells.length, 0) ?? 0;
  return report?.planJson !== undefined || cells > MOST_BATCHED.cells;
}
