import { chanceMetric, higherIsBetter, lowerIsBetter, neitherIsBetter } from '../../../shared/declare.js';
import { positionsOf, type Estimand, type Metric } from '../../../shared/model.js';

export const LIFE_METRICS = {
  mttfHours: higherIsBetter('mean time to the first uncorrectable word', 'hours'),
  ueProbability: chanceMetric('chance of an uncorrectable word within the life', 'lower'),
  due: chanceMetric('chance that the first uncorrectable word is detected', 'neither'),
  sdc: chanceMetric('chance that the first uncorrectable word is silent', 'lower'),
  upsets: higherIsBetter('upsets in critical words, up to the fatal one', 'events'),
} satisfies Record<string, Metric>;

export const DEVICE_METRICS = {
  deadPinDue: chanceMetric('chance that a word behind a dead pin is a detected error', 'neither'),
  deadPinSdc: chanceMetric('chance that a word behind a dead pin is silently wrong', 'lower'),
  deadChipDue: chanceMetric('chance that a word in a dead device is a detected error', 'neither'),
  deadChipSdc: chanceMetric('chance that a word in a dead device is silently wrong', 'lower'),
  stuckRowSdc: chanceMetric('chance that a row stuck at 0 or at 1 goes unnoticed', 'lower'),
} satisfies Record<string, Metric>;

/** These need to know which columns hold the check bits. */
export const COLUMN_METRICS = {
  eccCacheHitRate: higherIsBetter('share of reads that find their check bits cached', 'share'),
  extraReadTraffic: lowerIsBetter('unneeded check bytes per read, over 72', 'share'),
  bytesPerRead: lowerIsBetter('bytes moved per read', 'bytes'),
  columnAccesses: lowerIsBetter('column accesses', 'events'),
  energyNanojoules: lowerIsBetter('energy of the counted events', 'nJ'),
} satisfies Record<string, Metric>;

export const TRAFFIC_METRICS = {
  rowHitRate: higherIsBetter('share of requests that find their row open', 'share'),
  activations: lowerIsBetter('row activations', 'events'),
  protectedAccessShare: neitherIsBetter('share of requests to protected rows', 'share'),
  ...COLUMN_METRICS,
} satisfies Record<string, Metric>;

export const METRICS = {
  ...LIFE_METRICS,
  capacityGiB: higherIsBetter('usable capacity', 'GiB'),
  capacity: higherIsBetter('usable share of the eight data devices', 'share'),
  coverage: higherIsBetter('share of critical bytes under a code', 'share'),
  ...DEVICE_METRICS,
  ...TRAFFIC_METRICS,
} satisfies Record<string, Metric>;

const SHARES = ['ueProbability', 'due', 'sdc', 'deadPinDue', 'deadPinSdc', 'deadChipDue', 'deadChipSdc'] as const;

export const OBSERVABLES = ['hours', 'upsets', ...SHARES] as const;

export const Observable = positionsOf(OBSERVABLES);

export const ESTIMANDS: Record<string, Estimand> = {
  mttfHours: { kind: 'mean', of: 'hours' },
  upsets: { kind: 'mean', of: 'upsets' },
  ...Object.fromEntries(SHARES.map((name) => [name, { kind: 'share', of: name }])),
};
