import { status, type ServerDuplexStream } from '@grpc/grpc-js';
import { shortText } from '../../shared/wire/convert.js';
import type { Answer, CoordinatorMessage, Hello, Proof, WorkerMessage } from '../../shared/wire/generated/messages.js';
import { WIRE_LIMITS } from '../../shared/wire/limits.js';
import { workerMismatch } from './build-check.js';
import { ACCEPTED, STALE, type Ruling } from './dispatcher.js';
import { Member } from './member.js';
import type { Parts } from './parts.js';

/** A worker keeps each report until it is answered. */
const MOST_DEFERRED = 128;

/** One worker's stream, from its hello to its end. */
export class WorkerSession {
  private member: Member | undefined;
  private closed = false;
  /** Answers that nothing urgent waits for. They go with the next message, since a write costs more than all else. */
  private deferred: Answer[] = [];
  private overdue = false;

  /** `owing` holds the sessions that have deferred answers, and is flushed now and then. */
  constructor(
    private readonly call: ServerDuplexStream<WorkerMessage, Partial<CoordinatorMessage>>,
    private readonly parts: Parts,
    private readonly owing: Set<WorkerSession>,
  ) {}

  listen(): void {
    const { guarded } = this.parts;
    this.call.on('data', (message: WorkerMessage) =>
      guarded(() => {
        this.receive(message);
        for (const further of message.more) this.receive(further);
      }),
    );
    for (const event of ['end', 'cancelled', 'error']) this.call.on(event, () => guarded(() => this.close('lost')));
  }

  flushIfOverdue(): void {
    if (this.overdue) this.send({});
    else this.overdue = true;
  }

  private send(message: Partial<CoordinatorMessage>): void {
    if (!this.closed) this.call.write({ ...message, answers: this.deferred });
    this.deferred = [];
    this.overdue = false;
    this.owing.delete(this);
  }

  private receive({ ticket, hello, claim, started, proof, report, leave, queueTrouble }: WorkerMessage): void {
    const { dispatcher, commits, halt } = this.parts;
    const { member } = this;
    const answer = (ruling: Ruling): void => this.send({ answer: { ticket, ...ruling } });
    if (this.closed) return;
    if (!member) this.greet(hello);
    else if (claim) answer(dispatcher.claim(member, claim));
    else if (started) dispatcher.noteRunning(member, started.id, started.attempt);
    else if (proof) this.check(member, proof).then(answer, halt);
    else if (leave) this.close('left');
    else if (queueTrouble !== undefined) dispatcher.noteQueueTrouble(member, queueTrouble);
    else if (report) {
      const ruling = dispatcher.report(member, report);
      // A stale report waits too: the copy that counted may not be on disk yet.
      if (ruling !== ACCEPTED && ruling !== STALE) answer(ruling);
      else commits.saveSoon(() => (member.takesOffers ? this.defer({ ticket, ...ruling }) : answer(ruling)));
    } else this.turnAway(member.name, 'it sent a message that this coordinator does not know');
  }

  private defer(answer: Answer): void {
    this.deferred.push(answer);
    this.owing.add(this);
    if (this.deferred.length >= MOST_DEFERRED) this.send({});
  }

  private greet(hello: Hello | undefined): void {
    const { store, arbiter, quarantine, dispatcher, build } = this.parts;
    if (!hello?.build) return this.turnAway('', 'it did not open with a hello');
    const { threads, running } = hello;
    const identity = arbiter.identify(hello);
    if (threads < 1 || Math.max(threads, running.length) > WIRE_LIMITS.workerThreads)
      return this.turnAway(identity.name, `a worker has from 1 to ${WIRE_LIMITS.workerThreads} threads`);
    const mismatch = workerMismatch(hello.build, build);
    if (mismatch) return this.turnAway(identity.name, mismatch);
    const member = (this.member = new Member(identity, hello, (message) => this.send(message)));
    const reason = store.whyShutOut(identity.id);
    if (reason !== undefined) member.barred = { health: 'SHUT_OUT', reason };
    this.send({ queue: quarantine.queueFor(member) });
    return dispatcher.join(member, running);
  }

  private async check(member: Member, proof: Proof): Promise<Ruling> {
    const { campaigns, arbiter, guarded } = this.parts;
    const campaign = campaigns.active.get(proof.campaign);
    // A campaign that is reopened, as by a restart, may ask for another point than this worker was asked to prove.
    const current = campaign?.canary?.point.key ?? '';
    const point = proof.point || current;
    if (campaign && campaign.point(point)?.plan?.canary === proof.canary) {
      member.proven.add(campaign);
      return ACCEPTED;
    }
    if (campaign && point === current && (await arbiter.blamesProof(campaign, proof.canary))) {
      const reason =
        `its canary result for campaign ${campaign.id} is wrong: it computes other numbers for ` +
        `${campaign.run.job.campaign.model} than the coordinator; install the same Faultline on both, or else check that machine`;
      guarded(() => {
        this.turnAway(member.name, reason);
        arbiter.shutOut(member.identity, reason);
      });
    }
    return STALE;
  }

  private turnAway(worker: string, reason: string): void {
    if (this.closed) return;
    this.parts.logger.warn({ worker, reason }, 'worker turned away');
    this.close('left', `the coordinator turned this worker away: ${reason}`);
  }

  private close(how: 'left' | 'lost', refusal?: string): void {
    if (this.closed) return;
    this.closed = true;
    if (refusal) this.call.emit('error', { code: status.FAILED_PRECONDITION, details: shortText(refusal) });
    else this.call.end();
    if (this.member) this.parts.dispatcher.leave(this.member, how);
  }
}
