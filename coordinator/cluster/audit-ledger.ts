import type { ActiveCampaign } from './active-campaign.js';
import { AuditBudget } from './audit-budget.js';
import { Audit } from './audit.js';
import type { ClusterStore, Contribution } from './cluster-store.js';
import type { Receipt } from './receipt.js';

/** A worker's last shard is optional only if it took longer than this. */
export const SHORT_SECONDS = 10;
/** With nobody to repeat them, audits must not pile up: those by count stop first, and then all that are new. */
const MOST_PENDING = { sampled: 32, any: 256 };
/** Every save writes their last shards, and every restart repeats them. */
const MOST_DEPARTED = 256;

interface PointEntry {
  /** The point's first shard, which is a single block. */
  reference?: Receipt;
  readonly contributions: Map<string, Contribution>;
  /** The workers whose trials of this point have been considered for an audit, each with its last shard after that. */
  readonly seen: Map<string, Receipt | undefined>;
}

interface WorkerEntry {
  /** Grows by the audited share with each shard, and pays for an audit when it reaches 1. */
  credit: number;
  /** Its last shard of trials, or else its last plan. */
  latest?: Receipt;
}

interface ChosenAudit {
  readonly audit: Audit;
  /** A block that another worker has done. If the shard's own repeats it, the two vouch for each other on this point cheaply. */
  readonly reference?: Receipt;
}

/** Who computed what in one campaign, and which of it is to be repeated. */
export class AuditLedger {
  readonly pending = new Set<Audit>();
  /** Set once the work is done: a late shard that the coordinator repeats, and so does every worker that audits. */
  control: Receipt | undefined;
  private readonly points = new Map<string, PointEntry>();
  private readonly workers = new Map<string, WorkerEntry>();
  /** By worker, the last shards of those that have gone. Whoever repeated one may have had the same fault. */
  private readonly departed = new Map<string, Receipt>();
  private newestShort: Receipt | undefined;
  private isClosing = false;
  private readonly unsaved = new Map<Contribution, Receipt>();
  /** Stored audits of points that are not open: a question reaches its later points only by way of its earlier ones. */
  private stored: Receipt[];
  private changed = false;
  private readonly optional = new AuditBudget();
  /** Whole shards cost far more than first blocks, and would leave nothing for them. */
  private readonly forPointEnds = new AuditBudget();

  /** Takes up the stored audits, but for those that `isComparable` rejects. */
  constructor(
    readonly campaign: ActiveCampaign,
    private readonly store: ClusterStore,
    private readonly share: number,
    isComparable: (worker: string) => boolean,
  ) {
    this.stored = share > 0 ? store.loadReceipts(campaign.id).filter(({ worker }) => isComparable(worker.id)) : [];
    this.takeUpStored();
  }

  /** Returns an audit if the shard is chosen for one. */
  record(receipt: Receipt): ChosenAudit | undefined {
    const point: PointEntry = this.points.get(receipt.point) ?? { contributions: new Map(), seen: new Map() };
    const isFinished = this.campaign.point(receipt.point)?.finished;
    if (isFinished) this.points.delete(receipt.point);
    else this.points.set(receipt.point, point);
    this.credit(point, receipt);
    if (this.share === 0) return undefined;
    const chosen = this.choose(point, receipt);
    if (isFinished) this.auditPointEnd(point);
    return chosen;
  }

  private choose(point: PointEntry, receipt: Receipt): ChosenAudit | undefined {
    const { id } = receipt.worker;
    const isNewWorker = !this.workers.has(id);
    const worker = this.workers.get(id) ?? { credit: 0 };
    this.workers.set(id, worker);
    if (receipt.trials) this.departed.delete(id);
    this.changed = true;
    this.optional.earn(this.share * receipt.seconds);
    this.forPointEnds.earn(this.share * receipt.seconds);
    if (receipt.trials || !worker.latest?.trials) worker.latest = receipt;
    if (isShortTrials(receipt)) this.newestShort = receipt;
    const isNewPair = receipt.trials !== null && !point.seen.has(id);
    const { reference } = point;
    if (receipt.trials) point.seen.set(id, isNewPair ? undefined : receipt);
    if (isNewPair) point.reference ??= receipt;
    if ((worker.credit += this.share) >= 1) {
      worker.credit--;
      if (isNewPair || this.pending.size < MOST_PENDING.sampled + this.workers.size)
        return { audit: this.add(receipt) };
    }
    if ((receipt.trials && !isNewPair) || this.isFull) return undefined;
    if (!reference)
      return isNewPair || isNewWorker || this.optional.spend(receipt) ? { audit: this.add(receipt) } : undefined;
    return isNewWorker || this.optional.spend(reference) ? { audit: this.add(receipt), reference } : undefined;
  }

