import type { RepairOutcome } from '../../parts/spares/cover.js';
import type { Choices, Packing } from './choices.js';
import type { SpareLayout, Params } from './schema.js';

const MOST_DEAD_ENDS = 1e6;
const PRICE_ROUNDS = 200;
/** Keeps rounding from cutting off a repair that just fits. */
const MARGIN = 1e-9;

/**
 * Picks one repair for each minimum unit of an analysis unit, so that no strip runs out of spares. With a price on each
 * column strip's spares, the row strips can be solved one by one for their cheapest repairs. If even those cost more than
 * the spares left are worth, no repair exists, whatever the prices (a Lagrangian bound).
 */
export class Allocation {
  /** After `repaired`: each unit's choice. Units are numbered along the columns first. */
  readonly picks: Int32Array;
  private readonly rowsLeft: Int32Array;
  private readonly columnsLeft: Int32Array;
  private readonly prices: Float64Array;
  /** By position in `open` and the rows left in its strip: the least cost of that unit and all later ones. */
  private readonly costs: Float64Array;
  private units: readonly Choices[] = [];
  /** The units with more than one choice, in order. */
  private open: number[] = [];
  /** States of the search that led nowhere. With them it never costs more than folding every choice would. */
  private readonly deadEnds = new Set<string>();
  private nodesLeft = 0;

  constructor(
    private readonly design: SpareLayout,
    private readonly packing: Packing,
    private readonly params: Params,
  ) {
    this.picks = new Int32Array(params.rowStrips * params.columnStrips);
    this.rowsLeft = new Int32Array(params.rowStrips);
    this.columnsLeft = new Int32Array(params.columnStrips);
    this.prices = new Float64Array(params.columnStrips);
    this.costs = new Float64Array(this.picks.length * (design.spareRows + 1));
  }

  solve(units: readonly Choices[]): RepairOutcome {
    const { maxNodes } = this.params;
    this.rowsLeft.fill(this.design.spareRows);
    this.columnsLeft.fill(this.design.spareColumns);
    this.units = units;
    this.open = [];
    for (let unit = 0; unit < units.length; unit++) {
      if (units[unit].length > 1) this.open.push(unit);
      else if (units[unit].length === 0 || !this.take(unit, units[unit][0])) return 'unrepaired';
    }
    this.prices.fill(1);
    // Short searches alternate with better prices, and a long one comes last.
    const short = 2 * this.open.length;
    for (let round = 0; round < PRICE_ROUNDS && (round + 1) * short < maxNodes; round++) {
      const verdict = this.attempt(short);
      if (verdict !== 'undecided') return verdict;
      this.raiseScarcePrices(0.5 / Math.sqrt(round + 1));
    }
    return this.attempt(maxNodes);
  }

  private attempt(nodes: number): RepairOutcome {
    const stride = this.design.spareRows + 1;
    for (let next = this.open.length - 1; next >= 0; next--) {
      for (let rows = 0; rows < stride; rows++) {
        let least = Infinity;
        for (const choice of this.units[this.open[next]]) least = Math.min(least, this.costOf(next, rows, choice));
        this.costs[next * stride + rows] = least;
      }
    }
    if (this.deadEnds.size > 0) this.deadEnds.clear();
    this.nodesLeft = nodes;
    return this.search(0) ? 'repaired' : this.nodesLeft < 0 ? 'undecided' : 'unrepaired';
  }

  /** Of this choice and the cheapest repairs of all later units. */
  private costOf(next: number, rows: number, choice: number): number {
    const unit = this.open[next];
    const kept = rows - this.packing.countAt(choice, 0);
    if (kept < 0) return Infinity;
    const own = this.prices[unit % this.params.columnStrips] * this.packing.countAt(choice, 1);
    if (next + 1 === this.open.length) return own;
    const strip = this.rowStripOf(this.open[next + 1]);
    const laterRows = strip === this.rowStripOf(unit) ? kept : this.rowsLeft[strip];
    return own + this.costs[(next + 1) * (this.design.spareRows + 1) + laterRows];
  }

  private byCost(next: number, rows: number): { choice: number; cost: number }[] {
    const priced = this.units[this.open[next]].map((choice) => ({ choice, cost: this.costOf(next, rows, choice) }));
    return priced.sort((a, b) => a.cost - b.cost);
  }

  /** The strips that the cheapest repairs overdraw get dearer, and the others cheaper. */
  private raiseScarcePrices(step: number): void {
    const { open, prices, columnsLeft } = this;
    open.forEach((unit, next) => {
      this.picks[unit] = this.byCost(next, this.rowsLeft[this.rowStripOf(unit)])[0].choice;
      this.spend(unit, this.picks[unit], 1);
    });
    const largest = columnsLeft.reduce((most, left) => Math.max(most, Math.abs(left)), 1);
    columnsLeft.forEach((left, strip) => (prices[strip] *= 1 - (step * left) / largest));
    for (const unit of open) this.spend(unit, this.picks[unit], -1);
  }

  private search(next: number): boolean {
    if (next === this.open.length) return true;
    const unit = this.open[next];
    const rows = this.rowsLeft[this.rowStripOf(unit)];
    const state = (): string => `${next} ${rows} ${this.columnsLeft.join()}`;
    if ((this.deadEnds.size > 0 && this.deadEnds.has(state())) || --this.nodesLeft < 0) return false;
    const worth = this.columnsLeft.reduce((total, left, strip) => total + left * this.prices[strip], 0);
    for (const { choice, cost } of this.byCost(next, rows)) {
      if (cost > worth * (1 + MARGIN) || this.nodesLeft < 0) break;
      if (!this.take(unit, choice)) continue;
      if (this.search(next + 1)) return true;
      this.spend(unit, choice, -1);
    }
    if (next > 0 && this.nodesLeft >= 0 && this.deadEnds.size < MOST_DEAD_ENDS) this.deadEnds.add(state());
    return false;
  }

  private rowStripOf(unit: number): number {
    return Math.floor(unit / this.params.columnStrips);
  }

  private take(unit: number, choice: number): boolean {
    this.picks[unit] = choice;
    if (this.spend(unit, choice, 1)) return true;
    this.spend(unit, choice, -1);
    return false;
  }

  /** Whether both of the unit's strips are still within their spares. */
  private spend(unit: number, choice: number, times: number): boolean {
    const rows = (this.rowsLeft[this.rowStripOf(unit)] -= times * this.packing.countAt(choice, 0));
    const columns = (this.columnsLeft[unit % this.params.columnStrips] -= times * this.packing.countAt(choice, 1));
    return rows >= 0 && columns >= 0;
  }
}
