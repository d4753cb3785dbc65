import { lowerIsBetter, neitherIsBetter } from '../../../shared/declare.js';
import type { Estimand, Metric } from '../../../shared/model.js';

export const METRICS = {
  inconsistencyProbability: lowerIsBetter('chance that a crash leaves memory inconsistent', 'probability'),
  unsafeRuns: lowerIsBetter('share of runs with an instant at which a crash is inconsistent', 'probability'),
  violatingStores: lowerIsBetter('stores that persist before a predecessor', 'stores'),
  inconsistentCycles: lowerIsBetter('time during which a crash would be inconsistent', 'cycles'),
  stuckRuns: lowerIsBetter('share of runs in which a store never persists', 'probability'),
  stuckStores: lowerIsBetter('stores that never persist', 'stores'),
  lostStores: lowerIsBetter('stores issued but not yet durable at a crash', 'stores'),
  lastPersistCycle: neitherIsBetter('time of the last persist', 'cycles'),
  stallCycles: lowerIsBetter('time that cores wait for the protocol, summed', 'cycles'),
  chunks: neitherIsBetter('chunks', 'chunks'),
  messages: lowerIsBetter('messages of all kinds', 'messages'),
  localBroadcasts: lowerIsBetter('progress messages within a socket', 'messages'),
  crossSocketBroadcasts: lowerIsBetter('progress messages between sockets', 'messages'),
  clockEntries: lowerIsBetter("entries in a message's clock", 'entries'),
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
