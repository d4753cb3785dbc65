/** One scheme's verdict on the failures of an analysis unit. */
import { once } from '../../../shared/once.js';
import { loadFaults, MOST_FAULTS, WHOLE_LINE, type Fault } from '../../parts/fail-maps/fail-maps.js';
import { FaultMap } from '../../parts/spares/fault-map.js';
import type { RepairOutcome } from '../../parts/spares/cover.js';
import { wholeFrontier } from '../../parts/spares/frontier.js';
import { OptimalSolver } from '../../parts/spares/optimal.js';
import { Allocation } from './allocation.js';
import { NOTHING_TO_REPAIR, Packing, type Choices } from './choices.js';
import { choicesFor, setsTouched, type Shape } from './failures.js';
import type { SpareLayout, Params } from './schema.js';

/** With the address of its first row and column in its minimum unit. It wraps around the unit's edges. */
export interface Failure extends Fault {
  readonly shape: Shape;
}

export class UnitJudge {
  readonly packing: Packing;
  readonly allocation: Allocation;
  private readonly solver = once(() => new OptimalSolver(new FaultMap(MOST_FAULTS), this.params.maxNodes));

  constructor(
    private readonly params: Params,
    private readonly design: SpareLayout,
  ) {
    this.packing = new Packing([design.spareRows, design.spareColumns]);
    this.allocation = new Allocation(design, this.packing, params);
  }

  /** `units` holds the failures of each minimum unit. */
  judge(units: readonly (readonly Failure[])[]): RepairOutcome {
    const { kind } = this.design;
    const choices = units.map((failures) => this.matrixOf(failures));
    if (kind === 'conv3') return choices.every(({ length }) => length > 0) ? 'repaired' : 'unrepaired';
    if (kind === 'conv4')
      return choices.reduce((all, next) => this.packing.combine(all, next)).length > 0 ? 'repaired' : 'unrepaired';
    const verdict = this.allocation.solve(choices);
    // Sharing a spare can only help, so addresses matter only when the matrices fail.
    if (kind !== 'geometric' || verdict === 'repaired') return verdict;
    return this.judgeMaps(
      units.map((failures, unit) =>
        failures.length < 2 && choices[unit].length > 0 ? choices[unit] : this.placed(failures),
      ),
    );
  }

  /** From each minimum unit's choices; undefined for one whose search gave up. */
  judgeMaps(units: readonly (Choices | undefined)[]): RepairOutcome {
    const verdict = this.allocation.solve(units.map((choices) => choices ?? NOTHING_TO_REPAIR));
    return verdict === 'repaired' && units.includes(undefined) ? 'undecided' : verdict;
  }

  /** The exact solver, with one minimum unit's faults in its map. */
  load(faults: readonly Fault[]): OptimalSolver {
    const solver = this.solver();
    loadFaults(solver.cover.map, faults, { rows: this.design.spareRowWidth, columns: this.design.spareColumnWidth });
    return solver;
  }

  frontierOf(faults: readonly Fault[]): Choices | undefined {
    if (faults.length === 0) return NOTHING_TO_REPAIR;
    const { cover, search } = this.load(faults);
    const frontier = wholeFrontier(cover, search, this.design, this.params.maxNodes);
    return frontier && this.packing.choicesOf(Array.from(frontier, (columns, rows) => [rows, columns]));
  }

  private matrixOf(failures: readonly Failure[]): Choices {
    const { design, packing } = this;
    let choices = NOTHING_TO_REPAIR;
    for (const { shape, row, column } of failures) {
      const rowSets = setsTouched(row, shape.rows, design.spareRowWidth);
      const columnSets = setsTouched(column, shape.columns, design.spareColumnWidth);
      choices = packing.combine(choices, packing.choicesOf(choicesFor(design, shape.kind, rowSets, columnSets)));
      if (choices.length === 0) break;
    }
    return choices;
  }

  private placed(failures: readonly Failure[]): Choices | undefined {
    const { params, design } = this;
    const faults: Fault[] = [];
    for (const { shape, row, column } of failures) {
      const rows = linesTouched(row, shape.rows, design.spareRowWidth, params.rows);
      const columns = linesTouched(column, shape.columns, design.spareColumnWidth, params.columns);
      if (shape.kind === 'bit') for (const row of rows) for (const column of columns) faults.push({ row, column });
      if (shape.kind === 'word-line' || shape.kind === 'cross')
        for (const row of rows) faults.push({ row, column: WHOLE_LINE });
      if (shape.kind === 'bit-line' || shape.kind === 'cross')
        for (const column of columns) faults.push({ row: WHOLE_LINE, column });
      if (faults.length > MOST_FAULTS) return undefined;
    }
    return this.frontierOf(faults);
  }
}

/** One line from each set that a failure touches. */
function linesTouched(address: number, extent: number, width: number, lines: number): number[] {
  return Array.from({ length: setsTouched(address, extent, width) }, (_, set) => (address + set * width) % lines);
}
