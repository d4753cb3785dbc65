export type { RunProgress } from './runtime/drive.js';
export { loadCampaign, runCampaign, type RunOptions } from './runtime/library.js';
export type { Campaign, CampaignInput, Stop } from './shared/campaign/campaign.js';
export { InputError, RunError } from './shared/errors.js';
export { defineModel, type Model } from './shared/model.js';
export type {
  Breakdown,
  Comparison,
  Curve,
  Estimate,
  PointResult,
  Result,
  RunStatus,
  Verdict,
} from './shared/result.js';
