import type { Verdict } from '../spares/cover.js';
import type { Choices, Packing } from './choices.js';
import type { Design } from './schema.js';

const MOST_DEAD_ENDS = 1e6;

/** Picks one repair for each minimum unit of an analysis unit, so that no strip runs out of spares. */
export class Allocation {
  /** After `repaired`: each unit's choice. Units are numbered along the columns first. */
  readonly picks: Int32Array;
  private readonly rowsLeft: Int32Array;
  private readonly columnsLeft: Int32Array;
  /** The units with more than one choice, in order. */
  private open: number[] = [];
  /** States of the search that led nowhere. With them it never costs more than folding every choice would. */
  private readonly deadEnds = new Set<string>();
  private nodesLeft = 0;

  constructor(
    private readonly design: Design,
    private readonly packing: Packing,
    private readonly strips: { readonly rowStrips: number; readonly columnStrips: number; readonly maxNodes: number },
  ) {
    this.picks = new Int32Array(strips.rowStrips * strips.columnStrips);
    this.rowsLeft = new Int32Array(strips.rowStrips);
    this.columnsLeft = new Int32Array(strips.columnStrips);
  }

  solve(units: readonly Choices[]): Verdict {
    this.rowsLeft.fill(this.design.spareRows);
    this.columnsLeft.fill(this.design.spareColumns);
    this.open = [];
    if (this.deadEnds.size > 0) this.deadEnds.clear();
    for (let unit = 0; unit < units.length; unit++) {
      if (units[unit].length > 1) this.open.push(unit);
      else if (units[unit].length === 0 || !this.take(unit, units[unit][0])) return 'unrepaired';
    }
    this.nodesLeft = this.strips.maxNodes;
    return this.search(units, 0) ? 'repaired' : this.nodesLeft < 0 ? 'undecided' : 'unrepaired';
  }

  private search(units: readonly Choices[], next: number): boolean {
    if (next === this.open.length) return true;
    const unit = this.open[next];
    const state = (): string =>
      `${next} ${this.rowsLeft[Math.floor(unit / this.strips.columnStrips)]} ${this.columnsLeft.join()}`;
    if ((this.deadEnds.size > 0 && this.deadEnds.has(state())) || --this.nodesLeft < 0) return false;
    // Choices come with the fewest columns first, which leaves the most for later strips.
    for (const choice of units[unit]) {
      if (!this.take(unit, choice)) continue;
      if (this.search(units, next + 1)) return true;
      this.spend(unit, choice, -1);
    }
    if (this.deadEnds.size < MOST_DEAD_ENDS) this.deadEnds.add(state());
    return false;
  }

  private take(unit: number, choice: number): boolean {
    this.picks[unit] = choice;
    if (this.spend(unit, choice, 1)) return true;
    this.spend(unit, choice, -1);
    return false;
  }

  /** Whether both of the unit's strips are still within their spares. */
  private spend(unit: number, choice: number, times: number): boolean {
    const { columnStrips } = this.strips;
    const rows = (this.rowsLeft[Math.floor(unit / columnStrips)] -= times * this.packing.countAt(choice, 0));
    const columns = (this.columnsLeft[unit % columnStrips] -= times * this.packing.countAt(choice, 1));
    return rows >= 0 && columns >= 0;
  }
}
