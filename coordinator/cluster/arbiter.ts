import { createHash } from 'node:crypto';
import { messageOf } from '../../shared/errors.js';
import type { Logger } from '../../shared/log.js';
import type { Task } from '../../shared/task.js';
import { shortText } from '../../shared/wire/convert.js';
import type { Build, Hello } from '../../shared/wire/generated/messages.js';
import type { ActiveCampaign } from './active-campaign.js';
import type { Analyst } from './analyst.js';
import { SHORT_SECONDS } from './audit-ledger.js';
import type { Audit } from './audit.js';
import type { Campaigns } from './campaigns.js';
import type { ClusterStore } from './cluster-store.js';
import type { Quarantine } from './quarantine.js';
import { DIGEST_VERSION, digestOf, type Digest, type WorkerIdentity } from './receipt.js';
import type { Roster } from './roster.js';

/** The coordinator gives up on a shard after the longer of these: a time, and a multiple of what a worker needed. */
const PATIENCE = { seconds: 120, slowdown: 10 };
const LONGEST_TIMER_MILLISECONDS = 2 ** 31 - 1;
const KEPT_NOTICES = 10;

interface ArbiterParts {
  readonly campaigns: Campaigns;
  readonly store: ClusterStore;
  readonly roster: Roster;
  readonly quarantine: Quarantine;
  readonly analyst: Analyst;
  readonly build: Build;
  readonly logger: Logger;
}

/** Decides who is wrong when numbers differ, by computing them itself, and takes the wrong ones out of the store. */
export class Arbiter {
  /** Of the workers that were shut out lately. Those that changed a campaign's result outlast a restart. */
  readonly notices: string[];
  private readonly buildPrefix: string;
  private readonly ownCanaries = new WeakMap<ActiveCampaign, Promise<string>>();
  private turn: Promise<unknown> = Promise.resolve();

  constructor(private readonly parts: ArbiterParts) {
    this.notices = parts.store.notices().slice(-KEPT_NOTICES);
    this.buildPrefix = `${createHash('sha256')
      .update(JSON.stringify([DIGEST_VERSION, parts.build]))
      .digest('hex')
      .slice(0, 8)}/`;
  }

  identify({ instance, name }: Hello): WorkerIdentity {
    return { id: this.buildPrefix + shortText(instance || name), name: shortText(name) };
  }

  /** Work from before an upgrade may differ through no fault of its worker. */
  ranThisBuild(worker: string): boolean {
    return worker.startsWith(this.buildPrefix);
  }

  /**
   * The coordinator's own outcome, one task at a time; undefined if it has none. Before it blames anyone for a short
   * shard it runs that twice, since a model that is not deterministic must not drive every worker away.
   */
  recompute(
    { parcels }: ActiveCampaign,
    task: Task,
    audit: Audit,
    isWanted: () => boolean,
  ): Promise<{ digest: Digest } | 'varies' | undefined> {
    const { analyst, logger } = this.parts;
    const { seconds } = audit.receipt;
    const limit = Math.ceil(1000 * Math.max(PATIENCE.seconds, PATIENCE.slowdown * seconds));
    const run = async (): Promise<Digest> =>
      digestOf(await analyst.run(task, AbortSignal.timeout(Math.min(limit, LONGEST_TIMER_MILLISECONDS)), parcels));
    const result = this.turn
      .then(async () => {
        if (!isWanted()) return undefined;
        const digest = await run();
        const blames = audit.receipts.some((receipt) => receipt.digest !== digest);
        return blames && seconds <= SHORT_SECONDS && (await run()) !== digest ? 'varies' : { digest };
      })
      .catch(
        (error: unknown) => void logger.warn({ reason: messageOf(error) }, 'the coordinator cannot repeat a shard'),
      );
    this.turn = result;
    return result;
  }

