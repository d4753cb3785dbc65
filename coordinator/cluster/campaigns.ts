import { randomBytes } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import type { Job } from '../../shared/campaign/campaign.js';
import { checkEnvelope, checkStop } from '../../shared/campaign/envelope.js';
import { InputError, RunError } from '../../shared/errors.js';
import type { Logger } from '../../shared/log.js';
import type { Build, CampaignStatus, State } from '../../shared/wire/generated/messages.js';
import { WIRE_LIMITS } from '../../shared/wire/limits.js';
import type { PointChanges, RunRecord } from '../store.js';
import { ActiveCampaign } from './active-campaign.js';
import { jobMismatch } from './build-check.js';
import type { ClusterStore } from './cluster-store.js';
import { uploadsOf } from './data-folder.js';

const ENDED_STATES = { cancelled: 'CANCELLED', failed: 'FAILED' } as const;

interface CampaignEvents {
  started: [ActiveCampaign];
  /** It has started and may go on, or may have nothing left to do. */
  ready: [ActiveCampaign];
  /** Its tallies are being written. */
  saving: [ActiveCampaign];
  stopped: [ActiveCampaign];
  /** A record was written, and awaits a commit. */
  changed: [];
}

/** Every campaign of a coordinator. Running ones are in memory; of the others only a status is. */
export class Campaigns extends EventEmitter<CampaignEvents> {
  readonly active = new Map<string, ActiveCampaign>();
  private readonly statuses = new Map<string, CampaignStatus>();
  /** The hashes of each campaign's uploads. */
  private readonly inputs = new Map<string, string[]>();
  /** Emits a campaign's id when it ends. */
  private readonly endings = new EventEmitter().setMaxListeners(0);

  constructor(
    private readonly store: ClusterStore,
    private readonly build: Build,
    private readonly logger: Logger,
  ) {
    super();
  }

  /** Goes on with whatever was running when the store was last used. */
  resume(): void {
    for (const id of this.store.runIds()) {
      const record = this.load(id);
      this.note(id, record);
      if (!record.reached) this.start(id, record);
    }
  }

  submit(job: Job, priority: number): string {
    this.checkRoom();
    const id = `c${randomBytes(5).toString('hex')}`;
    this.start(id, this.keep(id, { job, paths: {}, priority }));
    return id;
  }

  /** Goes on from the stored trials, under a new stop if one is given. */
  extend(id: string, givenStop: unknown): void {
    const { job, priority } = this.record(id);
    const stop =
      givenStop === undefined
        ? job.campaign.stop
        : checkStop(checkEnvelope({ ...job.campaign, stop: givenStop }).stop, job.campaign.metrics);
    const running = this.active.get(id);
    if (running && JSON.stringify(stop) === JSON.stringify(job.campaign.stop)) return;
    const reason = jobMismatch(job, this.build);
    if (reason) throw new RunError(`campaign ${id} cannot go on: ${reason}`);
    if (running) this.saveOne(running);
    else this.checkRoom();
    const extended = this.keep(id, { job: { ...job, campaign: { ...job.campaign, stop } }, paths: {}, priority });
    if (running) this.stop(running);
    this.start(id, extended);
  }

  /** Without `ended`, the campaign is complete. Does nothing to one that has ended already. */
  end(campaign: ActiveCampaign, ended?: RunRecord['ended']): void {
    const { id } = campaign;
    if (this.active.get(id) !== campaign) return;
    this.saveOne(campaign);
    const { trials } = this.keepEnded(campaign, ended);
    this.stop(campaign);
    this.endings.emit(id);
    const level = ended?.status === 'failed' ? 'error' : 'info';
    this.logger[level]({ campaign: id, trials, reason: ended?.reason }, `campaign ${ended?.status ?? 'complete'}`);
  }

  /** Fails a campaign whose state in memory cannot be trusted, keeping only what was saved. */
  abandon({ id }: ActiveCampaign, reason: string): void {
    const running = this.active.get(id);
    if (running) this.stop(running);
    const saved = this.open(id, this.load(id));
    this.active.set(id, saved);
    this.end(saved, { status: 'failed', reason });
  }

