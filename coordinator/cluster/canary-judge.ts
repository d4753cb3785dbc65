import type { ActiveCampaign } from './active-campaign.js';
import type { Analyst } from './analyst.js';
import type { Campaigns } from './campaigns.js';

/** Decides who is wrong when a worker's canary differs from the one that a campaign's trials began with. */
export class CanaryJudge {
  private readonly ownCanaries = new WeakMap<ActiveCampaign, Promise<string>>();

  constructor(
    private readonly campaigns: Campaigns,
    private readonly analyst: Analyst,
  ) {}

  /**
   * The coordinator runs the block itself. If it too differs from the store, as after an upgrade, the campaign fails:
   * one old campaign must not drive every worker away.
   */
  async blamesWorker(campaign: ActiveCampaign, theirs: string): Promise<boolean> {
    if (!campaign.canary) return false;
    const { point, expected } = campaign.canary;
    const pending = this.ownCanaries.get(campaign) ?? this.analyst.canary(point).catch(() => expected);
    this.ownCanaries.set(campaign, pending);
    const own = await pending;
    if (own !== expected) {
      const reason =
        'its stored trials come from a machine that computes other numbers than this coordinator, so no more can be ' +
        'added; submit it anew, with the same versions of Node.js and Faultline everywhere';
      this.campaigns.end(campaign, { status: 'failed', reason });
    }
    return theirs !== own;
  }
}
