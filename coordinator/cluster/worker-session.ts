import { status, type ServerDuplexStream } from '@grpc/grpc-js';
import { shortText } from '../../shared/wire/convert.js';
import type { CoordinatorMessage, Hello, Proof, WorkerMessage } from '../../shared/wire/generated/messages.js';
import { WIRE_LIMITS } from '../../shared/wire/limits.js';
import { workerMismatch } from './build-check.js';
import type { CanaryJudge } from './canary-judge.js';
import type { Ruling } from './dispatcher.js';
import type { Parts } from './parts.js';
import type { Member } from './roster.js';

/** One worker's stream, from its hello to its end. */
export class WorkerSession {
  private member: Member | undefined;
  private closed = false;

  constructor(
    private readonly call: ServerDuplexStream<WorkerMessage, CoordinatorMessage>,
    private readonly parts: Parts,
    private readonly judge: CanaryJudge,
  ) {}

  listen(): void {
    const guarded = (step: () => void): void => {
      try {
        if (!this.closed && !this.parts.stopping.aborted) step();
      } catch (error) {
        this.parts.halt(error);
      }
    };
    this.call.on('data', (message: WorkerMessage) => guarded(() => this.receive(message)));
    for (const event of ['end', 'cancelled', 'error']) this.call.on(event, () => guarded(() => this.close('lost')));
  }

  private receive({ ticket, hello, claim, proof, report, leave }: WorkerMessage): void {
    const { dispatcher, commits } = this.parts;
    const { member } = this;
    const answer = (ruling: Ruling): void => this.send({ answer: { ticket, ...ruling } });
    if (!member) this.greet(hello);
    else if (claim) answer(dispatcher.claim(member, claim));
    else if (proof) this.check(member, proof).then(answer, this.parts.halt);
    else if (leave) this.close('left');
    else if (report) {
      const ruling = dispatcher.report(member, report);
      // A stale report waits too: the copy that counted may not be on disk yet.
      if (ruling.verdict === 'ACCEPTED' || ruling.verdict === 'STALE') commits.whenSaved(() => answer(ruling));
      else answer(ruling);
    } else this.turnAway(member.name, 'it sent a message that this coordinator does not know');
  }

  private greet(hello: Hello | undefined): void {
    if (!hello?.build) return this.turnAway('', 'it did not open with a hello');
    const { threads, running, build } = hello;
    const name = shortText(hello.name);
    if (threads < 1 || Math.max(threads, running.length) > WIRE_LIMITS.workerThreads)
      return this.turnAway(name, `a worker has from 1 to ${WIRE_LIMITS.workerThreads} threads`);
    const mismatch = workerMismatch(build, this.parts.build);
    if (mismatch) return this.turnAway(name, mismatch);
    this.member = { name, threads, held: new Set(), proven: new WeakSet(), send: (message) => this.send(message) };
    this.send({ queue: this.parts.queue.description });
    return this.parts.dispatcher.join(this.member, running);
  }

  private async check(member: Member, proof: Proof): Promise<Ruling> {
    const campaign = this.parts.campaigns.active.get(proof.campaign);
    if (campaign?.canary?.expected === proof.canary) {
      member.proven.add(campaign);
      return { verdict: 'ACCEPTED', detail: '' };
    }
    if (campaign && (await this.judge.blamesWorker(campaign, proof.canary))) {
      this.turnAway(
        member.name,
        `its canary result for campaign ${campaign.id} is wrong: it computes other numbers for ` +
          `${campaign.run.job.campaign.model} than the coordinator; install the same Faultline on both`,
      );
    }
    return { verdict: 'STALE', detail: '' };
  }

  private send(message: CoordinatorMessage): void {
    if (!this.closed) this.call.write(message);
  }

  private turnAway(worker: string, reason: string): void {
    if (this.closed) return;
    this.parts.logger.warn({ worker, reason }, 'worker turned away');
    this.close('left', `the coordinator turned this worker away: ${reason}`);
  }

  private close(how: 'left' | 'lost', refusal?: string): void {
    this.closed = true;
    if (refusal) this.call.emit('error', { code: status.FAILED_PRECONDITION, details: shortText(refusal) });
    else this.call.end();
    if (this.member) this.parts.dispatcher.leave(this.member, how);
  }
}
