import { popCount } from '../../../shared/numerics/bits.js';
import { FaultList } from './fault-list.js';
import type { Fault, Region } from './region.js';
import type { WordLayout } from './word-layout.js';

interface Word {
  readonly symbols: number;
  readonly faults: readonly Fault[];
}

/** Finds the most bad symbols in any codeword that a fault touches. */
export class WorstWord {
  /** The other faults that share some codeword with the last one judged. */
  readonly partners = new FaultList();
  private readonly beats: number;
  private readonly lockstep: number;
  private readonly byDevice: boolean;
  /** The beats whose bad pins are counted apart. */
  private readonly slots: number;
  /** Bad pins by device and beat, while symbols are being counted. */
  private readonly marks: Int32Array;

  constructor(
    { beats, lockstep, symbol }: WordLayout,
    private readonly devices: number,
  ) {
    this.beats = beats;
    this.lockstep = lockstep;
    this.byDevice = symbol === 'device';
    this.slots = symbol === 'bit' ? beats : 1;
    this.marks = new Int32Array(lockstep * devices * this.slots);
  }

  badSymbols(fault: Fault, live: FaultList): number {
    const { partners } = this;
    partners.count = 0;
    for (let index = 0; index < live.count; index++) {
      const other = live.faults[index];
      const sameSymbol = this.byDevice && other.device === fault.device && other.dimm === fault.dimm;
      if (!sameSymbol && fault.meets(other, this.beats)) partners.add(other);
    }
    if (partners.count === 0) return this.symbolsOfOne(fault);
    const first = partners.faults[0];
    if (partners.count === 1) return this.symbolsOfTwo(fault, first);
    const second = partners.faults[1];
    if (partners.count > 2 || first.meets(second, this.beats)) return this.worstOf(fault).symbols;
    return Math.max(this.symbolsOfTwo(fault, first), this.symbolsOfTwo(fault, second));
  }

  symbolsOfOne(fault: Fault): number {
    return this.byDevice ? 1 : popCount(fault.pinMask) * this.slotsOf(fault);
  }

  /** Of two faults that share a codeword. */
  symbolsOfTwo(first: Fault, second: Fault): number {
    const apart = this.symbolsOfOne(first) + this.symbolsOfOne(second);
    if (first.device !== second.device || first.dimm !== second.dimm) return apart;
    if (this.byDevice) return 1;
    const [start, otherStart] = [first.firstColumn % this.slots, second.firstColumn % this.slots];
    const shared =
      Math.min(start + this.slotsOf(first), otherStart + this.slotsOf(second)) - Math.max(start, otherStart);
    return apart - popCount(first.pinMask & second.pinMask) * Math.max(0, shared);
  }

  /** The worst codeword of the fault that was last judged. */
  worstOf(fault: Fault): Word {
    return this.search(fault, [fault], this.partners.toArray());
  }

  /** The distinct symbols that faults in one codeword spoil. */
  symbolsOf(faults: readonly Fault[]): number {
    const { marks, slots, byDevice } = this;
    let symbols = 0;
    for (const fault of faults) {
      const first = this.slotOf(fault) + (fault.firstColumn % slots);
      const end = first + this.slotsOf(fault);
      const bad = byDevice ? 1 : fault.pinMask;
      for (let slot = first; slot < end; slot++) {
        symbols += popCount(bad & ~marks[slot]);
        marks[slot] |= bad;
      }
    }
    for (const fault of faults) for (let beat = 0; beat < slots; beat++) marks[this.slotOf(fault) + beat] = 0;
    return symbols;
  }

  /**
   * Carries the running intersection, since A meeting both B and C does not make all three meet. A candidate that
   * covers the whole of it is taken without a choice, which keeps many wide faults from costing 2^n.
   */
  private search(shared: Region, taken: readonly Fault[], candidates: readonly Fault[]): Word {
    const covering = [...taken];
    const partial: Fault[] = [];
    for (const other of candidates) (other.contains(shared, this.beats) ? covering : partial).push(other);
    let worst: Word = { symbols: this.symbolsOf(covering), faults: covering };
    partial.forEach((other, index) => {
      const narrower = shared.intersection(other, this.beats);
      const later = partial.slice(index + 1).filter((next) => narrower.meets(next, this.beats));
      const found = this.search(narrower, [...covering, other], later);
      if (found.symbols > worst.symbols) worst = found;
    });
    return worst;
  }

  private slotsOf({ firstColumn, lastColumn }: Fault): number {
    const { slots } = this;
    return slots === 1 ? 1 : Math.min(slots - (firstColumn % slots), lastColumn - firstColumn + 1);
  }

  private slotOf(fault: Fault): number {
    return ((fault.dimm % this.lockstep) * this.devices + fault.device) * this.slots;
  }
}
