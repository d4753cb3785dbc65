/** A trial draws one map and gives it to every scheme. */
import type { Block, Recorder, ReplayEvent, Sampler, Series } from '../../../shared/model.js';
import { range } from '../../../shared/numerics/arrays.js';
import { once } from '../../../shared/once.js';
import { COLUMN, FaultMap, ROW } from '../../parts/spares/fault-map.js';
import type { RandomFaults } from '../../parts/fail-maps/random-faults.js';
import type { Verdict } from '../../parts/spares/cover.js';
import { wholeFrontier } from '../../parts/spares/frontier.js';
import { LeadingSolver } from '../../parts/spares/solvers/leading.js';
import { OptimalSolver } from '../../parts/spares/optimal.js';
import type { Solver } from '../../parts/spares/solver.js';
import type { Design } from './design.js';
import { ESTIMANDS, OBSERVABLES, recordOutcome } from './metrics.js';
import type { Candidates } from './schema.js';

const CAUSES = ['faulty lines', 'faulty cells', 'undecided', 'undecided in the yield curves'];
const MOST_COUNTED_ELEMENTS = 512;

export function createSampler(
  faults: RandomFaults,
  designs: readonly Design[],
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
  const histogram = metrics.includes('leadingElements') ? series.length : -1;
  if (histogram >= 0) series.push(elementHistogram(mostElements, schemesWith('leading-elements')));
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
          if (verdict !== 'repaired') recorder.addToSeries(scheme, 0, causeOf(map, design, verdict), 1);
          if (grid && solver instanceof OptimalSolver) recordCurves(recorder, scheme, solver, design, grid);
          if (histogram >= 0 && solver instanceof LeadingSolver && solver.elements.count <= mostElements)
            recorder.addToSeries(scheme, histogram, solver.elements.count, 1);
        }
        if (story) for (const event of narrate(map, story)) block.replay?.log(event);
        recorder.endTrial(trial);
      }
    },
  };
}

function causeOf(map: FaultMap, design: Design, verdict: Verdict): number {
  if (verdict === 'undecided') return 2;
  let columns = 0;
  for (let line = 0; line < map.faultyLines; line++) columns += map.sides[line];
  return columns > design.spareColumns || map.faultyLines - columns > design.spareRows ? 0 : 1;
}

function ascending({ spareRows, spareColumns }: Candidates): Candidates {
  const sorted = (counts: number[]): number[] => [...new Set(counts)].sort((a, b) => a - b);
  return { spareRows: sorted(spareRows), spareColumns: sorted(spareColumns) };
}

function yieldCurve(grid: Candidates, columns: number, schemes: number[]): Series {
  return {
    kind: 'cumulative',
    name: `yieldWith${columns}SpareColumns`,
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
  scheme: number,
  solver: OptimalSolver,
  design: Design,
  grid: Candidates,
): void {
  const most = { spareRows: Math.max(...grid.spareRows), spareColumns: Math.max(...grid.spareColumns) };
  const frontier = wholeFrontier(solver.cover, solver.search, most, design.scheme.maxNodes);
  if (!frontier) return recorder.addToSeries(scheme, 0, 3, 1);
  grid.spareColumns.forEach((columns, curve) => {
    const cell = grid.spareRows.findIndex((rows) => frontier[rows] <= columns);
    if (cell >= 0) recorder.addToSeries(scheme, 1 + curve, cell, 1);
  });
}

function describeRepair({ cover }: Solver, verdict: Verdict): string {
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
