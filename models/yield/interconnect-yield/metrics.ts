import { chanceMetric, higherIsBetter, lowerIsBetter, neitherIsBetter } from '../../../shared/declare.js';
import { positionsOf, type Estimand, type Metric, type Recorder } from '../../../shared/model.js';
import { yieldEstimands } from '../../parts/defects/yield-estimands.js';
import type { BadModules } from './array.js';
import type { Failure } from './diagnosis.js';

export const METRICS = {
  yield: chanceMetric('share of arrays that pass every check', 'higher'),
  yieldLoss: chanceMetric('share of arrays that fail a check', 'lower'),
  undecided: chanceMetric('share of arrays on which the placement search gave up', 'lower'),
  pattern1Loss: chanceMetric('yield lost to two bad vertical bundles in a row', 'lower'),
  pattern2Loss: chanceMetric('yield lost to a stranded corner bundle', 'lower'),
  cellPatternLoss: chanceMetric('yield lost to clumps of bad cells', 'lower'),
  badCells: lowerIsBetter('bad cells per array', 'modules'),
  badVerticalBundles: lowerIsBetter('bad vertical bundles per array', 'modules'),
  badHorizontalBundles: lowerIsBetter('bad horizontal bundles per array', 'modules'),
  pivotDensity: higherIsBetter('defect density at which the global yield is 1 - 1/e', 'per cm²'),
  pivotSlope: neitherIsBetter('global yield lost per unit of density at the pivot', 'cm²'),
  regressionPivot: higherIsBetter('pivot density by regression', 'per cm²'),
  regressionSlope: neitherIsBetter('slope at the pivot by regression', 'cm²'),
  regressionYield: chanceMetric('global yield by regression', 'higher'),
  neededColumns: lowerIsBetter('columns of the smallest array that reaches the target yield', 'lines'),
  neededRows: lowerIsBetter('rows of the smallest array that reaches the target yield', 'lines'),
} satisfies Record<string, Metric>;

const SHARES = ['yield', 'yieldLoss', 'undecided', 'pattern1Loss', 'pattern2Loss'] as const;
const COUNTS = ['badCells', 'badVerticalBundles', 'badHorizontalBundles'] as const;

/** Each has the name of its metric. */
export const OBSERVABLES = [...SHARES, ...COUNTS] as const;
const Observable = positionsOf(OBSERVABLES);

export const ESTIMANDS = Object.fromEntries<Estimand>([
  ...SHARES.map((of) => [of, { kind: 'share', of }] as const),
  ...Object.entries(yieldEstimands()),
  ...COUNTS.map((of) => [of, { kind: 'count', of }] as const),
]);

export function recordOutcome(
  recorder: Pick<Recorder, 'set'>,
  scheme: number,
  modules: BadModules,
  cause: Failure['cause'] | undefined,
): void {
  recorder.set(scheme, cause ? Observable.yieldLoss : Observable.yield, 1);
  if (cause === 'undecided') recorder.set(scheme, Observable.undecided, 1);
  if (cause === 'pattern-1') recorder.set(scheme, Observable.pattern1Loss, 1);
  if (cause === 'pattern-2') recorder.set(scheme, Observable.pattern2Loss, 1);
  modules.forEach(({ length }, type) => recorder.set(scheme, Observable.badCells + type, length));
}
