import type { Logger } from '../../shared/log.js';
import type { Task } from '../../shared/task.js';
import { taskOf } from '../../shared/wire/convert.js';
import type { ActiveCampaign } from './active-campaign.js';
import type { Arbiter } from './arbiter.js';
import { AuditLedger, SHORT_SECONDS } from './audit-ledger.js';
import type { Audit } from './audit.js';
import type { Campaigns } from './campaigns.js';
import type { ClusterStore } from './cluster-store.js';
import type { Member } from './member.js';
import type { Metrics } from './metrics.js';
import type { OpenShard } from './open-shard.js';
import type { Receipt } from './receipt.js';
import type { Roster } from './roster.js';
import type { ShardBoard } from './shard-board.js';
import type { Stragglers } from './stragglers.js';

/** How long a campaign waits for a worker to come that could do an audit. */
const WAIT_MILLISECONDS = 10_000;
/** When this many workers all differ, one more would tell nothing. */
const MOST_OPINIONS = 4;

interface AuditorParts {
  readonly campaigns: Campaigns;
  readonly store: ClusterStore;
  readonly roster: Roster;
  readonly board: ShardBoard;
  readonly stragglers: Stragglers;
  readonly arbiter: Arbiter;
  readonly metrics: Metrics;
  readonly logger: Logger;
  readonly guarded: (step: () => void) => void;
}

/** Has committed shards repeated by a second worker. A campaign is complete only when its audits are. */
export class Auditor {
  private readonly ledgers = new Map<ActiveCampaign, AuditLedger>();
  /** For each repeat under way, the receipt that it must match. */
  private readonly repeats = new WeakMap<OpenShard, { audit: Audit; expected: Receipt }>();
  private coordinatorBusy = false;

  constructor(
    private readonly parts: AuditorParts,
    share: number,
  ) {
    const { campaigns, store, board, arbiter } = parts;
    campaigns.on('started', (campaign) =>
      this.ledgers.set(campaign, new AuditLedger(campaign, store, share, (worker) => arbiter.ranThisBuild(worker))),
    );
    campaigns.on('saving', (campaign) => this.ledgers.get(campaign)?.save());
    campaigns.on('stopped', (campaign) => this.ledgers.delete(campaign));
    board.on('filling', () => this.offerDue());
    board.on('closed', (shard) => {
      const audit = shard.isAudit && this.repeats.get(shard)?.audit;
      if (audit && shard === audit.shards.at(-1)) audit.dueAt = 0;
    });
  }

  committed(campaign: ActiveCampaign, member: Member, receipt: Receipt): void {
    const chosen = this.ledgers.get(campaign)?.record(receipt);
    if (chosen?.reference && member.takesOffers) this.offer(campaign, chosen.audit, chosen.reference, member);
    if (campaign.run.finished) this.review(campaign);
  }

  left({ identity }: Member): void {
    for (const ledger of this.ledgers.values()) ledger.auditLatestOf(identity.id);
    this.parts.board.fillSoon();
  }

  repeated(member: Member, shard: OpenShard, receipt: Receipt): void {
    const { stragglers, metrics, logger } = this.parts;
    const [repeat, ledger] = [this.repeats.get(shard), this.ledgers.get(shard.campaign)];
    if (!repeat || !ledger) return;
    const { expected } = repeat;
    const agrees = receipt.digest === expected.digest;
    stragglers.finish(shard, repeat.audit.shards.splice(0));
    repeat.audit.dueAt = 0;
    metrics.audits[agrees ? 'agreed' : 'differed']++;
    const entry = { campaign: shard.campaign.id, workers: [expected.worker.name, receipt.worker.name] };
    if (agrees) logger.debug(entry, 'audit agrees');
    else logger.warn({ ...entry, work: shard.campaign.describe(shard.task) }, 'audit differs');
    const isReference = expected !== repeat.audit.receipt;
    const audit = isReference && !agrees ? ledger.add(expected) : repeat.audit;
    if (!isReference || !agrees) audit.receipts.push(receipt);
    // To agree proves nothing if both have one fault, so at the end this worker must also get the control right.
    const { control } = ledger;
    if (control && control !== expected && !isReference && !audit.isDisputed)
      this.offer(shard.campaign, audit, control, member);
    else this.judge(ledger, audit, isReference && agrees);
  }

  reviewAll(): void {
    for (const campaign of [...this.ledgers.keys()]) this.review(campaign);
  }

