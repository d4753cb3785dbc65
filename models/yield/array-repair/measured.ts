/** Repairs the dies of a user's fail-map file, and lists the lines that each scheme chose. */
import type { Json } from '../../../shared/json.js';
import type { ClosedForm, Evaluation, SchemeEvaluation } from '../../../shared/model.js';
import type { Random } from '../../../shared/random/random.js';
import { undrawn } from '../../parts/closed-form.js';
import { loadFaults, roomFor, type FailMap } from '../../parts/fail-maps/fail-maps.js';
import { COLUMN, ROW } from '../../parts/spares/fault-map.js';
import { MeasuredTotals } from '../../parts/fail-maps/measured-totals.js';
import { MOST_SPARES } from '../../parts/spares/cover.js';
import { BEYOND, wholeFrontier } from '../../parts/spares/frontier.js';
import { OptimalSolver } from '../../parts/spares/optimal.js';
import type { RepairScheme } from './design.js';
import { ESTIMANDS, OBSERVABLES, recordOutcome } from './metrics.js';
import type { Params } from './schema.js';

export function evaluateFailMaps(
  params: Params,
  dies: readonly FailMap[],
  designs: readonly RepairScheme[],
  coins: () => Random,
): Evaluation {
  return { schemes: designs.map((design) => repairDies(params, dies, design, coins())) };
}

function repairDies(params: Params, dies: readonly FailMap[], design: RepairScheme, coins: Random): SchemeEvaluation {
  const map = roomFor(dies);
  const solver = design.solverFor(map);
  const totals = new MeasuredTotals(OBSERVABLES, dies.length);
  const repairs = dies.map(({ name, faults }) => {
    loadFaults(map, faults, { rows: params.spareRowWidth, columns: params.spareColumnWidth });
    const verdict = solver.solve(design, true, coins);
    recordOutcome(totals, 0, design, solver, verdict);
    const lines = verdict === 'repaired' && {
      rows: solver.cover.addresses(ROW).map((group) => group * params.spareRowWidth),
      columns: solver.cover.addresses(COLUMN).map((group) => group * params.spareColumnWidth),
    };
    return {
      die: name,
      verdict,
      ...lines,
      ...(solver instanceof OptimalSolver && { frontier: listFrontier(solver, design) }),
    };
  });
  const formOf = (name: string): ClosedForm =>
    totals.meanOf(name, ESTIMANDS[name].kind === 'ratio' ? 'yield' : undefined);
  const metrics = Object.fromEntries(OBSERVABLES.map((name) => [name, formOf(name)]));
  const mayTossCoins = design.scheme.solver === 'online' || design.added;
  return { metrics: mayTossCoins ? metrics : undrawn(metrics), details: { repairs } };
}

/** The fewest columns for 0, 1, 2, ... rows, up to twice the spares and at least 16 of each; null where none do. */
function listFrontier({ cover, search }: OptimalSolver, design: RepairScheme): Json {
  const limitFor = (spares: number): number => Math.min(MOST_SPARES, Math.max(16, 2 * spares));
  const limits = { spareRows: limitFor(design.spareRows), spareColumns: limitFor(design.spareColumns) };
  const frontier = wholeFrontier(cover, search, limits, design.scheme.maxNodes);
  if (!frontier) return 'undecided';
  const untilLevel = frontier.subarray(0, frontier.indexOf(frontier[limits.spareRows]) + 1);
  return Array.from(untilLevel, (columns) => (columns < BEYOND ? columns : null));
}
