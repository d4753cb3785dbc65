import { positionsOf, type Estimand, type Metric } from '../../../shared/model.js';
import { yieldEstimands } from '../../parts/defects/yield-estimands.js';
import type { Scheme } from './schema.js';

export const OBSERVABLES = [
  ...['works', 'lost', 'worksPerArea', 'worth', 'area', 'goodLeaves', 'interconnectWorks', 'sparesUsed', 'undecided'],
] as const;
export const Observable = positionsOf(OBSERVABLES);

const share = (label: string, better: Metric['better'] = 'higher'): Metric => ({ label, unit: 'probability', better });

export const METRICS = {
  yield: share('share of chips that work in full'),
  yieldLoss: share('share of chips that do not work in full', 'lower'),
  faults: { label: 'faults per chip', unit: 'faults', better: 'neither' },
  sparesUsed: { label: 'spare lines or cells used in a good chip', unit: 'spares', better: 'lower' },
  undecided: share('share of chips that the optimal search gave up on, counted as lost', 'lower'),
  areaFactor: { label: "a grid's area over that of a plain one", unit: 'ratio', better: 'lower' },
  effectiveYield: { label: 'good chips per area of a plain grid', unit: 'chips', better: 'higher' },
  gradedYield: { label: 'capacity sold per tree RAM made', unit: 'share', better: 'higher' },
  leafYield: share('share of leaves that work'),
  interconnectYield: share('share of chips whose interconnect works'),
  areaCm2: { label: 'area of a tree RAM', unit: 'cm²', better: 'lower' },
  cost: { label: 'silicon per good tree RAM', unit: 'cm²', better: 'lower' },
  leastCost: { label: 'silicon per good tree RAM at the best number of spares', unit: 'cm²', better: 'lower' },
  bestSpares: { label: 'spares that give the most good chips per area', unit: 'spares', better: 'neither' },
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
