import type { ActiveCampaign } from './active-campaign.js';
import type { ClusterStore, Contribution } from './cluster-store.js';
import type { Member } from './member.js';
import type { OpenShard } from './open-shard.js';
import type { Digest, Receipt } from './receipt.js';

/** The time for optional audits, beyond their share of the work. */
const ALLOWANCE_SECONDS = 5;
/** A worker's last shard is optional only if it took longer than this. */
export const SHORT_SECONDS = 10;
/** With nobody to repeat them, audits must not pile up: those by count stop first, and then all that are new. */
const MOST_PENDING = { sampled: 32, any: 256 };

/** A committed shard that is to be repeated. */
export class Audit {
  /** The outcomes so far: the committed one, and those that differ from it. */
  readonly receipts: Receipt[];
  /** The repeats under way. */
  readonly shards: OpenShard[] = [];
  /** When to ask another worker. */
  dueAt = 0;
  /** Since when its campaign has been waiting for it. */
  awaitedSince: number | undefined;
  /** The coordinator's own digest; null if it could not compute one. */
  own: Digest | null | undefined;
  withCoordinator = false;

  constructor(readonly receipt: Receipt) {
    this.receipts = [receipt];
  }

  get isDisputed(): boolean {
    const { digest } = this.receipt;
    return this.receipts.some((other) => other.digest !== digest) || (this.own ?? digest) !== digest;
  }

  /** To settle a dispute, even a worker that has had trouble will do. */
  suits(member: Member): boolean {
    return (
      (member.dependable || (this.isDisputed && member.takesOffers && member.usableThreads > 0)) &&
      !this.receipts.some(({ worker }) => worker.id === member.identity.id) &&
      !this.shards.some(({ holders }) => holders.has(member))
    );
  }
}

interface PointEntry {
  /** The point's first shard, which is a single block. */
  reference?: Receipt;
  readonly contributions: Map<string, Contribution>;
  /** The workers whose trials of this point have been considered for an audit. */
  readonly seen: Set<string>;
}

interface WorkerEntry {
  /** Grows by the audited share with each shard, and pays for an audit when it reaches 1. */
  credit: number;
  /** Its last shard of trials, or else its last plan; unless that is being audited. */
  latest?: Receipt;
}

/** Who computed what in one campaign, and which of it is to be repeated. */
export class AuditLedger {
  readonly pending = new Set<Audit>();
  private readonly points = new Map<string, PointEntry>();
  private readonly workers = new Map<string, WorkerEntry>();
  private readonly unsaved = new Map<Contribution, Receipt>();
  /** Stored audits of points that are not open: a question reaches its later points only by way of its earlier ones. */
  private stored: Receipt[];
  private changed = false;
  private secondsLeft = ALLOWANCE_SECONDS;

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

  /**
   * Returns an audit if the shard is chosen for one. With `reference`, it is enough that the shard's own worker repeats
   * that block, which another has done: the two then vouch for each other on this point, at little cost.
   */
  record(receipt: Receipt): { audit: Audit; reference?: Receipt } | undefined {
    const point: PointEntry = this.points.get(receipt.point) ?? { contributions: new Map(), seen: new Set() };
    if (this.campaign.point(receipt.point)?.finished) this.points.delete(receipt.point);
    else this.points.set(receipt.point, point);
    this.credit(point, receipt);
    if (this.share === 0) return undefined;

    const { id } = receipt.worker;
    const isNewWorker = !this.workers.has(id);
    const worker = this.workers.get(id) ?? { credit: 0 };
    this.workers.set(id, worker);
    this.changed = true;
    this.secondsLeft += this.share * receipt.seconds;
    if (receipt.trials || !worker.latest?.trials) worker.latest = receipt;
    const choose = (): Audit => {
      if (worker.latest === receipt) worker.latest = undefined;
      return this.add(receipt);
    };
    const isNewPair = receipt.trials !== null && !point.seen.has(id);
    const { reference } = point;
    if (isNewPair) point.seen.add(id);
    if (isNewPair) point.reference ??= receipt;
    if ((worker.credit += this.share) >= 1) {
      worker.credit--;
      if (isNewPair || this.pending.size < MOST_PENDING.sampled + this.workers.size) return { audit: choose() };
    }
    if ((receipt.trials && !isNewPair) || this.pending.size >= MOST_PENDING.any + this.workers.size) return undefined;
    if (!reference) return isNewPair || isNewWorker || this.afford(receipt) ? { audit: choose() } : undefined;
    // The shard stays its worker's latest, since it is not itself repeated.
    return isNewWorker || this.afford(reference) ? { audit: this.add(receipt), reference } : undefined;
  }

  /** Audits the last shard of one worker, or of all: that catches a machine that went bad at any time and stayed so. */
  auditLatest(only?: string): void {
    this.takeUpStored();
    for (const id of only === undefined ? this.workers.keys() : [only]) {
      const latest = this.workers.get(id)?.latest;
      this.workers.delete(id);
      if (latest && (latest.seconds <= SHORT_SECONDS || this.afford(latest))) this.add(latest);
    }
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
    const latest = [...this.workers.values()].flatMap((worker) => worker.latest ?? []);
    this.store.saveReceipts(id, [
      ...new Set([...[...this.pending].map(({ receipt }) => receipt), ...latest, ...this.stored]),
    ]);
    this.changed = false;
  }

  private takeUpStored(): void {
    const isOpen = ({ point }: Receipt): boolean => this.campaign.point(point)?.plan !== undefined;
    for (const receipt of this.stored.filter(isOpen)) this.add(receipt);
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

  private afford({ seconds }: Receipt): boolean {
    if (seconds > this.secondsLeft) return false;
    this.secondsLeft -= seconds;
    return true;
  }
}
