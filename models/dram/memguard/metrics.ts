import { chanceMetric, lowerIsBetter } from '../../../shared/declare.js';
import { positionsOf, type Estimand, type Metric } from '../../../shared/model.js';
import type { Protection } from './guard.js';

export const FAULT_METRICS = {
  missShare: chanceMetric('share of faults that go unnoticed, among those whose wrong bits are read', 'lower'),
  miss: chanceMetric('chance that wrong data are read and go unnoticed', 'lower'),
  alarm: chanceMetric('chance that the logs differ', 'neither'),
  due: chanceMetric('chance that the code detects an uncorrectable error first', 'neither'),
  harmless: chanceMetric('chance that the fault is corrected, overwritten or never read', 'neither'),
  detectionSeconds: lowerIsBetter('time from a fault to its detection', 's'),
} satisfies Record<string, Metric>;

export const SCAN_METRICS = {
  falseAlarms: lowerIsBetter('alarms in a run with no fault', 'events'),
  blocksScanned: lowerIsBetter('blocks read by a check', 'blocks'),
  scanTraffic: lowerIsBetter('blocks read by checks, over demand reads and write-backs', 'ratio'),
  stampTraffic: lowerIsBetter('timestamp writes of clean evictions, over demand reads and write-backs', 'ratio'),
  scanSeconds: lowerIsBetter('time of a check', 's'),
  scanOverhead: lowerIsBetter('time in checks over time at work', 'ratio'),
  energyNanojoules: lowerIsBetter('energy of all hashes', 'nJ'),
} satisfies Record<string, Metric>;

export const RECOVERY_METRICS = {
  rollbacks: lowerIsBetter('rollbacks per checkpoint', 'events'),
  secondsPerCheckpoint: lowerIsBetter('run time from one checkpoint to the next', 's'),
} satisfies Record<string, Metric>;

export const METRICS = {
  ...FAULT_METRICS,
  ...SCAN_METRICS,
  ...RECOVERY_METRICS,
  sdcProbability: chanceMetric('chance of an unnoticed error in the run of params.exposure', 'lower'),
} satisfies Record<string, Metric>;

const OUTCOMES = ['miss', 'alarm', 'due', 'harmless'] as const;

export const OBSERVABLES = [...OUTCOMES, 'read', 'detected', 'delay', 'rollbacks', 'seconds'] as const;

export const Observable = positionsOf(OBSERVABLES);

export const ESTIMANDS: Record<string, Estimand> = {
  ...Object.fromEntries(OUTCOMES.map((name) => [name, { kind: 'share', of: name }])),
  missShare: { kind: 'ratio', of: 'miss', over: 'read', share: true },
  detectionSeconds: { kind: 'ratio', of: 'delay', over: 'detected' },
  rollbacks: { kind: 'count', of: 'rollbacks' },
  secondsPerCheckpoint: { kind: 'mean', of: 'seconds' },
};

/** Why a metric means nothing for a scheme; undefined when it applies. */
export function obstacleTo(metric: string, { guard }: Protection): string | undefined {
  if (metric in RECOVERY_METRICS) return guard?.settings.recovery ? undefined : 'it needs a scheme with recovery';
  if (!guard) return metric in SCAN_METRICS || metric === 'alarm' ? 'it needs kind: memguard' : undefined;
  if (metric in SCAN_METRICS) return undefined;
  if (!guard.settings.evictionTouches) return 'without evictionTouches, alarms say nothing of faults';
  return metric === 'sdcProbability' && guard.settings.hash !== 'spooky' ? 'its formula needs a good hash' : undefined;
}
