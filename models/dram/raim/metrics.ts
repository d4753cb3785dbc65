import { higherIsBetter, lowerIsBetter, neitherIsBetter } from '../../../shared/declare.js';
import { positionsOf, type Estimand, type Metric } from '../../../shared/model.js';

export const OBSERVABLES = ['anyLoss', 'anyUe', 'ue', 'due', 'anySdc', 'sdc', 'recovered'] as const;
export type ObservableName = (typeof OBSERVABLES)[number];
export const Observable = positionsOf(OBSERVABLES);

export const RELIABILITY_METRICS = {
  lossProbability: lowerIsBetter('chance that a node has more damage than its code and parity can mend', 'probability'),
  ueProbability: lowerIsBetter('chance that a node has an uncorrectable error', 'probability'),
  sdcProbability: lowerIsBetter('chance that a node has a silent corruption', 'probability'),
  ue: lowerIsBetter('uncorrectable errors per node', 'events'),
  due: neitherIsBetter('detected uncorrectable errors per node', 'events'),
  sdc: lowerIsBetter('silent corruptions per node', 'events'),
  recovered: neitherIsBetter('faults rebuilt from parity per node', 'events'),
} satisfies Record<string, Metric>;

export const ESTIMANDS = {
  lossProbability: { kind: 'share', of: 'anyLoss' },
  ueProbability: { kind: 'share', of: 'anyUe' },
  sdcProbability: { kind: 'share', of: 'anySdc' },
  ue: { kind: 'count', of: 'ue' },
  due: { kind: 'count', of: 'due' },
  sdc: { kind: 'count', of: 'sdc' },
  recovered: { kind: 'count', of: 'recovered' },
} as const satisfies Record<keyof typeof RELIABILITY_METRICS, Estimand>;

export const TRAFFIC_METRICS = {
  trafficRatio: lowerIsBetter('memory traffic over that without parity', 'ratio'),
  memoryReads: lowerIsBetter('64 B transfers from memory', 'transfers'),
  memoryWrites: lowerIsBetter('64 B transfers to memory', 'transfers'),
  trafficBytes: lowerIsBetter('memory traffic', 'bytes'),
  groupComplete: higherIsBetter('share of protected write-backs whose parity needs no read', 'probability'),
  redirtied: lowerIsBetter('share of ganged lines that are written again', 'probability'),
} satisfies Record<string, Metric>;
