import { exact } from '../../../shared/declare.js';
import type { SchemeEvaluation } from '../../../shared/model.js';
import { binomialAtLeast } from '../../../shared/numerics/discrete.js';
import { solveChains, type SttEvaluation } from './chain-forms.js';
import { CHAIN_METRICS, OF_UNRESTORED_RUN, type CellMetric, type ChainMetric } from './metrics.js';
import type { Protection } from './protection.js';
import type { SampledScheme } from './sampling/word-mix.js';
import { missionSeconds } from './workload.js';

export function evaluateScheme(sampled: SampledScheme, metrics: readonly string[], estimator: string): SttEvaluation {
  const { protection } = sampled;
  const { readCurrent, code, scheme, params } = protection;
  const hasChain = scheme.restore.kind !== 'added';
  const chained = metrics.filter((metric): metric is ChainMetric => hasChain && metric in CHAIN_METRICS);
  const ofCells = metrics.filter((metric): metric is CellMetric => !(metric in CHAIN_METRICS));
  const solved = chained.length > 0 ? solveChains(sampled, chained, estimator === 'auto') : undefined;
  // The workload sets the longest run of reads, and through it a best current or a sized code.
  const isSized = scheme.readTarget !== undefined || (scheme.readCurrent ?? params.readCurrent) === 'best';
  const cellForms = ofCells.map((metric) => {
    const drawn = isSized || OF_UNRESTORED_RUN.includes(metric) ? undefined : false;
    return [metric, exact(cellValue(protection, metric), undefined, { drawn })] as const;
  });
  return {
    metrics: { ...Object.fromEntries(cellForms), ...solved?.metrics },
    curves: solved?.curves,
    restsOnFreshStart: solved?.restsOnFreshStart,
    details: { readCurrent, code: code?.name ?? 'none' },
  };
}

/** Whether any metric is left with only a bound, or with no value for want of accuracy. */
export function isUnsettled({ metrics }: SchemeEvaluation): boolean {
  return Object.values(metrics).some(
    (form) => form && form.kind !== 'exact' && (form.value === null || form.kind !== 'approximate'),
  );
}

function cellValue(protection: Protection, metric: CellMetric): number {
  const { params, corrects, length } = protection;
  const values: Record<CellMetric, () => number> = {
    disturbPerRead: () => protection.meanOverCells(({ disturb }) => -Math.expm1(-disturb)),
    senseError: () => protection.senseError,
    writeError: () => protection.meanOverCells(({ pulseFailure }) => protection.stuckChance(pulseFailure)),
    retentionError: () => protection.meanOverCells(({ idle }) => -Math.expm1(-idle * missionSeconds(params))),
    bitError: () => protection.bitError(),
    lastReadFailure: () => binomialAtLeast(corrects + 1, length, protection.bitError()),
    bestReadCurrent: () => protection.bestCurrent(),
    correctableBits: () => corrects,
    checkBits: () => length - protection.dataBits,
  };
  return values[metric]();
}
