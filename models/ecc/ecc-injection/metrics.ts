import { chanceMetric } from '../../../shared/declare.js';
import type { Metric, Series } from '../../../shared/model.js';
import { CORRECTED, DETECTED, MISCORRECTED, NO_ERROR, UNDETECTED, type Outcome } from '../../parts/codes/decoder.js';

const share = (label: string, better: Metric['better']): Metric => chanceMetric(`share of patterns ${label}`, better);

export const METRICS = {
  noError: share('that leave no error', 'neither'),
  corrected: share('corrected', 'higher'),
  ue: share('not corrected', 'lower'),
  due: share('flagged as uncorrectable', 'neither'),
  sdc: share('that corrupt data silently', 'lower'),
  miscorrected: share('decoded to a wrong word', 'lower'),
  undetected: share('that the code does not notice', 'lower'),
};

export type MetricName = keyof typeof METRICS;

/** Each metric is the share of these outcomes. */
export const OUTCOMES_OF: Record<MetricName, readonly Outcome[]> = {
  noError: [NO_ERROR],
  corrected: [CORRECTED],
  ue: [DETECTED, MISCORRECTED, UNDETECTED],
  due: [DETECTED],
  sdc: [MISCORRECTED, UNDETECTED],
  miscorrected: [MISCORRECTED],
  undetected: [UNDETECTED],
};

export const METRIC_NAMES = Object.keys(METRICS) as MetricName[];

/** By outcome. */
export const OUTCOME_NAMES = ['no error', 'corrected', 'detected', 'miscorrected', 'undetected'];

export const SERIES = [
  { kind: 'breakdown', name: 'outcomes', label: 'patterns by outcome', unit: 'probability', categories: OUTCOME_NAMES },
] as const satisfies readonly Series[];
