/** The outline of a history: each fault's kind, DIMM, bank and step of the life. That is enough to settle most nodes. */
import { range } from '../../../../../shared/numerics/arrays.js';
import { QuickChoice } from '../../../../../shared/random/quick-choice.js';
import type { Random } from '../../../../../shared/random/random.js';
import type { History } from '../../../../parts/dram/arrivals/history.js';
import type { NodeClass } from '../../../../parts/dram/hardware.js';
import { isPermanent, modeOf } from '../../../../parts/dram/rates.js';
import { MASK_BANKS } from '../../../../parts/dram/region.js';
import { TIME_STEPS } from '../../series.js';

/** An arrival is a kind and a step in one number: kind x 32 + step. */
const STEP_BITS = 5;

export function kindOf(arrival: number): number {
  return arrival >> STEP_BITS;
}

export function stepOf(arrival: number): number {
  return arrival & ((1 << STEP_BITS) - 1);
}

export class Outline {
  readonly arrivalChoice: QuickChoice;
  /** How many arrivals have a number. */
  readonly arrivalCount: number;
  count = 0;
  arrivals = new Int32Array(1);
  private dimms = new Int32Array(1);
  private banks = new Int32Array(1);
  private readonly bankCount: number;
  /** By kind. Other kinds draw their banks only when they are filled in. */
  private readonly isInOneBank: Uint8Array;
  /** By DIMM, its group; by group, the banks mod 32 that have a fault, while an outline is being checked. */
  private readonly groupOf: Int32Array;
  private readonly faultyBanks: Int32Array;

  /** Faults in different groups of `groupDimms` never meet. */
  constructor(
    private readonly history: History,
    groupDimms: number,
  ) {
    const { rates, modes, params } = history.hardware;
    this.arrivalCount = rates.length << STEP_BITS;
    this.arrivalChoice = new QuickChoice(
      range(this.arrivalCount).map((arrival) => (stepOf(arrival) < TIME_STEPS ? rates[kindOf(arrival)] : 0)),
    );
    this.bankCount = params.banks;
    this.isInOneBank = Uint8Array.from(rates, (_, kind) => Number(modes[modeOf(kind)].banks === 'one'));
    this.groupOf = Int32Array.from({ length: params.dimms }, (_, dimm) => dimm / groupDimms);
    this.faultyBanks = new Int32Array(params.dimms);
  }

  /** Where a lone fault lies can wait: see `locateOne`. */
  setOne(arrival: number): void {
    this.count = 1;
    this.arrivals[0] = arrival;
  }

  locateOne(nodes: NodeClass, random: Random): void {
    this.history.start(nodes, random);
    this.dimms[0] = this.history.drawDimm(random);
    this.banks[0] = random.below(this.bankCount);
  }

  /** Returns whether any two of the faults may share a bank. */
  draw(nodes: NodeClass, count: number, random: Random): boolean {
    if (count > this.arrivals.length) this.grow(2 * count);
    const { history, arrivals, dimms, banks, groupOf, faultyBanks } = this;
    history.start(nodes, random);
    this.count = count;
    let shared = 0;
    for (let index = 0; index < count; index++) {
      const kind = kindOf((arrivals[index] = this.arrivalChoice.draw(random)));
      const group = groupOf[(dimms[index] = history.drawDimm(random))];
      const mask = (1 << (banks[index] = random.below(this.bankCount))) | (this.isInOneBank[kind] - 1);
      shared |= faultyBanks[group] & mask;
      faultyBanks[group] |= mask;
    }
    for (let index = 0; index < count; index++) faultyBanks[groupOf[dimms[index]]] = 0;
    return shared !== 0;
  }

  /** Whether it has two faults, of which the earlier is transient and more than so many steps before the other. */
  isTransientBefore(steps: number): boolean {
    const { arrivals } = this;
    const apart = stepOf(arrivals[1]) - stepOf(arrivals[0]);
    return this.count === 2 && Math.abs(apart) > steps && !isPermanent(kindOf(arrivals[apart >>> 31]));
  }

  /** Draws the rest of each fault, into the history. */
  fillIn(random: Random): void {
    const { history } = this;
    const { hours, devicesPerDimm } = history.hardware;
    for (let index = 0; index < this.count; index++) {
      const kind = kindOf(this.arrivals[index]);
      const time = (hours / TIME_STEPS) * (stepOf(this.arrivals[index]) + random.uniform());
      const fault = history.add(time, this.dimms[index], kind, random.below(devicesPerDimm), random);
      if (this.isInOneBank[kind] === 0) continue;
      fault.bankMask = 1 << this.banks[index];
      fault.highBankMask = 1 << (this.banks[index] / MASK_BANKS);
    }
    history.sortByTime();
  }

  private grow(length: number): void {
    this.arrivals = new Int32Array(length);
    this.dimms = new Int32Array(length);
    this.banks = new Int32Array(length);
  }
}
