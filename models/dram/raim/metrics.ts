import { positionsOf, type Estimand, type Metric } from '../../../shared/model.js';

export const OBSERVABLES = ['anyLoss', 'anyUe', 'ue', 'due', 'anySdc', 'sdc', 'recovered'] as const;
export type ObservableName = (typeof OBSERVABLES)[number];
export const Observable = positionsOf(OBSERVABLES);

export const RELIABILITY_METRICS = {
  lossProbability: {
    label: 'chance that a node has more damage than its code and parity can mend',
    unit: 'probability',
    better: 'lower',
  },
  ueProbability: { label: 'chance that a node has an uncorrectable error', unit: 'probability', better: 'lower' },
  sdcProbability: { label: 'chance that a node has a silent corruption', unit: 'probability', better: 'lower' },
  ue: { label: 'uncorrectable errors per node', unit: 'events', better: 'lower' },
  due: { label: 'detected uncorrectable errors per node', unit: 'events', better: 'neither' },
  sdc: { label: 'silent corruptions per node', unit: 'events', better: 'lower' },
  recovered: { label: 'faults rebuilt from parity per node', unit: 'events', better: 'neither' },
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
  trafficRatio: { label: 'memory traffic over that without parity', unit: 'ratio', better: 'lower' },
  memoryReads: { label: '64 B transfers from memory', unit: 'transfers', better: 'lower' },
  memoryWrites: { label: '64 B transfers to memory', unit: 'transfers', better: 'lower' },
  trafficBytes: { label: 'memory traffic', unit: 'bytes', better: 'lower' },
  groupComplete: {
    label: 'share of protected write-backs whose parity needs no read',
    unit: 'probability',
    better: 'higher',
  },
  redirtied: { label: 'share of ganged lines that are written again', unit: 'probability', better: 'lower' },
} satisfies Record<string, Metric>;
