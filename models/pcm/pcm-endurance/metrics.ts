/** What a trial records, and the metrics that follow from it. */
import { secondsOf } from '../../../shared/campaign/quantities.js';
import { higherIsBetter, lowerIsBetter, seriesHandles } from '../../../shared/declare.js';
import { positionsOf, type Estimand, type Series } from '../../../shared/model.js';
import type { Device } from './device.js';
import { COSTS } from './requests.js';
import type { DrmScheme, Scheme } from './schema.js';

export const OBSERVABLES = [
  ...['absorbed', 'served', 'absorbedAtEnd', 'endWear', 'firstLoss', 'faults'],
  ...['serving', 'backups', 'pairings', 'comparisons', 'osLoad', 'peakOsLoad'],
  ...['compatible', 'greedy', 'optimal', 'studyComparisons'],
  ...COSTS,
] as const;

export const Observable = positionsOf(OBSERVABLES);

const WEAR = 'endurances';
const WRITES = 'endurance x lines';

const LIFE_METRICS = {
  absorbedWrites: higherIsBetter('array writes absorbed until no page is left', WRITES),
  servedWrites: higherIsBetter('writes served until no page is left', WRITES),
  lifetimeWrites: higherIsBetter('line writes absorbed until no page is left', 'writes'),
  lifetimeYears: higherIsBetter('time until no page is left', 'years'),
  endOfLifeWear: higherIsBetter('wear at which capacity falls below endOfLife', WEAR),
  endOfLifeWrites: higherIsBetter('array writes absorbed until capacity falls below endOfLife', WRITES),
  endOfLifeYears: higherIsBetter('time until capacity falls below endOfLife', 'years'),
  firstLossWear: higherIsBetter('mean wear at which the first page is retired', WEAR),
  medianFirstLossWear: higherIsBetter('median wear at which the first page is retired', WEAR),
  medianPageWear: higherIsBetter('median life of a page', WEAR),
  faultsAtRetirement: higherIsBetter('dead cells in a page when it is retired', 'cells'),
};

const REQUEST_METRICS = {
  readsPerRequest: lowerIsBetter('array reads per request', 'reads'),
  writesPerRequest: lowerIsBetter('array writes per request', 'writes'),
  verifyReadsPerRequest: lowerIsBetter('verify reads per request', 'reads'),
  energyPerRequest: lowerIsBetter('array energy per request', 'pJ'),
  backupShare: lowerIsBetter('share of requests that also use a backup page', 'probability'),
};

const POOL_METRICS = {
  pairingsPerPage: lowerIsBetter('pairs formed, per page', 'pairings'),
  comparisonsPerPairing: lowerIsBetter('page comparisons per pair formed', 'comparisons'),
  osLoad: lowerIsBetter("share of a processor spent on pairing, averaged over the device's life", 'share'),
  peakOsLoad: lowerIsBetter(
    "share of a processor spent on pairing, in the busiest hundredth of the device's life",
    'share',
  ),
  overConsumption: lowerIsBetter('chance that half the ready table is used up in one interval', 'probability'),
  underRefill: lowerIsBetter(
    'chance that the OS refills less than half the ready table in one interval',
    'probability',
  ),
};

const STUDY_METRICS = {
  compatibility: higherIsBetter('chance that two pages of the pairing study are compatible', 'probability'),
  greedyPairedShare: higherIsBetter("share of the study's pages that first fit pairs", 'share'),
  optimalPairedShare: higherIsBetter("share of the study's pages that a maximum matching pairs", 'share'),
  greedyOverOptimal: higherIsBetter('pairs found by first fit, over the most possible', 'ratio'),
  comparisonsPerMatch: lowerIsBetter('comparisons per pair that first fit finds in the study', 'comparisons'),
};

export const METRICS = { ...LIFE_METRICS, ...REQUEST_METRICS, ...POOL_METRICS, ...STUDY_METRICS };

export type MetricName = keyof typeof METRICS;

export function isStudyMetric(metric: string): boolean {
  return metric in STUDY_METRICS;
}

export function isRequestMetric(metric: string): boolean {
  return metric in REQUEST_METRICS;
}

export function appliesTo(scheme: Scheme, metric: string, pages: number): boolean {
  if (scheme.kind === 'added' && metric.startsWith('median')) return false;
  if (scheme.kind !== 'drm') return !(metric in POOL_METRICS || metric in STUDY_METRICS);
  // A pool says nothing about the weakest page of a larger device.
  return metric !== 'firstLossWear' || scheme.poolPages >= pages;
}

/** The processor time of one comparison for every page of the device, over the time that a wear of 1 takes. */
export function osLoadPerComparison({ params, writesPerWear }: Device, { readyTable }: DrmScheme): number {
  return (params.pages * secondsOf(readyTable.comparisonTime) * params.writesPerSecond) / writesPerWear;
}

export const ORDER_ESTIMANDS = {
  endOfLifeWear: { kind: 'mean', of: 'endWear' },
  firstLossWear: { kind: 'mean', of: 'firstLoss' },
} satisfies Record<string, Estimand>;

export function faultEstimands(device: Device): Record<string, Estimand> {
  const mean = (of: string, factor?: number): Estimand => ({
    kind: 'mean',
    of,
    transform: factor === undefined ? undefined : { kind: 'scale', factor },
  });
  const ratio = (of: string, over: string): Estimand => ({ kind: 'ratio', of, over });
  return {
    ...ORDER_ESTIMANDS,
    absorbedWrites: mean('absorbed'),
    servedWrites: mean('served'),
    lifetimeWrites: mean('absorbed', device.writesPerWear),
    lifetimeYears: mean('absorbed', device.yearsPerWear),
    endOfLifeWrites: mean('absorbedAtEnd'),
    endOfLifeYears: mean('absorbedAtEnd', device.yearsPerWear),
    faultsAtRetirement: mean('faults'),
    ...(device.params.requests.faults === undefined && {
      ...Object.fromEntries(COSTS.map((cost) => [cost, ratio(cost, 'serving')])),
      backupShare: ratio('backups', 'serving'),
    }),
    pairingsPerPage: mean('pairings'),
    comparisonsPerPairing: ratio('comparisons', 'pairings'),
    osLoad: ratio('osLoad', 'absorbed'),
    peakOsLoad: ratio('peakOsLoad', 'absorbed'),
    compatibility: { kind: 'share', of: 'compatible' },
    greedyPairedShare: { kind: 'share', of: 'greedy' },
    optimalPairedShare: { kind: 'share', of: 'optimal' },
    greedyOverOptimal: { kind: 'ratio', of: 'greedy', over: 'optimal', share: true },
    comparisonsPerMatch: ratio('studyComparisons', 'greedy'),
  };
}

export const CAPACITY = { label: 'usable capacity', unit: 'share' };
export const WEAR_AXIS = { label: 'wear', unit: WEAR };

const WEAR_AT_CAPACITY = { label: 'wear at which capacity first falls below a share', unit: WEAR, axis: CAPACITY };
const SERIES = [
  { kind: 'mean', name: 'wearAtCapacity', ...WEAR_AT_CAPACITY, x: [] },
  { kind: 'mean', name: 'capacity', ...CAPACITY, axis: WEAR_AXIS, x: [] },
] as const;
export const SeriesOf = seriesHandles(SERIES);

export function seriesOf({ thresholds, curveWears }: Device): Series[] {
  const grids = { wearAtCapacity: thresholds, capacity: curveWears };
  return SERIES.map((series) => ({ ...series, x: grids[series.name] }));
}
