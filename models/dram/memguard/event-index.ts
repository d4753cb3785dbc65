import { bisectWhole } from '../../../shared/numerics/roots.js';
import { blocksOf, type Events, type History } from './history.js';

/** The events of each block or page, in order of time. */
export class EventIndex {
  /** Positions in the history, grouped by unit. */
  readonly order: Int32Array;
  /** Where each unit's group starts; the next unit's start ends it. */
  readonly starts: Int32Array;
  private readonly events: Events;

  constructor(
    history: History,
    readonly unitBlocks: number,
  ) {
    const { count, blocks } = (this.events = history.events);
    const starts = new Int32Array(blocksOf(history) / unitBlocks + 1);
    for (let event = 0; event < count; event++) starts[this.unitOf(blocks[event])]++;
    for (let unit = 1; unit < starts.length; unit++) starts[unit] += starts[unit - 1];
    this.order = new Int32Array(count);
    for (let event = count - 1; event >= 0; event--) this.order[--starts[this.unitOf(blocks[event])]] = event;
    this.starts = starts;
  }

  unitOf(block: number): number {
    return (block / this.unitBlocks) | 0;
  }

  /** Where in `order` a unit first has an event for which `holds` is true; the end of its group if nowhere. */
  firstWhere(unit: number, holds: (event: number) => boolean): number {
    return bisectWhole((at) => holds(this.order[at]), this.starts[unit] - 1, this.starts[unit + 1]);
  }

  /** Infinity past the unit's last event. */
  timeAt(unit: number, at: number): number {
    return at < this.starts[unit + 1] ? this.events.times[this.order[at]] : Infinity;
  }
}
