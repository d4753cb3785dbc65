/** A trial draws one map and gives it to every scheme. */
import { seriesHandles } from '../../../shared/declare.js';
import {
  positionsOf,
  type Block,
  type Recorder,
  type ReplayEvent,
  type Sampler,
  type Series,
} from '../../../shared/model.js';
import { range } from '../../../shared/numerics/arrays.js';
import { once } from '../../../shared/once.js';
import { COLUMN, FaultMap, ROW } from '../../parts/spares/fault-map.js';
import type { RandomFaults } from '../../parts/fail-maps/random-faults.js';
import type { RepairOutcome } from '../../parts/spares/cover.js';
import { wholeFrontier } from '../../parts/spares/frontier.js';
import { LeadingSolver } from '../../parts/spares/solvers/leading.js';
import { OptimalSolver } from '../../parts/spares/optimal.js';
import type { Solver } from '../../parts/spares/solver.js';
import type { RepairScheme } from './design.js';
import { ESTIMANDS, OBSERVABLES, recordOutcome } from './metrics.js';
import type { Candidates } from './schema.js';

const CAUSES = ['faulty lines', 'faulty cells', 'undecided', 'undecided in the yield curves'] as const;
const Cause = positionsOf(CAUSES);
const MOST_COUNTED_ELEMENTS = 512;

export function createSampler(
  faults: RandomFaults,
  designs: readonly RepairScheme[],
  candidates: Candidates | undefined,
  metrics: readonly string[],
): Sampler {
  const schemesWith = (solver: string): number[] =>
    range(designs.length).filter((index) => designs[index].scheme.solver === solver);
  const series: Series[] = [
    { kind: 'breakdown', name: 'lossCauses', label: 'dies lost, by cause', unit: 'probability', categories: CAUSES },
  ];
  const grid = candidates && schemesWith('optimal').length > 0 ? ascending(candidates) : undefined;
  if (grid) series.push(...grid.spareColumns.map((columns) => yieldCurve(grid, columns, schemesWith('optimal'))));
  const mostElements = Math.min(MOST_COUNTED_ELEMENTS, faults.capacity, faults.region.rows, faults.region.columns);
  const countsElements = metrics.includes('leadingElements');
  if (countsElements) series.push(elementHistogram(mostElements, schemesWith('leading-elements')));
  const handles = seriesHandles(series);
  const workspace = once(() => {
    const map = new FaultMap(faults.capacity);
    return { map, solvers: designs.map((design) => design.solverFor(map)) };
  });

  return {
    strata: [{ name: 'dies', weight: 1, blockTrials: Math.ceil(60_000 / (faults.meanFaults + 5)) }],
    observables: OBSERVABLES,
    estimands: ESTIMANDS,
    series,
    failure: 'yieldLoss',
    runBlock(block: Block, recorder: Recorder): void {
      const { map, solvers } = workspace();
      const random = block.random('faults');
      const coins = designs.map(() => block.random('coins'));
      for (let trial = 0; trial < block.trials; trial++) {
        faults.draw(random, map);
        const story: string[] | undefined = block.replay?.trial === trial ? [] : undefined;
        for (let scheme = 0; scheme < designs.length; scheme++) {
          const [design, solver] = [designs[scheme], solvers[scheme]];
          const verdict = solver.solve(design, story !== undefined, coins[scheme]);
          recordOutcome(recorder, scheme, design, solver, verdict);
          story?.push(describeRepair(solver, verdict));
          if (verdict !== 'repaired')
            recorder.addToSeries(scheme, handles.lossCauses, causeOf(map, design, verdict), 1);
          if (grid && solver instanceof OptimalSolver) recordCurves(recorder, handles, scheme, solver, design, grid);
          if (countsElements && solver instanceof LeadingSolver && solver.elements.count <= mostElements)
            recorder.addToSeries(scheme, handles.leadingElementCounts, solver.elements.count, 1);
        }
        if (story) for (const event of narrate(map, story)) block.replay?.log(event);
        recorder.endTrial(trial);
      }
    },
  };
}

function causeOf(map: FaultMap, design: RepairScheme, verdict: RepairOutcome): number {
  if (verdict === 'undecided') return Cause.undecided;
  let columns = 0;
  for (let line = 0; line < map.faultyLines; line++) columns += map.sides[line];
  return columns > design.spareColumns || map.faultyLines - columns > design.spareRows
    ? Cause['faulty lines']
    : Cause['faulty cells'];
}

function ascending({ spareRows, spareColumns }: Candidates): Candidates {
  const sorted = (counts: number[]): number[] => [...new Set(counts)].sort((a, b) => a - b);
  return { spareRows: sorted(spareRows), spareColumns: sorted(spareColumns) };
}

const curveName = (columns: number): string => `yieldWith${columns}SpareColumns`;

function yieldCurve(grid: Candidates, columns: number, schemes: number[]): Series {
  return {
    kind: 'cumulative',
    name: curveName(columns),
    label: `yield with ${columns} spare columns`,
    unit: 'probability',
    axis: { label: 'spare rows', unit: 'lines' },
    x: grid.spareRows,
    schemes,
  };
}

function elementHistogram(most: number, schemes: number[]): Series {
  return {
    kind: 'mean',
    name: 'leadingElementCounts',
    label: 'share of dies with this many leading elements',
    unit: 'probability',
    axis: { label: 'leading elements', unit: 'faults' },
    x: range(most + 1),
    schemes,
  };
}

/** One frontier answers the whole grid. */
function recordCurves(
  recorder: Recorder,
  handles: Readonly<Record<string, number>>,
  scheme: number,
  solver: OptimalSolver,
  design: RepairScheme,
  grid: Candidates,
): void {
  const most = { spareRows: Math.max(...grid.spareRows), spareColumns: Math.max(...grid.spareColumns) };
  const frontier = wholeFrontier(solver.cover, solver.search, most, design.scheme.maxNodes);
  if (!frontier) return recorder.addToSeries(scheme, handles.lossCauses, Cause['undecided in the yield curves'], 1);
  for (const columns of grid.spareColumns) {
    const cell = grid.spareRows.findIndex((rows) => frontier[rows] <= columns);
    if (cell >= 0) recorder.addToSeries(scheme, handles[curveName(columns)], cell, 1);
  }
}

function describeRepair({ cover }: Solver, verdict: RepairOutcome): string {
  if (verdict !== 'repaired') return verdict;
  return `repaired by rows [${cover.addresses(ROW).join(' ')}] and columns [${cover.addresses(COLUMN).join(' ')}]`;
}

function narrate({ faultyLines, cells, sides, addresses, ends }: FaultMap, verdicts: string[]): ReplayEvent[] {
  return [
    ...range(faultyLines).map((line) => ({
      event: `faulty ${sides[line] === ROW ? 'row' : 'column'} ${addresses[line]}`,
    })),
    ...range(cells).map((cell) => ({
      event: `faulty cell at row ${addresses[ends[2 * cell]]}, column ${addresses[ends[2 * cell + 1]]}`,
    })),
    { event: 'repair', verdicts },
  ];
}
