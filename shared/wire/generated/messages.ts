// Generated from proto/ by `npm run generate`. Do not edit.

export interface Services {
  'faultline.v1.Campaigns': {
    HasInput: { kind: 'unary'; request: Content; response: Presence };
    Upload: { kind: 'upload'; request: UploadPart; response: Empty };
    FetchInput: { kind: 'download'; request: Content; response: Chunk };
    Submit: { kind: 'unary'; request: Submission; response: CampaignStatus };
    Watch: { kind: 'download'; request: CampaignName; response: CampaignStatus };
    List: { kind: 'unary'; request: Empty; response: ClusterStatus };
    Results: { kind: 'download'; request: CampaignName; response: Chunk };
    Export: { kind: 'download'; request: CampaignName; response: ExportPart };
    Cancel: { kind: 'unary'; request: CampaignName; response: CampaignStatus };
    Extend: { kind: 'unary'; request: Extension; response: CampaignStatus };
    Delete: { kind: 'unary'; request: CampaignName; response: Deletion };
  };
  'faultline.v1.Workers': {
    Join: { kind: 'duplex'; request: WorkerMessage; response: CoordinatorMessage };
    FetchPoint: { kind: 'unary'; request: PointName; response: Point };
    FetchInput: { kind: 'download'; request: Content; response: Chunk };
  };
  'grpc.health.v1.Health': {
    Check: { kind: 'unary'; request: HealthCheckRequest; response: HealthCheckResponse };
    Watch: { kind: 'download'; request: HealthCheckRequest; response: HealthCheckResponse };
  };
}

export type State = 'STATE_UNSPECIFIED' | 'RUNNING' | 'COMPLETE' | 'CANCELLED' | 'FAILED';

export type Health = 'HEALTH_UNSPECIFIED' | 'HEALTHY' | 'SUSPECT' | 'QUARANTINED' | 'SHUT_OUT' | 'NO_QUEUE';

export type Verdict = 'VERDICT_UNSPECIFIED' | 'ACCEPTED' | 'STALE' | 'REFUSED' | 'PROVE';

export type ServingStatus = 'UNKNOWN' | 'SERVING' | 'NOT_SERVING' | 'SERVICE_UNKNOWN';

export interface Presence {
  present: boolean;
}

export interface UploadPart {
  sha256: string;
  data: Uint8Array;
}

export interface Submission {
  campaignJson: string;
  plugins: readonly Plugin[];
  priority: number;
  parcels: readonly string[];
}

export interface Plugin {
  file: string;
  sha256: string;
}

export interface CampaignName {
  id: string;
}

export interface Extension {
  id: string;
  stopJson: string;
}

export interface Deletion {
  files: number;
  bytes: number;
}

export interface CampaignStatus {
  id: string;
  name: string;
  model: string;
  state: State;
  reason: string;
  stopJson: string;
  metrics: readonly string[];
  trials: number;
  points: number;
  finishedPoints: number;
  secondsLeft?: number;
  estimates: readonly RunningEstimate[];
  priority: number;
  shareDone: number;
  searching: boolean;
}

export interface RunningEstimate {
  point: number;
  scheme: string;
  metric: string;
  unit: string;
  value?: number;
  low?: number;
  high?: number;
  sweepJson: string;
  finished: boolean;
}

export interface ClusterStatus {
  campaigns: readonly CampaignStatus[];
  workers: readonly WorkerStatus[];
  queueReady: boolean;
  warnings: readonly string[];
}

export interface WorkerStatus {
  name: string;
  threads: number;
  shards: number;
  version: string;
  nodeVersion: string;
  health: Health;
  reason: string;
  oldestShardSeconds?: number;
}

export interface ExportPart {
  recordJson?: Chunk;
  point?: PointPlan;
  segment?: Segment;
}

export interface PointPlan {
  key: string;
  planJson: string;
}

export interface Segment {
  stratum: number;
  first: number;
  end: number;
  done: readonly Range[];
  tally: Tally | null;
}

export type Empty = Record<string, never>;

export interface Chunk {
  data: Uint8Array;
}

export interface Content {
  sha256: string;
}

export interface Range {
  first: number;
  end: number;
}

export interface Tally {
  trials: number;
  layers: readonly Layer[];
  failures: readonly FailingTrials[];
}

export interface Layer {
  cells: Float64Array;
}

export interface FailingTrials {
  trials: readonly number[];
}

export interface Shard {
  id: string;
  attempt: number;
  campaign: string;
  point: string;
  trials: Trials | null;
}

export interface Trials {
  stratum: number;
  first: number;
  end: number;
}

export interface PointName {
  campaign: string;
  point: string;
}

export interface Point {
  specJson: string;
  parcels: readonly string[];
}

export interface WorkerMessage {
  ticket: number;
  hello?: Hello;
  claim?: Shard;
  proof?: Proof;
  report?: Report;
  leave?: Empty;
  queueTrouble?: string;
  started?: Attempt;
  more: readonly WorkerMessage[];
}

export interface Attempt {
  id: string;
  attempt: number;
}

export interface Hello {
  name: string;
  threads: number;
  build: Build | null;
  running: readonly string[];
  instance: string;
  protocol: number;
}

export interface Build {
  models: readonly ModelVersion[];
  plugins: readonly string[];
  canary: string;
  version: string;
  nodeVersion: string;
  acceptsPlugins?: boolean;
}

export interface ModelVersion {
  id: string;
  version: number;
}

export interface Proof {
  campaign: string;
  canary: string;
  point: string;
}

export interface Report {
  shard: Shard | null;
  planJson?: string;
  tally?: Tally;
  failure?: Failure;
  seconds: number;
}

export interface Failure {
  message: string;
  badInput: boolean;
}

export interface CoordinatorMessage {
  queue?: Queue;
  answer?: Answer;
  revoke?: string;
  offer?: Shard;
  answers: readonly Answer[];
}

export interface Queue {
  stream: string;
  consumer: string;
  ackWaitMilliseconds: number;
  withheld: string;
  protocol: number;
}

export interface Answer {
  ticket: number;
  verdict: Verdict;
  detail: string;
}

export interface HealthCheckRequest {
  service: string;
}

export interface HealthCheckResponse {
  status: ServingStatus;
}
