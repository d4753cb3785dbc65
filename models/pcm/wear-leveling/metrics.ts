/** What a trial records, and the metrics that follow from it. */
import { HOURS_PER_YEAR, secondsOf } from '../../../shared/campaign/quantities.js';
import { higherIsBetter, lowerIsBetter, neitherIsBetter } from '../../../shared/declare.js';
import type { Estimand } from '../../../shared/model.js';
import type { Params } from './params.js';

const SECONDS_PER_MONTH = 30 * 86400;
const SECONDS_PER_YEAR = HOURS_PER_YEAR * 3600;

export const OBSERVABLES = [
  ...['writes', 'memoryWrites', 'overhead', 'allWrites', 'years', 'failed', 'outlived'],
  ...['usageL2', 'usageLinf', 'maxOverMean', 'blockL2', 'blockLinf'],
  ...['evenWearWrites', 'programWrites', 'programYears', 'overwriteRate', 'overwriteDistance'],
  ...[
    'hitShare',
    'memoryWriteShare',
    'evictionShare',
    'strays',
    'strayInsertions',
    'worstTargetWear',
    'blockMovesPerEpoch',
  ],
] as const;

export type Observed = Partial<Record<(typeof OBSERVABLES)[number], number>>;

const COMMON_METRICS = {
  normalizedEndurance: higherIsBetter('demand writes until a frame wears out, over lines x endurance', 'share'),
  lifetimeWrites: higherIsBetter('demand writes until a frame wears out', 'writes'),
  lifetimeYears: higherIsBetter('time until a frame wears out, at the demand rate', 'years'),
  lifetimeMonths: higherIsBetter('time that the demand writes of a life take, back to back', 'months of 30 days'),
  monthsWithRemapping: higherIsBetter('time that all writes of a life take, back to back', 'months of 30 days'),
  overhead: lowerIsBetter('remapping writes for each demand write to memory', 'ratio'),
  failureProbability: lowerIsBetter('chance that a frame wears out within maxWrites', 'probability'),
  stateBits: lowerIsBetter("the leveler's registers, tables and buffers", 'bits'),
};

const FRAME_METRICS = {
  usageL2: lowerIsBetter("root mean square of the frames' deviation from even wear, over all writes", 'share'),
  usageLinf: lowerIsBetter("a frame's largest deviation from even wear", 'writes'),
};

const BLOCK_METRICS = {
  blockL2: lowerIsBetter("root mean square of the blocks' deviation from even usage, over all writes", 'share'),
  blockLinf: lowerIsBetter("a block's largest deviation from even usage", 'writes'),
};

const OWN_METRICS = {
  evenWearMonths: neitherIsBetter('life by the published formula that assumes even wear', 'months of 30 days'),
  programEstimateYears: neitherIsBetter('life by the published formula for ordinary programs, for one bank', 'years'),
  overwriteRate: neitherIsBetter('estimated overwrite rate', 'per write'),
  overwriteDistance: neitherIsBetter('mean sampled overwrite distance, up to the cut-off', 'writes'),
  bufferOverflow: lowerIsBetter('chance that more samples are pending than the buffer holds', 'probability'),
  samplingConfidence: higherIsBetter('chance that the sampled mean distance is within epsilon', 'probability'),
  hitShare: higherIsBetter('share of writes that hit the isolation cache', 'share'),
  memoryWriteShare: lowerIsBetter('writes to memory for each demand write', 'share'),
  evictionShare: neitherIsBetter('share of writes to memory that are evictions', 'share'),
  falsePositiveRate: lowerIsBetter('share of writes to random lines that are admitted to the cache', 'share'),
  falseNegativeChance: lowerIsBetter('chance that some targets cancel out in the classifier', 'probability'),
  worstTargetWear: lowerIsBetter("the most written target's writes to memory, over the least possible", 'ratio'),
  blockMovesPerEpoch: lowerIsBetter('blocks moved in an epoch', 'blocks'),
  timeOverhead: lowerIsBetter('time spent on copies, over that on demand writes', 'ratio'),
};

export const METRICS = {
  ...COMMON_METRICS,
  ...FRAME_METRICS,
  ...BLOCK_METRICS,
  maxOverMean: lowerIsBetter('usage of the most used frame, over the mean', 'ratio'),
  ...OWN_METRICS,
};

export type MetricName = keyof typeof METRICS;

export const isLifeMetric = (name: string): boolean =>
  name in COMMON_METRICS && name !== 'overhead' && name !== 'stateBits';
export const isBlockMetric = (name: string): boolean => name in BLOCK_METRICS;
export const isUsageMetric = (name: string): boolean =>
  name in FRAME_METRICS || name in BLOCK_METRICS || name === 'maxOverMean';

export function appliesTo(leveling: { ownMetrics?: readonly string[]; movesBlocks?: boolean }, name: string): boolean {
  if (name in OWN_METRICS) return leveling.ownMetrics?.includes(name) ?? false;
  return !(leveling.movesBlocks && name in FRAME_METRICS);
}

export function monthsPerWrite({ writeLatency }: Params): number {
  return secondsOf(writeLatency) / SECONDS_PER_MONTH;
}

export function yearsPerWrite(params: Params, traceRate: number | undefined): number {
  return 1 / (params.writesPerSecond ?? traceRate ?? 1 / secondsOf(params.writeLatency)) / SECONDS_PER_YEAR;
}

export function estimandsOf(params: Params): Record<string, Estimand> {
  const life = (of: string, factor = 1): Estimand => ({
    kind: 'mean',
    of,
    censoredBy: 'outlived',
    transform: { kind: 'scale', factor },
  });
  const mean = (of: string): Estimand => ({ kind: 'mean', of });
  // Whatever a trial records under a metric's own name is averaged.
  const means = OBSERVABLES.filter((name) => name in METRICS);
  return {
    ...Object.fromEntries(means.map((name) => [name, mean(name)])),
    normalizedEndurance: life('writes', 1 / (params.lines * params.endurance)),
    lifetimeWrites: life('writes'),
    lifetimeYears: life('years'),
    lifetimeMonths: life('memoryWrites', monthsPerWrite(params)),
    monthsWithRemapping: life('allWrites', monthsPerWrite(params)),
    failureProbability: { kind: 'share', of: 'failed' },
    evenWearMonths: {
      kind: 'mean',
      of: 'evenWearWrites',
      transform: { kind: 'scale', factor: monthsPerWrite(params) },
    },
    programEstimateYears: mean('programYears'),
    falsePositiveRate: { kind: 'ratio', of: 'strayInsertions', over: 'strays' },
  };
}
