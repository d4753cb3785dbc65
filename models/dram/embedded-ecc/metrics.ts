import { positionsOf, type Estimand, type Metric } from '../../../shared/model.js';

const chance = (label: string, better: Metric['better']): Metric => ({ label, unit: 'probability', better });
const share = (label: string, better: Metric['better']): Metric => ({ label, unit: 'share', better });

export const LIFE_METRICS = {
  mttfHours: { label: 'mean time to the first uncorrectable word', unit: 'hours', better: 'higher' },
  ueProbability: chance('chance of an uncorrectable word within the life', 'lower'),
  due: chance('chance that the first uncorrectable word is detected', 'neither'),
  sdc: chance('chance that the first uncorrectable word is silent', 'lower'),
  upsets: { label: 'upsets in critical words, up to the fatal one', unit: 'events', better: 'higher' },
} satisfies Record<string, Metric>;

export const DEVICE_METRICS = {
  deadPinDue: chance('chance that a word behind a dead pin is a detected error', 'neither'),
  deadPinSdc: chance('chance that a word behind a dead pin is silently wrong', 'lower'),
  deadChipDue: chance('chance that a word in a dead device is a detected error', 'neither'),
  deadChipSdc: chance('chance that a word in a dead device is silently wrong', 'lower'),
  stuckRowSdc: chance('chance that a row stuck at 0 or at 1 goes unnoticed', 'lower'),
} satisfies Record<string, Metric>;

/** These need to know which columns hold the check bits. */
export const COLUMN_METRICS = {
  eccCacheHitRate: share('share of reads that find their check bits cached', 'higher'),
  extraReadTraffic: share('unneeded check bytes per read, over 72', 'lower'),
  bytesPerRead: { label: 'bytes moved per read', unit: 'bytes', better: 'lower' },
  columnAccesses: { label: 'column accesses', unit: 'events', better: 'lower' },
  energyNanojoules: { label: 'energy of the counted events', unit: 'nJ', better: 'lower' },
} satisfies Record<string, Metric>;

export const TRAFFIC_METRICS = {
  rowHitRate: share('share of requests that find their row open', 'higher'),
  activations: { label: 'row activations', unit: 'events', better: 'lower' },
  protectedAccessShare: share('share of requests to protected rows', 'neither'),
  ...COLUMN_METRICS,
} satisfies Record<string, Metric>;

export const METRICS = {
  ...LIFE_METRICS,
  capacityGiB: { label: 'usable capacity', unit: 'GiB', better: 'higher' },
  capacity: share('usable share of the eight data devices', 'higher'),
  coverage: share('share of critical bytes under a code', 'higher'),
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
