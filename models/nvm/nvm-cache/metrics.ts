import { higherIsBetter, lowerIsBetter } from '../../../shared/declare.js';
import type { Metric } from '../../../shared/model.js';

const count = (label: string, better: Metric['better'] = 'lower'): Metric => ({ label, unit: 'events', better });
const life = (label: string): Metric => higherIsBetter(label, 'years');

export const METRICS = {
  lifetimeYears: life('time until the usable share of lines falls to the limit'),
  lifetimeWrites: higherIsBetter('array writes until then', 'writes'),
  firstFailureYears: life('time until the first line is lost'),
  hottestFrameYears: life('time until the most written frame reaches the mean endurance'),
  variationLifeYears: life("life by Wang's formula from the write variation, which is optimistic"),
  initialAvailability: higherIsBetter('share of lines that are usable when new', 'share'),
  readDelayCycles: lowerIsBetter('extra read time of Point-and-Discard over the life', 'cycles'),
  arrayWrites: count('writes to non-volatile frames'),
  maxFrameWrites: count('writes to the most written frame'),
  interSetVariation: lowerIsBetter('variation of writes between sets (InterV)', 'ratio'),
  intraSetVariation: lowerIsBetter('variation of writes within a set (IntraV)', 'ratio'),
  rotations: count('full rotations of Swap-Shift in the replay', 'neither'),
  misses: count('misses'),
  missRate: lowerIsBetter('share of lookups that miss', 'share'),
  memoryReads: count('reads from memory'),
  memoryWrites: count('writes to memory'),
  flushes: count('write hits flushed to memory', 'neither'),
  bypasses: count('writes and fills that skip the cache', 'neither'),
  stallCycles: lowerIsBetter('time spent waiting for a full request queue', 'cycles'),
  energyNanojoules: lowerIsBetter("the cache's own energy", 'nJ'),
} satisfies Record<string, Metric>;

export type MetricName = keyof typeof METRICS;

/** Those that depend on the cells, and so need trials. */
export const LIFE_METRICS = ['lifetimeYears', 'lifetimeWrites', 'firstFailureYears', 'readDelayCycles'] as const;

export type LifeMetric = (typeof LIFE_METRICS)[number];

export function needsLife(metrics: readonly string[]): boolean {
  return LIFE_METRICS.some((metric) => metrics.includes(metric));
}