  /** For a worker that has gone. A last shard shows up a machine that went bad at any time and stayed so. */
  auditLatestOf(worker: string): void {
    const latest = this.workers.get(worker)?.latest;
    if (!latest || this.isClosing) return;
    this.workers.delete(worker);
    this.auditLast(latest);
    this.keepDeparted(latest);
  }

  /** Once the work is done, audits every worker's last shard. Only the first call returns the control's audit. */
  beginClosing(): Audit | undefined {
    if (this.isClosing) return undefined;
    this.isClosing = true;
    this.takeUpStored();
    this.control = this.newestShort ?? this.lastShards().findLast(isShortTrials);
    for (const last of this.lastShards()) if (last !== this.control) this.auditLast(last);
    return this.control && this.add(this.control);
  }

  /** Until all audits have passed, the last shards are kept: a restart or a culprit has them all repeated. */
  endClosing(): void {
    this.workers.clear();
    this.departed.clear();
    this.changed = true;
  }

  add(receipt: Receipt): Audit {
    const audit = new Audit(receipt);
    this.pending.add(audit);
    this.changed = true;
    return audit;
  }

  remove(audit: Audit): void {
    this.pending.delete(audit);
    this.changed = true;
  }

  /** With every save of the tallies, so that no trial is ever on disk without its worker. */
  save(): void {
    const { id } = this.campaign;
    for (const [contribution, { worker, point }] of this.unsaved)
      this.store.saveContribution(worker.id, id, point, contribution);
    this.unsaved.clear();
    if (!this.changed) return;
    this.store.saveReceipts(id, [
      ...new Set([...[...this.pending].map(({ receipt }) => receipt), ...this.lastShards(), ...this.stored]),
    ]);
    this.changed = false;
  }

  private get isFull(): boolean {
    return this.pending.size >= MOST_PENDING.any + this.workers.size;
  }

  /** A fault that starts late and touches one point only is in no other shard that is sure to be repeated. */
  private auditPointEnd({ seen }: PointEntry): void {
    const { finished } = this.campaign.run;
    for (const [worker, last] of seen) {
      const isLeftForClosing = finished && last === this.workers.get(worker)?.latest;
      if (last && !isLeftForClosing && !this.isFull && this.forPointEnds.spend(last)) this.add(last);
    }
  }

  private lastShards(): Receipt[] {
    const present = [...this.workers.values()].flatMap(({ latest }) => latest ?? []);
    return [...this.departed.values(), ...present];
  }

  private auditLast(receipt: Receipt): void {
    if (receipt.seconds <= SHORT_SECONDS || this.optional.spend(receipt)) this.add(receipt);
  }

  private keepDeparted(receipt: Receipt): void {
    if (isShortTrials(receipt)) this.departed.set(receipt.worker.id, receipt);
    const [oldest] = this.departed.keys();
    if (this.departed.size > MOST_DEPARTED) this.departed.delete(oldest);
  }

  private takeUpStored(): void {
    const isOpen = ({ point }: Receipt): boolean => this.campaign.point(point)?.plan !== undefined;
    for (const receipt of this.stored.filter(isOpen)) {
      this.add(receipt);
      this.keepDeparted(receipt);
    }
    this.stored = this.stored.filter((receipt) => !isOpen(receipt));
  }

  private credit({ contributions }: PointEntry, receipt: Receipt): void {
    const { worker, point, trials } = receipt;
    const contribution = contributions.get(worker.id) ??
      this.store.loadContribution(worker.id, this.campaign.id, point) ?? { planned: false, firstTrials: {} };
    contributions.set(worker.id, contribution);
    if (trials && contribution.firstTrials[trials.stratum] <= trials.first) return;
    if (trials) contribution.firstTrials[trials.stratum] = trials.first;
    else contribution.planned = true;
    this.unsaved.set(contribution, receipt);
  }
}

function isShortTrials({ trials, seconds }: Receipt): boolean {
  return trials !== null && seconds <= SHORT_SECONDS;
}
