import { randomBytes } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import type { Job } from '../../shared/campaign/campaign.js';
import { checkEnvelope, checkStop } from '../../shared/campaign/envelope.js';
import { InputError, RunError } from '../../shared/errors.js';
import type { Logger } from '../../shared/log.js';
import type { Build, CampaignStatus, State } from '../../shared/wire/generated/messages.js';
import { WIRE_LIMITS } from '../../shared/wire/limits.js';
import type { PointChanges, RunRecord, Store } from '../store.js';
import { ActiveCampaign } from './active-campaign.js';
import { jobMismatch } from './build-check.js';

const ENDED_STATES = { cancelled: 'CANCELLED', failed: 'FAILED' } as const;

/** Every campaign of a coordinator. Running ones are in memory; of the others only a status is. */
export class Campaigns extends EventEmitter<{ started: [ActiveCampaign]; stopped: [ActiveCampaign] }> {
  readonly active = new Map<string, ActiveCampaign>();
  private readonly statuses = new Map<string, CampaignStatus>();
  /** Emits a campaign's id when it ends. */
  private readonly endings = new EventEmitter().setMaxListeners(0);

  /** Goes on with whatever was running when the store was last used. */
  constructor(
    private readonly store: Store,
    private readonly build: Build,
    private readonly logger: Logger,
  ) {
    super();
    for (const id of store.runIds()) {
      const record = this.load(id);
      this.statuses.set(id, statusOf(id, record));
      if (record.reached) continue;
      const campaign = this.start(id, record.job);
      const reason = jobMismatch(record.job, build);
      if (reason) this.end(campaign, { status: 'failed', reason });
    }
  }

  submit(job: Job): string {
    this.checkRoom();
    const id = `c${randomBytes(5).toString('hex')}`;
    this.keep(id, { job, paths: {} });
    this.start(id, job);
    return id;
  }

  /** Goes on from the stored trials, under a new stop if one is given. */
  extend(id: string, givenStop: unknown): void {
    const { job } = this.record(id);
    const stop =
      givenStop === undefined
        ? job.campaign.stop
        : checkStop(checkEnvelope({ ...job.campaign, stop: givenStop }).stop, job.campaign.metrics);
    const running = this.active.get(id);
    if (running && JSON.stringify(stop) === JSON.stringify(job.campaign.stop)) return;
    const reason = jobMismatch(job, this.build);
    if (reason) throw new RunError(`campaign ${id} cannot go on: ${reason}`);
    if (running) running.run.save();
    else this.checkRoom();
    const extended = { ...job, campaign: { ...job.campaign, stop } };
    this.keep(id, { job: extended, paths: {} });
    if (running) this.stop(running);
    this.start(id, extended);
  }

  /** Without `ended`, the campaign is complete. Does nothing to one that has ended already. */
  end(campaign: ActiveCampaign, ended?: RunRecord['ended']): void {
    const { id, run } = campaign;
    if (this.active.get(id) !== campaign) return;
    run.save();
    const { trials, finishedPoints } = run.progress();
    this.keep(id, { job: run.job, paths: {}, ended, reached: { trials, finishedPoints } });
    this.stop(campaign);
    this.endings.emit(id);
    const level = ended?.status === 'failed' ? 'error' : 'info';
    this.logger[level]({ campaign: id, trials, reason: ended?.reason }, `campaign ${ended?.status ?? 'complete'}`);
  }

  /** Fails a campaign whose state in memory cannot be trusted, keeping only what was saved. */
  abandon({ id, run }: ActiveCampaign, reason: string): void {
    const running = this.active.get(id);
    if (running) this.stop(running);
    const saved = new ActiveCampaign(id, run.job, this.store.run(id));
    this.active.set(id, saved);
    this.end(saved, { status: 'failed', reason });
  }

  /** Makes every commit so far durable. */
  save(): void {
    this.store.write(() => this.active.forEach(({ run }) => run.save()));
  }

  ids(): string[] {
    return [...this.statuses.keys()];
  }

  /** `threads` is how many the cluster has. */
  status(id: string, threads: number): CampaignStatus {
    const status = this.known(id);
    const progress = this.active.get(id)?.run.progress();
    if (!progress) return status;
    const { cpuSecondsLeft, ...reached } = progress;
    const secondsLeft =
      cpuSecondsLeft === null || threads === 0 ? undefined : (cpuSecondsLeft * this.active.size) / threads;
    return { ...status, ...reached, secondsLeft };
  }

  count(state: State): number {
    return [...this.statuses.values()].filter((status) => status.state === state).length;
  }

  /** Resolves when the campaign ends, or after the wait. */
  async ending(id: string, milliseconds: number): Promise<void> {
    if (!this.active.has(id)) return;
    const wait = new AbortController();
    const timer = setTimeout(() => wait.abort(), milliseconds).unref();
    await once(this.endings, id, { signal: wait.signal }).catch(() => undefined);
    clearTimeout(timer);
  }

  record(id: string): RunRecord {
    this.known(id);
    return this.load(id);
  }

  /** What the store holds of each planned point. Shards are served between one point and the next. */
  async *storedPoints(id: string, job: Job): AsyncGenerator<PointChanges> {
    this.active.get(id)?.run.save();
    const stored = this.store.run(id);
    for (const { spec } of job.points) {
      const plan = stored.loadPlan(spec.key);
      if (plan) yield { key: spec.key, plan, segments: stored.loadSegments(spec.key) };
      await setImmediate();
    }
  }

  private start(id: string, job: Job): ActiveCampaign {
    const campaign = new ActiveCampaign(id, job, this.store.run(id));
    this.active.set(id, campaign);
    this.logger.info({ campaign: id, name: job.campaign.name, model: job.campaign.model }, 'campaign started');
    this.emit('started', campaign);
    if (campaign.run.finished) this.end(campaign);
    return campaign;
  }

  private stop(campaign: ActiveCampaign): void {
    this.active.delete(campaign.id);
    this.emit('stopped', campaign);
  }

  private keep(id: string, record: RunRecord): void {
    this.store.run(id).saveRecord(record);
    this.statuses.set(id, statusOf(id, record));
  }

  private load(id: string): RunRecord {
    const record = this.store.run(id).loadRecord();
    if (!record) throw new RunError(`${this.store.file} has lost campaign ${id}; restore it from a copy`);
    return record;
  }

  private known(id: string): CampaignStatus {
    const status = this.statuses.get(id);
    if (!status) throw new InputError(`there is no campaign "${id}"; \`faultline status\` lists them`);
    return status;
  }

  private checkRoom(): void {
    if (this.active.size < WIRE_LIMITS.runningCampaigns) return;
    throw new RunError(`${this.active.size} campaigns are running, which is the limit; wait for one, or cancel one`);
  }
}

function statusOf(id: string, { job, ended, reached }: RunRecord): CampaignStatus {
  const { name, model, stop, metrics } = job.campaign;
  return {
    ...{ id, name, model, metrics },
    state: ended ? ENDED_STATES[ended.status] : reached ? 'COMPLETE' : 'RUNNING',
    reason: ended?.reason ?? '',
    stopJson: JSON.stringify(stop),
    trials: reached?.trials ?? 0,
    points: job.points.length,
    finishedPoints: reached?.finishedPoints ?? 0,
    estimates: [],
  };
}