  /** For good, unless its process is started anew. Every campaign that it worked on does that work again. */
  shutOut({ id, name }: WorkerIdentity, reason: string): void {
    const { campaigns, store, roster, quarantine, logger } = this.parts;
    campaigns.save();
    store.shutOut(id, reason);
    for (const member of roster.members) if (member.identity.id === id) quarantine.shutOut(member, reason);
    const affected = store.runsOf(id);
    logger.error({ worker: name, reason, campaigns: affected }, 'worker shut out');
    const discarded = affected.length > 0 ? ` Its work was discarded from ${affected.join(', ')}.` : '';
    const notice = `Worker ${name} was shut out: ${reason}.${discarded}`;
    this.notices.push(notice);
    this.notices.splice(0, this.notices.length - KEPT_NOTICES);
    for (const campaign of affected) {
      store.addNotice(campaign, notice);
      campaigns.revise(campaign, () => store.discardWork(id, campaign));
    }
  }

  /** The work of all who differ is discarded, so that `extend` cannot finish with it either. */
  failUndecided(campaign: ActiveCampaign, task: Task, { receipts, own }: Audit, varies = false): void {
    const { campaigns, store } = this.parts;
    const names = [...new Set(receipts.map(({ worker }) => worker.name))];
    const work = campaign.describe(task);
    const agree = receipts.every(({ digest }) => digest === receipts[0].digest);
    const parties = [...(agree ? [names.join(', ')] : names), ...(own || varies ? ['the coordinator'] : [])];
    const cause = varies
      ? 'the model gives other numbers each time, so it must be using a clock, Math.random or what an earlier block left'
      : agree && names.length > 1
        ? 'those workers agree, so either they share a fault or the coordinator has one; check those machines'
        : 'no other worker could tell which is right; check those machines, or add a worker';
    const reason = `${work} came out differently on ${parties.join(' and ')}: ${cause}. The work of those workers was discarded`;
    for (const { worker } of varies ? [] : receipts)
      this.noteDispute(worker, `its numbers for ${work} of campaign ${campaign.id} failed an audit`);
    campaigns.end(campaign, { status: 'failed', reason });
    campaigns.revise(campaign.id, () => receipts.forEach(({ worker }) => store.discardWork(worker.id, campaign.id)));
  }

  /** With no reason once the coordinator has got the same numbers as this worker. */
  noteDispute({ id }: WorkerIdentity, reason: string): void {
    for (const member of this.parts.roster.members) if (member.identity.id === id) member.dispute = reason;
  }

  /**
   * A worker's canary differs from the one that a campaign's trials began with. If the coordinator's differs too, as
   * after an upgrade, the campaign fails: one old campaign must not drive every worker away.
   */
  async blamesProof(campaign: ActiveCampaign, theirs: string): Promise<boolean> {
    const { campaigns, store, roster, analyst } = this.parts;
    if (!campaign.canary) return false;
    const { point, expected } = campaign.canary;
    const pending =
      this.ownCanaries.get(campaign) ??
      analyst.run({ kind: 'canary', point }, undefined, campaign.parcels).then(
        (outcome) => (outcome.kind === 'canary' ? outcome.canary : expected),
        () => expected,
      );
    this.ownCanaries.set(campaign, pending);
    const own = await pending;
    if (own === expected) return true;
    if (campaigns.active.get(campaign.id) !== campaign) return false;
    campaigns.save();
    const planner = store.plannerOf(campaign.id, point.key);
    if (own === theirs && planner && this.ranThisBuild(planner)) {
      const name = [...roster.members].find(({ identity }) => identity.id === planner)?.name ?? planner;
      this.shutOut({ id: planner, name }, `it gave a wrong canary for campaign ${campaign.id}`);
    } else {
      const reason =
        'its stored trials come from a machine that computes other numbers than this coordinator, so no more can be ' +
        'added; submit it anew, with the same versions of Node.js and Faultline everywhere';
      campaigns.end(campaign, { status: 'failed', reason });
    }
    return false;
  }
}
