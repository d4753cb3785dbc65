import type { Random } from '../../../shared/random/random.js';
import type { Cover, Spares, RepairOutcome } from './cover.js';

/** A way of choosing spare lines for the map that it was made for, whatever that map holds when `solve` is called. */
export interface Solver {
  /** After a repair, `left` holds the spares not used, and with `listLines` the lines are in it too. */
  readonly cover: Cover;
  /** Without `listLines` a solver may only count the last spares, which is faster. */
  solve(spares: Spares, listLines: boolean, coins: Random): RepairOutcome;
}
