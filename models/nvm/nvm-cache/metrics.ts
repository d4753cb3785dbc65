import type { Metric } from '../../../shared/model.js';

const count = (label: string, better: Metric['better'] = 'lower'): Metric => ({ label, unit: 'events', better });
const life = (label: string): Metric => ({ label, unit: 'years', better: 'higher' });

export const METRICS = {
  lifetimeYears: life('time until the usable share of lines falls to the limit'),
  lifetimeWrites: { label: 'array writes until then', unit: 'writes', better: 'higher' },
  firstFailureYears: life('time until the first line is lost'),
  hottestFrameYears: life('time until the most written frame reaches the mean endurance'),
  variationLifeYears: life("life by Wang's formula from the write variation, which is optimistic"),
  initialAvailability: { label: 'share of lines that are usable when new', unit: 'share', better: 'higher' },
  readDelayCycles: { label: 'extra read time of Point-and-Discard over the life', unit: 'cycles', better: 'lower' },
  arrayWrites: count('writes to non-volatile frames'),
  maxFrameWrites: count('writes to the most written frame'),
  interSetVariation: { label: 'variation of writes between sets (InterV)', unit: 'ratio', better: 'lower' },
  intraSetVariation: { label: 'variation of writes within a set (IntraV)', unit: 'ratio', better: 'lower' },
  rotations: count('full rotations of Swap-Shift in the replay', 'neither'),
  misses: count('misses'),
  missRate: { label: 'share of lookups that miss', unit: 'share', better: 'lower' },
  memoryReads: count('reads from memory'),
  memoryWrites: count('writes to memory'),
  flushes: count('write hits flushed to memory', 'neither'),
  bypasses: count('writes and fills that skip the cache', 'neither'),
  stallCycles: { label: 'time spent waiting for a full request queue', unit: 'cycles', better: 'lower' },
  energyNanojoules: { label: "the cache's own energy", unit: 'nJ', better: 'lower' },
} satisfies Record<string, Metric>;

export type MetricName = keyof typeof METRICS;

/** Those that depend on the cells, and so need trials. */
export const LIFE_METRICS = ['lifetimeYears', 'lifetimeWrites', 'firstFailureYears', 'readDelayCycles'] as const;

export type LifeMetric = (typeof LIFE_METRICS)[number];

export function needsLife(metrics: readonly string[]): boolean {
  return LIFE_METRICS.some((metric) => metrics.includes(metric));
}
