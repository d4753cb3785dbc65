import type { Metric } from '../model.js';
import type { Comparison, Verdict } from '../result.js';
import { contrast, holm, type Contrast } from './contrast.js';
import { toEstimate } from './estimate.js';
import type { Measure } from './measure.js';
import type { Sample } from './sample.js';

/** Two exact values this close differ by rounding alone. */
const EXACT_TOLERANCE = 1e-12;

export interface Contender {
  name: string;
  measure: Measure;
  /** Contenders measured on the same sample are compared trial by trial. */
  sample?: Sample;
}

/** Every contender against the baseline on one metric, as one family for Holm's correction. */
export function compareWith(
  baseline: Contender,
  others: readonly Contender[],
  metric: Metric & { name: string },
  alpha: number,
): Comparison[] {
  const contrasts = others.map((other) =>
    contrast(other.measure, baseline.measure, alpha, other.sample === baseline.sample ? other.sample : undefined),
  );
  const pValues = holm(contrasts.map((found) => found.pValue));
  return contrasts.map((found, index) => {
    const equal = isExactlyEqual(found, baseline.measure);
    return {
      scheme: others[index].name,
      baseline: baseline.name,
      metric: metric.name,
      paired: found.paired,
      difference: toEstimate(found.difference, metric.unit),
      ratio: found.ratio ? toEstimate(found.ratio, 'ratio') : null,
      pValue: equal ? 1 : pValues[index],
      verdict: equal ? 'equal' : pValues[index] < alpha ? verdictOf(found.difference, metric) : 'undecided',
    };
  });
}

function isExactlyEqual({ difference }: Contrast, baseline: Measure): boolean {
  const reach = Math.max(Math.abs(difference.low), Math.abs(difference.high));
  return difference.method === 'exact' && reach <= EXACT_TOLERANCE * Math.abs(baseline.value);
}

function verdictOf(difference: Measure, { better }: Metric): Verdict {
  const direction = difference.low > 0 || difference.value > 0 ? 'higher' : 'lower';
  if (better === 'neither') return direction;
  return direction === better ? 'better' : 'worse';
}
