export type { ClientOptions, ClusterClient, SubmitOptions, WatchOptions } from './runtime/cluster/client.js';
export { connectCluster } from './runtime/cluster/connect.js';
export type { CampaignStatus, ClusterStatus, RunningEstimate, WorkerStatus } from './runtime/cluster/status.js';
export type { RunProgress } from './runtime/local/drive.js';
export { loadCampaign, runCampaign, type RunOptions } from './runtime/local/library.js';
export type { CampaignFor, ModelId, ResultFor } from './runtime/local/typed-campaign.js';
export type { Plugin } from './runtime/plugins/kit.js';
export type { Campaign, CampaignInput, Stop } from './shared/campaign/campaign.js';
export { InputError, RunError } from './shared/errors.js';
export {
  defineModel,
  type Block,
  type Experiment,
  type Metric,
  type Model,
  type Point,
  type Recorder,
  type Sampler,
} from './shared/model.js';
export type { Random } from './shared/random/random.js';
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
