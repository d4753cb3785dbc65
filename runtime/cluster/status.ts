/** What a client tells of a cluster. These are the library's types; the wire's stay inside. */
import type { Stop } from '../../shared/campaign/campaign.js';
import type { RunningEstimate } from '../../shared/running-estimate.js';
import type * as wire from '../../shared/wire/generated/messages.js';

export type { RunningEstimate };

export interface CampaignStatus {
  id: string;
  name: string;
  model: string;
  state: 'running' | 'complete' | 'cancelled' | 'failed';
  /** Why it failed, or what it waits for. */
  reason?: string;
  stop: Stop;
  metrics: readonly string[];
  priority: number;
  trials: number;
  points: number;
  finishedPoints: number;
  /** A forecast; null with no worker, behind a higher priority, or until there is something to go on. */
  secondsLeft: number | null;
  /** A forecast from 0 to 1; 0 for a running campaign in a listing. */
  shareDone: number;
  /** Set while a question is being answered: forecasts then cover only the steps that have been planned so far. */
  searching: boolean;
  /**
   * By point; of more than 1000, those of one metric around the points under way. Empty in a listing, and once the
   * campaign has ended.
   */
  estimates: RunningEstimate[];
}

export interface WorkerStatus {
  name: string;
  threads: number;
  shards: number;
  /** Of Faultline and of Node.js; empty if it does not say. */
  version: string;
  nodeVersion: string;
  health: 'healthy' | 'suspect' | 'quarantined' | 'shut out' | 'no queue';
  /** Why it is not healthy. */
  reason?: string;
  /** How long it has had the oldest of its shards; null with none. */
  oldestShardSeconds: number | null;
}

export interface ClusterStatus {
  campaigns: CampaignStatus[];
  workers: WorkerStatus[];
  /** False while the coordinator cannot reach NATS, or NATS refuses the queue. */
  queueReady: boolean;
  /** What an operator should know, as sentences. */
  warnings: string[];
}

export function workerStatusOf(status: wire.WorkerStatus): WorkerStatus {
  const { name, threads, shards, version, nodeVersion, reason, oldestShardSeconds = null } = status;
  const health = status.health === 'HEALTH_UNSPECIFIED' ? 'HEALTHY' : status.health;
  return {
    ...{ name, threads, shards, version, nodeVersion },
    health: health.toLowerCase().replace('_', ' ') as WorkerStatus['health'],
    ...(reason && { reason }),
    oldestShardSeconds,
  };
}

export function campaignStatusOf(status: wire.CampaignStatus): CampaignStatus {
  const { id, name, model, reason, metrics, priority, trials, points, finishedPoints, secondsLeft = null } = status;
  return {
    ...{ id, name, model },
    state: status.state.toLowerCase() as CampaignStatus['state'],
    ...(reason && { reason }),
    stop: JSON.parse(status.stopJson) as Stop,
    ...{ metrics, priority, trials, points, finishedPoints, secondsLeft },
    shareDone: status.shareDone,
    searching: status.searching,
    estimates: status.estimates.map(
      ({ point, sweepJson, finished, scheme, metric, unit, value = null, low = null, high = null }) => ({
        ...{ point, sweep: JSON.parse(sweepJson || '{}') as RunningEstimate['sweep'], finished, scheme, metric, unit },
        ...{ value, low, high },
      }),
    ),
  };
}
