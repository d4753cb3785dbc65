import { status, type ClientDuplexStream, type StatusObject } from '@grpc/grpc-js';
import type { Logger } from '../../shared/log.js';
import { Unreachable, type Connection } from '../../shared/wire/connection.js';
import type { Answer, CoordinatorMessage, Hello, Queue, WorkerMessage } from '../../shared/wire/generated/messages.js';
import { pauseBeforeRetry } from '../../shared/wire/pause.js';
import type { WORKERS } from '../../shared/wire/schema.js';

export type Question = Pick<WorkerMessage, 'claim' | 'proof' | 'report'>;

export interface LinkListener {
  hello(): Hello;
  onQueue(queue: Queue): void;
  onRevoke(shard: string): void;
}

/** The stream to the coordinator. It is opened again whenever it breaks, and unanswered questions are asked again. */
export class CoordinatorLink {
  private readonly unanswered = new Map<number, { question: Question; resolve(answer: Answer): void }>();
  private readonly leaving = new AbortController();
  private call: ClientDuplexStream<WorkerMessage, CoordinatorMessage> | undefined;
  private joined = false;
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
      if (signal.aborted) return;
      const error = ending.code === status.OK ? undefined : this.connection.explain(ending);
      if (error && !(error instanceof Unreachable)) throw error;
      if (first || wasJoined) this.logger.warn({ reason: error?.message }, 'waiting for the coordinator');
      await pauseBeforeRetry(signal);
    }
  }

  /** Never answered once the worker is leaving. */
  ask(question: Question): Promise<Answer> {
    const ticket = ++this.tickets;
    if (this.joined && !this.leaving.signal.aborted) this.call?.write({ ticket, ...question });
    return new Promise((resolve) => this.unanswered.set(ticket, { question, resolve }));
  }

  /** The coordinator gets this long to close the stream from its side. */
  leave(milliseconds: number): void {
    const { call } = this;
    this.leaving.abort();
    call?.end({ ticket: 0, leave: {} });
    setTimeout(() => call?.cancel(), milliseconds).unref();
  }

  private join(): Promise<StatusObject> {
    const call = (this.call = this.connection.duplex('Join'));
    call.on('data', (message: CoordinatorMessage) => call === this.call && this.receive(message));
    // The status says the same.
    call.on('error', () => undefined);
    call.write({ ticket: 0, hello: this.listener.hello() });
    return new Promise((resolve) => call.on('status', resolve));
  }

  private receive({ queue, answer, revoke }: CoordinatorMessage): void {
    if (this.leaving.signal.aborted) return;
    if (!this.joined) {
      this.joined = true;
      this.logger.info({ coordinator: this.connection.address }, 'joined');
      for (const [ticket, { question }] of this.unanswered) this.call?.write({ ticket, ...question });
    }
    if (queue) this.listener.onQueue(queue);
    // It must not overtake the grant of the same shard, whose promise has yet to settle.
    if (revoke) setImmediate(() => this.listener.onRevoke(revoke));
    if (!answer) return;
    this.unanswered.get(answer.ticket)?.resolve(answer);
    this.unanswered.delete(answer.ticket);
  }
}
