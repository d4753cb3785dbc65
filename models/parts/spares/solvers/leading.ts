import { COLUMN, ROW, type FaultMap } from '../fault-map.js';
import type { Cover, Spares, RepairOutcome } from '../cover.js';
import { firstMetCount, leadingElementsOf, repairWithFewest, type LeadingElements } from '../leading-elements.js';
import { OptimalSolver } from '../optimal.js';
import type { Solver } from '../solver.js';

export const SELECTIONS = ['matching', 'first-met', 'split'] as const;

export interface LeadingOptions {
  readonly selection: (typeof SELECTIONS)[number];
  readonly handOver: boolean;
  readonly maxNodes: number;
}

/** Liang's quick analysis. What it can neither repair nor rule out goes to the exact solver, or stays undecided. */
export class LeadingSolver implements Solver {
  readonly cover: Cover;
  /** Of the last map. The two baselines only count their elements, so they can rule a die out but not repair it. */
  elements: LeadingElements = { count: 0, wanted: [], singles: 0 };
  quickVerdict: RepairOutcome = 'undecided';
  private readonly exact: OptimalSolver;

  constructor(
    map: FaultMap,
    private readonly options: LeadingOptions,
  ) {
    this.exact = new OptimalSolver(map, options.maxNodes);
    this.cover = this.exact.cover;
  }

  solve(spares: Spares, listLines: boolean): RepairOutcome {
    const { cover } = this;
    const { selection, handOver } = this.options;
    const linesFit = cover.start(spares);
    this.elements =
      selection === 'matching'
        ? leadingElementsOf(cover)
        : { count: firstMetCount(cover.map, selection === 'split'), wanted: [], singles: 0 };
    if (!linesFit || this.elements.count > cover.left[ROW] + cover.left[COLUMN]) this.quickVerdict = 'unrepaired';
    else
      this.quickVerdict = selection === 'matching' && repairWithFewest(cover, this.elements) ? 'repaired' : 'undecided';
    return this.quickVerdict === 'undecided' && handOver ? this.exact.solve(spares, listLines) : this.quickVerdict;
  }
}