  /** Lets `discard` take work out of the store. A campaign that was running or complete then does it again. */
  revise(id: string, discard: () => void): void {
    const running = this.active.get(id);
    if (running) {
      this.saveOne(running);
      this.stop(running);
    }
    discard();
    const record = this.load(id);
    if (record.ended) this.keepEnded(this.open(id, record), record.ended);
    else this.start(id, this.keep(id, { ...record, reached: undefined }));
  }

  delete(id: string): void {
    this.known(id);
    if (this.active.has(id)) throw new InputError(`campaign ${id} is running; first: faultline cancel ${id}`);
    this.store.deleteRun(id);
    this.statuses.delete(id);
    this.inputs.delete(id);
    this.logger.info({ campaign: id }, 'campaign deleted');
  }

  usesInput(sha256: string): boolean {
    return [...this.inputs.values()].some((hashes) => hashes.includes(sha256));
  }

  /** Writes all that is committed in memory to the store's open transaction. */
  save(): void {
    for (const campaign of this.active.values()) this.saveOne(campaign);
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
    const rivals = [...this.active.values()].map(({ priority }) => priority - status.priority);
    const peers = rivals.filter((lead) => lead === 0).length;
    const isServed = threads > 0 && !rivals.some((lead) => lead > 0);
    const secondsLeft = cpuSecondsLeft === null || !isServed ? undefined : (cpuSecondsLeft * peers) / threads;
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
  async *storedPoints(id: string): AsyncGenerator<PointChanges> {
    this.save();
    const stored = this.store.run(id);
    for (const key of this.store.plannedPoints(id)) {
      const plan = stored.loadPlan(key);
      if (plan) yield { key, plan, segments: stored.loadSegments(key) };
      await setImmediate();
    }
  }

  private open(id: string, { job, priority }: RunRecord): ActiveCampaign {
    return new ActiveCampaign(id, job, this.store.run(id), priority);
  }

  private start(id: string, record: RunRecord): void {
    const campaign = this.open(id, record);
    const { name, model } = record.job.campaign;
    this.active.set(id, campaign);
    this.logger.info({ campaign: id, name, model }, 'campaign started');
    this.emit('started', campaign);
    const reason = jobMismatch(record.job, this.build);
    if (reason) this.end(campaign, { status: 'failed', reason });
    else this.emit('ready', campaign);
  }

  private saveOne(campaign: ActiveCampaign): void {
    campaign.run.save();
    this.emit('saving', campaign);
  }

  private stop(campaign: ActiveCampaign): void {
    this.active.delete(campaign.id);
    this.emit('stopped', campaign);
  }

  private keepEnded({ id, run, priority }: ActiveCampaign, ended: RunRecord['ended']): { trials: number } {
    const { trials, finishedPoints } = run.progress();
    this.keep(id, { job: run.job, paths: {}, ended, reached: { trials, finishedPoints }, priority });
    return { trials };
  }

  private keep(id: string, record: RunRecord): RunRecord {
    this.store.run(id).saveRecord(record);
    this.note(id, record);
    this.emit('changed');
    return record;
  }

  private note(id: string, record: RunRecord): void {
    this.statuses.set(id, statusOf(id, record));
    this.inputs.set(id, uploadsOf(record.job));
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

function statusOf(id: string, { job, ended, reached, priority = 0 }: RunRecord): CampaignStatus {
  const { name, model, stop, metrics } = job.campaign;
  return {
    ...{ id, name, model, metrics, priority },
    state: ended ? ENDED_STATES[ended.status] : reached ? 'COMPLETE' : 'RUNNING',
    reason: ended?.reason ?? '',
    stopJson: JSON.stringify(stop),
    trials: reached?.trials ?? 0,
    points: job.points.length,
    finishedPoints: reached?.finishedPoints ?? 0,
    shareDone: reached && !ended ? 1 : 0,
    searching: false,
    estimates: [],
  };
}
