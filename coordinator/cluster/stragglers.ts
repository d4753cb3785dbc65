import type { Logger } from '../../shared/log.js';
import type { ActiveCampaign } from './active-campaign.js';
import type { OpenShard } from './open-shard.js';
import type { Quarantine } from './quarantine.js';
import type { ShardBoard } from './shard-board.js';

/** A shard straggles after this many times the usual, and each further copy waits this many times longer. */
const SLOWDOWN = 4;
/** How much of a long shard's time is remembered with each shard that follows it. */
const MEMORY = 0.9;

/** Runs shards that take too long a second time. The first is never stopped for it, so one of hours still ends. */
export class Stragglers {
  /** About the longest of a campaign's recent shards, in milliseconds. */
  private readonly usual = new WeakMap<ActiveCampaign, number>();

  constructor(
    private readonly board: ShardBoard,
    private readonly quarantine: Quarantine,
    private readonly leastPatience: number,
    private readonly logger: Logger,
  ) {}

  /** The milliseconds after which a shard that is expected to take `seconds` straggles. */
  patience(campaign: ActiveCampaign, seconds = 0): number {
    return Math.max(this.leastPatience, SLOWDOWN * Math.max(1000 * seconds, this.usual.get(campaign) ?? 0));
  }

  copyOverdue(): void {
    const now = performance.now();
    for (const shard of this.board.open.values()) {
      const copies = shard.copies ?? [shard];
      if (shard.isAudit || shard !== copies.at(-1) || shard.holders.size === 0) continue;
      const patience = copies.slice(1).reduce((wait) => SLOWDOWN * wait, this.patience(shard.campaign));
      if (now - shard.since < patience) continue;
      const copy = this.board.issue(shard.campaign, shard.task);
      copies.push(copy);
      shard.copies = copy.copies = copies;
      const [{ name: worker }] = shard.holders;
      const seconds = Math.round(now - shard.since) / 1000;
      this.logger.warn({ shard: shard.message.id, worker, seconds, copy: copy.message.id }, 'shard straggles');
      this.board.placeElsewhere(copy);
    }
  }

  /** Closes a shard that has its outcome, and its copies. */
  finish(winner: OpenShard, copies = winner.copies ?? [winner]): void {
    const now = performance.now();
    const taken = now - winner.since;
    this.usual.set(winner.campaign, Math.max(taken, MEMORY * (this.usual.get(winner.campaign) ?? 0)));
    for (const shard of copies) {
      if (now - shard.since > SLOWDOWN * taken) {
        const reason = `it hung for ${Math.round((now - shard.since) / 1000)} s in a shard that another thread finished`;
        for (const holder of [...shard.holders]) this.quarantine.strike(holder, reason);
      }
      this.board.close(shard);
    }
  }
}
