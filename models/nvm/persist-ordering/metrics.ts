import type { Estimand, Metric } from '../../../shared/model.js';

const lower = (label: string, unit: string): Metric => ({ label, unit, better: 'lower' });

export const METRICS = {
  inconsistencyProbability: lower('chance that a crash leaves memory inconsistent', 'probability'),
  unsafeRuns: lower('share of runs with an instant at which a crash is inconsistent', 'probability'),
  violatingStores: lower('stores that persist before a predecessor', 'stores'),
  inconsistentCycles: lower('time during which a crash would be inconsistent', 'cycles'),
  stuckRuns: lower('share of runs in which a store never persists', 'probability'),
  stuckStores: lower('stores that never persist', 'stores'),
  lostStores: lower('stores issued but not yet durable at a crash', 'stores'),
  lastPersistCycle: { label: 'time of the last persist', unit: 'cycles', better: 'neither' },
  stallCycles: lower('time that cores wait for the protocol, summed', 'cycles'),
  chunks: { label: 'chunks', unit: 'chunks', better: 'neither' },
  messages: lower('messages of all kinds', 'messages'),
  localBroadcasts: lower('progress messages within a socket', 'messages'),
  crossSocketBroadcasts: lower('progress messages between sockets', 'messages'),
  clockEntries: lower("entries in a message's clock", 'entries'),
} satisfies Record<string, Metric>;

/** How each metric that a run measures is averaged. */
export const MEASURED = {
  inconsistencyProbability: 'share',
  unsafeRuns: 'share',
  violatingStores: 'count',
  inconsistentCycles: 'count',
  stuckRuns: 'share',
  stuckStores: 'count',
  lostStores: 'mean',
  lastPersistCycle: 'mean',
  stallCycles: 'mean',
  chunks: 'mean',
  messages: 'mean',
  localBroadcasts: 'mean',
  crossSocketBroadcasts: 'mean',
} as const satisfies Partial<Record<keyof typeof METRICS, Estimand['kind']>>;

export type Measured = keyof typeof MEASURED;