  /** Sees to the audits that no worker does, and completes the campaign when its work and audits are done. */
  review(campaign: ActiveCampaign): void {
    const { campaigns, roster, arbiter, metrics, logger } = this.parts;
    const ledger = this.ledgers.get(campaign);
    if (!ledger) return;
    const [now, { finished }] = [performance.now(), campaign.run];
    const ofControl = finished && ledger.beginClosing();
    if (ofControl) this.askCoordinator(ledger, ofControl);
    let waived = 0;
    for (const audit of ledger.pending) {
      const { isDisputed } = audit;
      if (audit.withCoordinator || now < audit.dueAt || !(finished || isDisputed)) continue;
      const isLate = now - (audit.awaitedSince ??= now) > WAIT_MILLISECONDS;
      const hasAuditor = roster.some((member) => member.mayRun(campaign) && audit.suits(member));
      if (isDisputed && ((isLate && !hasAuditor) || audit.receipts.length >= MOST_OPINIONS))
        return arbiter.failUndecided(campaign, taskFor(campaign, audit.receipt), audit);
      if (isLate && !hasAuditor) {
        ledger.remove(audit);
        waived++;
      } else if ((isLate || !hasAuditor) && audit.own === undefined && !this.coordinatorBusy) {
        if (audit.receipt.seconds <= SHORT_SECONDS) this.askCoordinator(ledger, audit);
      }
    }
    metrics.audits.waived += waived;
    if (waived > 0) logger.warn({ campaign: campaign.id, audits: waived }, 'audits waived: there is no second worker');
    if (!finished || ledger.pending.size > 0) return undefined;
    ledger.endClosing();
    return campaigns.end(campaign);
  }

  private offerDue(): void {
    const { roster } = this.parts;
    const now = performance.now();
    for (const { campaign, pending } of this.ledgers.values()) {
      for (const audit of pending) {
        if (!roster.hasRoom) return;
        if (audit.withCoordinator || now < audit.dueAt) continue;
        const member = roster.findFree((free) => free.mayRun(campaign) && audit.suits(free));
        if (member) this.offer(campaign, audit, audit.receipt, member);
      }
    }
  }

  private offer(campaign: ActiveCampaign, audit: Audit, expected: Receipt, member: Member): void {
    const { board, stragglers } = this.parts;
    const shard = board.issue(campaign, taskFor(campaign, expected), true);
    this.repeats.set(shard, { audit, expected });
    audit.shards.push(shard);
    audit.dueAt = performance.now() + audit.shards.length * stragglers.patience(campaign, expected.seconds);
    audit.awaitedSince = undefined;
    board.offer(shard, member);
  }

  private judge(ledger: AuditLedger, audit: Audit, isVouchedFor = false): void {
    const { board, arbiter } = this.parts;
    if (audit.isDisputed && audit.own === undefined) return this.askCoordinator(ledger, audit);
    const right = audit.rightDigest(isVouchedFor);
    if (right !== undefined) {
      for (const shard of audit.shards) board.close(shard);
      const work = ledger.campaign.describe(taskFor(ledger.campaign, audit.receipt));
      const culprits = audit.receipts.filter(({ digest }) => digest !== right);
      ledger.remove(audit);
      if (right === audit.own) for (const { worker } of audit.receipts) arbiter.noteDispute(worker, '');
      for (const { worker } of culprits)
        arbiter.shutOut(worker, `it gave wrong numbers for ${work} of campaign ${ledger.campaign.id}`);
    }
    return this.review(ledger.campaign);
  }

  private askCoordinator(ledger: AuditLedger, audit: Audit): void {
    const { board, arbiter, metrics, guarded } = this.parts;
    if (audit.withCoordinator) return;
    const { campaign } = ledger;
    const task = taskFor(campaign, audit.receipt);
    const isWanted = (): boolean => this.ledgers.get(campaign) === ledger && ledger.pending.has(audit);
    audit.withCoordinator = this.coordinatorBusy = true;
    void arbiter.recompute(campaign, task, audit, isWanted).then((own) =>
      guarded(() => {
        audit.withCoordinator = this.coordinatorBusy = false;
        board.fillSoon();
        if (!isWanted()) return;
        if (own === 'varies') return arbiter.failUndecided(campaign, task, audit, true);
        audit.own = own?.digest ?? null;
        if (own && audit.receipts.length === 1)
          metrics.audits[own.digest === audit.receipt.digest ? 'agreed' : 'differed']++;
        this.judge(ledger, audit);
      }),
    );
  }
}

function taskFor(campaign: ActiveCampaign, receipt: Receipt): Task {
  const point = campaign.point(receipt.point);
  if (!point) throw new Error(`campaign ${campaign.id} has no point ${receipt.point}`);
  return taskOf(receipt, point.spec);
}
