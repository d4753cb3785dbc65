import type { CountLaw } from '../../../parts/defects/count-law.js';
import type { Density } from '../../../parts/defects/density.js';
import type { FaultTree } from '../tree/fault-tree.js';

/** Steps of arithmetic that one pass may take for each node of the budget. */
export const STEPS_PER_NODE = 2000;

export interface Problem {
  readonly tree: FaultTree;
  /** By level: the chance that a fault hits that component. */
  readonly shares: Float64Array;
  /** The law of the number of faults, which are the lethal defects. */
  readonly faults: CountLaw;
  readonly density: Density;
  readonly tolerance: number;
  readonly maxNodes: number;
}

export interface Answer {
  /** The chance that the chip is down. */
  readonly loss: number;
  readonly error: number;
  /** The size of the diagram, with both constants. */
  readonly nodes: number;
  /** The most faults that were followed. */
  readonly mostFaults?: number;
  /** The chance that the chip is down with 0, 1, 2, ... faults. */
  readonly lossGivenFaults?: Float64Array;
  /** A bound on the error of each of those chances, where they are not exact. */
  readonly errorGivenFaults?: number;
}

export interface Solver {
  readonly source: string;
  /** How its loss relates to the true one, within `Answer.error`. */
  readonly kind: 'exact' | 'approximate' | 'upper-bound';
  /** Both steps may throw BudgetReached. `aged` gives, by level, the chance of having failed with age. */
  build(problem: Problem): (aged?: Float64Array) => Answer;
}
