import { lowBits } from '../../../../shared/numerics/bits.js';
import { FaultList } from '../../../parts/dram/fault-list.js';
import type { Geometry } from '../../../parts/dram/geometry.js';
import { Mode } from '../../../parts/dram/rates.js';
import { Fault, wordOf } from '../../../parts/dram/region.js';

export const ON_DIE_WORD_BITS = 128;

/** On-die ECC as a filter ahead of the rank's code: a bit fault shows only while its word has another bad bit. */
export class OnDieFilter {
  private readonly span: number;
  private readonly shown = new FaultList();

  constructor(
    private readonly geometry: Geometry,
    private readonly spread: boolean,
  ) {
    this.span = Math.ceil(ON_DIE_WORD_BITS / geometry.width);
  }

  hides(fault: Fault, live: FaultList): boolean {
    if (fault.mode !== Mode.bit) return false;
    for (let index = 0; index < live.count; index++) if (this.exposes(live.faults[index], fault)) return false;
    return true;
  }

  /** The hidden faults among `live` that an arriving one brings to light. */
  uncoveredBy(arriving: Fault, live: FaultList): Fault[] {
    return live
      .toArray()
      .filter((older) => older.mode === Mode.bit && this.exposes(arriving, older) && this.hides(older, live));
  }

  /** What the rank's code sees of the live faults. Valid until the next call. */
  visible(live: FaultList): FaultList {
    this.shown.count = 0;
    for (let index = 0; index < live.count; index++) {
      if (!this.hides(live.faults[index], live)) this.shown.add(this.asSeen(live.faults[index]));
    }
    return this.shown;
  }

  /** With `spread`, an exposed bit spoils its whole on-die word. */
  asSeen(fault: Fault): Fault {
    if (!this.spread || fault.mode !== Mode.bit) return fault;
    const firstColumn = this.span * wordOf(fault.firstColumn, this.span);
    const lastColumn = Math.min(this.geometry.columns, firstColumn + this.span) - 1;
    return Object.assign(new Fault(), fault, { firstColumn, lastColumn, pinMask: lowBits(this.geometry.width) });
  }

  private exposes(other: Fault, bit: Fault): boolean {
    if (other.device !== bit.device || other.dimm !== bit.dimm || !other.meets(bit, this.span)) return false;
    return (
      other.pinMask !== bit.pinMask || other.firstColumn !== bit.firstColumn || other.lastColumn !== bit.lastColumn
    );
  }
}
