import { higherIsBetter, lowerIsBetter, neitherIsBetter } from '../../../shared/declare.js';
import type { Metric } from '../../../shared/model.js';

export const METRICS = {
  lifetimeYears: higherIsBetter('time until the usable share of lines falls to the limit', 'years'),
  lifetimeWrites: higherIsBetter('array writes until then', 'writes'),
  firstFailureYears: higherIsBetter('time until the first line is lost', 'years'),
  hottestFrameYears: higherIsBetter('time until the most written frame reaches the mean endurance', 'years'),
  variationLifeYears: higherIsBetter("life by Wang's formula from the write variation, which is optimistic", 'years'),
  initialAvailability: higherIsBetter('share of lines that are usable when new', 'share'),
  readDelayCycles: lowerIsBetter('extra read time of Point-and-Discard over the life', 'cycles'),
  arrayWrites: lowerIsBetter('writes to non-volatile frames', 'events'),
  maxFrameWrites: lowerIsBetter('writes to the most written frame', 'events'),
  interSetVariation: lowerIsBetter('variation of writes between sets (InterV)', 'ratio'),
  intraSetVariation: lowerIsBetter('variation of writes within a set (IntraV)', 'ratio'),
  rotations: neitherIsBetter('full rotations of Swap-Shift in the replay', 'events'),
  misses: lowerIsBetter('misses', 'events'),
  missRate: lowerIsBetter('share of lookups that miss', 'share'),
  memoryReads: lowerIsBetter('reads from memory', 'events'),
  memoryWrites: lowerIsBetter('writes to memory', 'events'),
  flushes: neitherIsBetter('write hits flushed to memory', 'events'),
  bypasses: neitherIsBetter('writes and fills that skip the cache', 'events'),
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
