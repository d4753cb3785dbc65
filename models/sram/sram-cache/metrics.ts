import { higherIsBetter, lowerIsBetter, neitherIsBetter } from '../../../shared/declare.js';
import { positionsOf, type Estimand, type Metric } from '../../../shared/model.js';
import { EVENTS } from './hierarchy.js';

const MEASURES = ['costPerAccess', 'capacity', 'poweredArea'] as const;

/** The events come first, in their own order. */
export const OBSERVABLES = [...EVENTS, ...MEASURES, 'mpki', 'robustMisses'] as const;
export const Observable = positionsOf(OBSERVABLES);

const RATE = 'per 1000 accesses';

export const METRICS = {
  misses: lowerIsBetter('off-chip misses', RATE),
  mpki: lowerIsBetter('off-chip misses', 'per 1000 instructions'),
  relativeMisses: lowerIsBetter('off-chip misses over those of a fault-free NRU cache', 'ratio'),
  l1Misses: lowerIsBetter('L1 misses', RATE),
  llcHits: neitherIsBetter('hits in last-level entries that hold data', RATE),
  transfers: neitherIsBetter('hits in tag-only entries, served by another L1', RATE),
  inclusionVictims: lowerIsBetter('L1 copies lost to last-level evictions', RATE),
  promotions: neitherIsBetter('moves from a tag-only entry to one with data', RATE),
  writebacks: lowerIsBetter('writes to memory', RATE),
  costPerAccess: lowerIsBetter('events weighted by their costs, per access', 'cycles'),
  capacity: higherIsBetter('share of entries that hold data', 'share'),
  poweredArea: lowerIsBetter('powered data area over that of C1 cells, a proxy for leakage', 'ratio'),
} satisfies Record<string, Metric>;

export const ESTIMANDS: Record<string, Estimand> = {
  ...Object.fromEntries([...EVENTS, 'mpki'].map((of) => [of, { kind: 'count', of }])),
  ...Object.fromEntries(MEASURES.map((of) => [of, { kind: 'mean', of }])),
  relativeMisses: { kind: 'ratio', of: 'misses', over: 'robustMisses' },
};
