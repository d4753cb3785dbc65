import { chanceMetric, higherIsBetter, lowerIsBetter, neitherIsBetter } from '../../../shared/declare.js';
import { positionsOf, type Estimand, type Metric } from '../../../shared/model.js';
import { yieldEstimands } from '../../parts/defects/yield-estimands.js';
import type { Scheme } from './schema.js';

export const OBSERVABLES = [
  ...['works', 'lost', 'worksPerArea', 'worth', 'area', 'goodLeaves', 'interconnectWorks', 'sparesUsed', 'undecided'],
] as const;
export const Observable = positionsOf(OBSERVABLES);

export const METRICS = {
  yield: chanceMetric('share of chips that work in full', 'higher'),
  yieldLoss: chanceMetric('share of chips that do not work in full', 'lower'),
  faults: neitherIsBetter('faults per chip', 'faults'),
  sparesUsed: lowerIsBetter('spare lines or cells used in a good chip', 'spares'),
  undecided: chanceMetric('share of chips that the optimal search gave up on, counted as lost', 'lower'),
  areaFactor: lowerIsBetter("a grid's area over that of a plain one", 'ratio'),
  effectiveYield: higherIsBetter('good chips per area of a plain grid', 'chips'),
  gradedYield: higherIsBetter('capacity sold per tree RAM made', 'share'),
  leafYield: chanceMetric('share of leaves that work', 'higher'),
  interconnectYield: chanceMetric('share of chips whose interconnect works', 'higher'),
  areaCm2: lowerIsBetter('area of a tree RAM', 'cm²'),
  cost: lowerIsBetter('silicon per good tree RAM', 'cm²'),
  leastCost: lowerIsBetter('silicon per good tree RAM at the best number of spares', 'cm²'),
  bestSpares: neitherIsBetter('spares that give the most good chips per area', 'spares'),
} satisfies Record<string, Metric>;

export type MetricName = keyof typeof METRICS;

const searched = yieldEstimands('works', 'lost');

export const ESTIMANDS = {
  yield: searched.yield,
  yieldLoss: searched.yieldLoss,
  sparesUsed: { kind: 'ratio', of: 'sparesUsed', over: 'works' },
  undecided: { kind: 'share', of: 'undecided' },
  effectiveYield: { kind: 'share', of: 'worksPerArea' },
  gradedYield: { kind: 'share', of: 'worth' },
  leafYield: { kind: 'share', of: 'goodLeaves' },
  interconnectYield: { kind: 'share', of: 'interconnectWorks' },
  cost: { kind: 'ratio', of: 'area', over: 'works' },
} satisfies Partial<Record<MetricName, Estimand>>;

export function appliesTo(scheme: Scheme, metric: string): boolean {
  const searches = 'policy' in scheme && scheme.policy === 'optimal';
  const [isGrid, isTree] = [scheme.kind === 'grid', scheme.kind === 'tree-ram'];
  const applies: Record<MetricName, boolean> = {
    yield: true,
    yieldLoss: true,
    faults: true,
    sparesUsed: scheme.kind !== 'chain',
    undecided: searches,
    areaFactor: isGrid,
    effectiveYield: isGrid,
    gradedYield: isTree,
    leafYield: isTree,
    interconnectYield: isTree,
    areaCm2: isTree,
    cost: isTree,
    leastCost: isTree && !searches,
    bestSpares: (isGrid || isTree) && !searches,
  };
  return applies[metric as MetricName];
}
