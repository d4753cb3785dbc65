/** What is recorded for one map, and the metrics that follow from it. */
import { chanceMetric, higherIsBetter, lowerIsBetter, neitherIsBetter } from '../../../shared/declare.js';
import { positionsOf, type Estimand, type Metric, type Recorder } from '../../../shared/model.js';
import { yieldEstimands } from '../../parts/defects/yield-estimands.js';
import { COLUMN, ROW } from '../../parts/spares/fault-map.js';
import type { RepairOutcome } from '../../parts/spares/cover.js';
import { LeadingSolver } from '../../parts/spares/solvers/leading.js';
import type { Solver } from '../../parts/spares/solver.js';
import type { RepairScheme } from './design.js';

export const METRICS = {
  yield: chanceMetric('share of dies that are repaired', 'higher'),
  yieldLoss: chanceMetric('share of dies that are not repaired', 'lower'),
  undecided: chanceMetric('share of dies on which the solver gave up', 'lower'),
  rowsUsed: lowerIsBetter('spare rows used in a repaired die', 'lines'),
  columnsUsed: lowerIsBetter('spare columns used in a repaired die', 'lines'),
  sparesUsed: lowerIsBetter('spares used in a repaired die', 'lines'),
  profit: higherIsBetter('profit per die made', 'currency'),
  inductionYield: chanceMetric("yield by Chao's induction formula", 'higher'),
  bestSpareRows: neitherIsBetter('spare rows of the most profitable candidate', 'lines'),
  bestSpareColumns: neitherIsBetter('spare columns of the most profitable candidate', 'lines'),
  bestProfit: higherIsBetter('profit per die of the most profitable candidate', 'currency'),
  quickRepairs: chanceMetric('share of dies that leading elements repair', 'higher'),
  quickRejects: chanceMetric('share of dies that leading elements prove beyond repair', 'higher'),
  quickUnknown: chanceMetric('share of dies that leading elements cannot settle', 'lower'),
  leadingElements: higherIsBetter('leading elements per die', 'faults'),
  rowElements: neitherIsBetter('leading elements that want a row (UCR) per die', 'faults'),
  columnElements: neitherIsBetter('leading elements that want a column (UCC) per die', 'faults'),
  eitherElements: neitherIsBetter('leading elements that can take either line (AC) per die', 'faults'),
  singleElements: neitherIsBetter('faults alone in their row and column (SF) per die', 'faults'),
} satisfies Record<string, Metric>;

const QUICK = ['quickRepairs', 'quickRejects', 'quickUnknown'] as const;
const CLASSES = ['rowElements', 'columnElements', 'eitherElements', 'singleElements'] as const;
const SHARES = ['yield', 'yieldLoss', 'undecided', ...QUICK] as const;
const PER_REPAIR = ['rowsUsed', 'columnsUsed', 'sparesUsed'] as const;
const COUNTS = ['leadingElements', ...CLASSES] as const;

/** Each has the name of its metric. */
export const OBSERVABLES = [...SHARES, ...PER_REPAIR, ...COUNTS, 'profit'] as const;
const Observable = positionsOf(OBSERVABLES);

export const ESTIMANDS = Object.fromEntries<Estimand>([
  ...SHARES.map((of) => [of, { kind: 'share', of }] as const),
  ...Object.entries(yieldEstimands()),
  ...PER_REPAIR.map((of) => [of, { kind: 'ratio', of, over: 'yield' }] as const),
  ...COUNTS.map((of) => [of, { kind: 'count', of }] as const),
  ['profit', { kind: 'mean', of: 'profit' }],
]);

export function applies({ scheme, searches }: RepairScheme, metric: string): boolean {
  const isAmong = (names: readonly string[]): boolean => names.includes(metric);
  if (isAmong(CLASSES)) return scheme.solver === 'leading-elements' && scheme.selection === 'matching';
  if (isAmong([...QUICK, 'leadingElements'])) return scheme.solver === 'leading-elements';
  return metric !== 'undecided' || searches;
}

export function recordOutcome(
  recorder: Pick<Recorder, 'set'>,
  scheme: number,
  design: RepairScheme,
  solver: Solver,
  verdict: RepairOutcome,
): void {
  const isRepaired = verdict === 'repaired';
  recorder.set(scheme, isRepaired ? Observable.yield : Observable.yieldLoss, 1);
  recorder.set(scheme, Observable.profit, design.profitAt(isRepaired ? 1 : 0));
  if (verdict === 'undecided') recorder.set(scheme, Observable.undecided, 1);
  if (isRepaired) {
    const rows = design.spareRows - solver.cover.left[ROW];
    const columns = design.spareColumns - solver.cover.left[COLUMN];
    recorder.set(scheme, Observable.rowsUsed, rows);
    recorder.set(scheme, Observable.columnsUsed, columns);
    recorder.set(scheme, Observable.sparesUsed, rows + columns);
  }
  if (solver instanceof LeadingSolver) recordElements(recorder, scheme, solver);
}

function recordElements(recorder: Pick<Recorder, 'set'>, scheme: number, solver: LeadingSolver): void {
  const { count, wanted, singles } = solver.elements;
  const rows = wanted.filter((line) => solver.cover.map.sides[line] === ROW).length;
  const quick = { repaired: 'quickRepairs', unrepaired: 'quickRejects', undecided: 'quickUnknown' } as const;
  recorder.set(scheme, Observable[quick[solver.quickVerdict]], 1);
  recorder.set(scheme, Observable.leadingElements, count);
  recorder.set(scheme, Observable.rowElements, rows);
  recorder.set(scheme, Observable.columnElements, wanted.length - rows);
  recorder.set(scheme, Observable.eitherElements, count - wanted.length - singles);
  recorder.set(scheme, Observable.singleElements, singles);
}
