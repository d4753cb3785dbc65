import type { FaultMap } from '../../parts/spares/fault-map.js';
import type { Spares } from '../../parts/spares/cover.js';
import { LeadingSolver } from '../../parts/spares/solvers/leading.js';
import { LocalRepairMostSolver } from '../../parts/spares/solvers/local-repair-most.js';
import { OnlineSolver } from '../../parts/spares/solvers/online.js';
import { OptimalSolver } from '../../parts/spares/optimal.js';
import { RepairMostSolver } from '../../parts/spares/solvers/repair-most.js';
import type { Solver } from '../../parts/spares/solver.js';
import type { Params, Scheme } from './schema.js';

const SOLVERS: Record<Scheme['solver'], (map: FaultMap, scheme: Scheme) => Solver> = {
  optimal: (map, { maxNodes }) => new OptimalSolver(map, maxNodes),
  'repair-most': (map) => new RepairMostSolver(map),
  'local-repair-most': (map) => new LocalRepairMostSolver(map),
  online: (map) => new OnlineSolver(map),
  'leading-elements': (map, scheme) => new LeadingSolver(map, scheme),
};

/** A scheme with its spare counts settled. */
export class RepairScheme implements Spares {
  readonly spareRows: number;
  readonly spareColumns: number;
  /** Whether it runs a search that can reach its budget. */
  readonly searches: boolean;

  constructor(
    readonly scheme: Scheme,
    private readonly params: Params,
    /** Set when `scheme.solver` is a plugin's. */
    readonly added?: { readonly kind: string; solverFor(map: FaultMap): Solver },
  ) {
    this.spareRows = scheme.spareRows ?? params.spareRows;
    this.spareColumns = scheme.spareColumns ?? params.spareColumns;
    this.searches = scheme.solver === 'optimal' || scheme.solver === 'leading-elements';
  }

  solverFor(map: FaultMap): Solver {
    return this.added?.solverFor(map) ?? SOLVERS[this.scheme.solver](map, this.scheme);
  }

  profitAt(yieldShare: number): number {
    return profitOf(this.params, this, yieldShare);
  }
}

/** The array's area with its spares, over that without. */
export function relativeArea(params: Params, { spareRows, spareColumns }: Spares): number {
  return (
    (1 + (spareRows * params.spareRowWidth) / params.rows) *
    (1 + (spareColumns * params.spareColumnWidth) / params.columns)
  );
}

export function profitOf(params: Params, spares: Spares, yieldShare: number): number {
  return params.price * yieldShare - params.cost * relativeArea(params, spares);
}
