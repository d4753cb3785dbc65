import { located } from '../../shared/campaign/source.js';
import { InputError, messageOf, RunError } from '../../shared/errors.js';
import type { Logger } from '../../shared/log.js';
import type { Outcome } from '../../shared/task.js';
import { DiskError } from '../../shared/wire/content-folder.js';
import { shortText, tallyToWire, taskOf } from '../../shared/wire/convert.js';
import type { Answer, Report, Shard } from '../../shared/wire/generated/messages.js';
import { WIRE_LIMITS } from '../../shared/wire/limits.js';
import type { ThreadRequest } from '../thread-pool.js';
import type { CoordinatorLink } from './coordinator-link.js';
import type { PointCache } from './point-cache.js';
import type { Delivery } from './shard-source.js';

/** Ending a thread loses what its model has prepared, so a shard that is no longer needed may first run on a little. */
const REVOKE_GRACE_MILLISECONDS = 2000;
const MOST_OUTCOME_BYTES = WIRE_LIMITS.messageBytes - (1 << 20);

export interface Runner {
  readonly threads: number;
  /** `parcels` are the paths of plugins that came with the campaign. A runner that may not run them rejects. */
  run(request: ThreadRequest, signal?: AbortSignal, parcels?: readonly string[]): Promise<Outcome>;
}

interface Running {
  /** More than one when the shard came again while it ran. */
  readonly deliveries: Delivery[];
  readonly stopper: AbortController;
}

/** Takes one delivered shard from its claim to its report. */
export class ShardWorker {
  private readonly running = new Map<string, Running>();
  private lastRun = performance.now();

  constructor(
    private readonly link: CoordinatorLink,
    private readonly points: PointCache,
    private readonly runner: Runner,
    private readonly logger: Logger,
    private readonly halt: (error: unknown) => void,
  ) {}

  runningIds(): string[] {
    return [...this.running.keys()];
  }

  get idleSeconds(): number {
    return this.running.size > 0 ? 0 : (performance.now() - this.lastRun) / 1000;
  }

  /** Resolves when the thread is free again, which is before the coordinator has saved the outcome. */
  async handle(delivery: Delivery): Promise<void> {
    const { shard } = delivery;
    const isAnnounced = delivery.isFresh && !this.running.has(shard.id) && this.link.announce(shard);
    const grant = isAnnounced ? undefined : await this.link.ask({ claim: shard });
    if (grant?.verdict === 'STALE') return delivery.acknowledge();
    const twin = this.running.get(shard.id);
    if (twin) return void twin.deliveries.push(delivery);

    const running: Running = { deliveries: [delivery], stopper: new AbortController() };
    this.running.set(shard.id, running);
    const report = await this.compute(shard, grant, running.stopper.signal).catch((error: unknown) =>
      failureOf(shard, error),
    );
    this.running.delete(shard.id);
    this.lastRun = performance.now();
    // NATS has no more to do with it: if the report is lost, so is this worker, and the coordinator queues the shard anew.
    for (const each of running.deliveries) each.acknowledge();
    return void this.deliver(delivery, report).catch(this.halt);
  }

  revoke(id: string): void {
    const stopper = this.running.get(id)?.stopper;
    const abort = (): void => {
      if (this.running.has(id)) stopper?.abort();
    };
    setTimeout(abort, REVOKE_GRACE_MILLISECONDS).unref();
  }

  private async compute(shard: Shard, grant: Answer | undefined, signal: AbortSignal): Promise<Report> {
    if (grant?.verdict === 'PROVE') await this.prove(shard.campaign, grant.detail, signal);
    return this.points.using(shard.campaign, shard.point, async ({ spec, inputs, parcels }) => {
      this.logger.debug({ shard: shard.id, campaign: shard.campaign, ...shard.trials }, 'shard started');
      const started = performance.now();
      const outcome = await this.runner.run({ task: taskOf(shard, spec), inputs }, signal, parcels);
      return reportOf(shard, outcome, (performance.now() - started) / 1000);
    });
  }

  private async deliver({ shard, hasFollowers }: Delivery, report: Report): Promise<void> {
    // With an empty queue, the next shard comes only after this report.
    let answer = await this.link.ask({ report }, hasFollowers);
    while (answer.verdict === 'PROVE') {
      const next = await this.prove(shard.campaign, answer.detail).then(
        () => report,
        (error: unknown) => failureOf(shard, error),
      );
      answer = await this.link.ask({ report: next });
    }
    const level = answer.verdict === 'REFUSED' ? 'warn' : 'debug';
    this.logger[level](
      { shard: shard.id, verdict: answer.verdict, reason: answer.detail || undefined },
      'shard reported',
    );
  }

  private async prove(campaign: string, point: string, signal?: AbortSignal): Promise<void> {
    const outcome = await this.points.using(campaign, point, ({ spec, inputs, parcels }) =>
      this.runner.run({ task: { kind: 'canary', point: spec }, inputs }, signal, parcels),
    );
    const { verdict } = await this.link.ask({
      proof: { campaign, point, canary: outcome.kind === 'canary' ? outcome.canary : '' },
    });
    if (verdict !== 'ACCEPTED') throw new RunError('the campaign has ended');
  }
}

function reportOf(shard: Shard, outcome: Outcome, elapsed: number): Report {
  if (outcome.kind === 'trials') {
    checkSize(outcome.tally.layers.reduce((bytes, layer) => bytes + layer.byteLength, 0));
    return { shard, tally: tallyToWire(outcome.tally), seconds: outcome.seconds };
  }
  const planJson = JSON.stringify(outcome.kind === 'plan' && outcome.plan);
  checkSize(Buffer.byteLength(planJson));
  return { shard, planJson, seconds: elapsed };
}

function checkSize(bytes: number): void {
  if (bytes <= MOST_OUTCOME_BYTES) return;
  throw new InputError(
    `its outcome has ${bytes} bytes, and the limit is ${MOST_OUTCOME_BYTES}; use fewer schemes or metrics`,
  );
}

/** A full cache is thrown on: it is this worker's trouble, and must not count against the campaign. */
function failureOf(shard: Shard, error: unknown): Report {
  if (error instanceof DiskError) throw new RunError(`${error.message}; choose another folder with --cache`);
  const failure = { message: shortText(messageOf(located(error))), badInput: error instanceof InputError };
  return { shard, failure, seconds: 0 };
}
