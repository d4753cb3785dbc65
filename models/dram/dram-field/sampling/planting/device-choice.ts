import { pow } from '../../../../../shared/numerics/power.js';
import type { Random } from '../../../../../shared/random/random.js';
import type { History } from '../../../../parts/dram/arrivals/history.js';
import type { Hardware, NodeClass } from '../../../../parts/dram/hardware.js';
import { MOST_FAULTS, type Step } from './cut-sets.js';

/**
 * Chooses the devices of a cut set, all in one group of DIMMs in lockstep. A group's speed is the sum of its DIMMs',
 * and a set of k faults is as likely to be there as that speed to the power k.
 */
export class DeviceChoice {
  private readonly devices: number;
  private readonly groups: number;
  /** The devices chosen, ascending, and that of each fault, as DIMM x devices + device. */
  private readonly chosen = new Int32Array(MOST_FAULTS);
  private readonly ofFault = new Int32Array(MOST_FAULTS);
  /** By faults and hot DIMMs: a group's speed to the power of the faults. */
  private readonly powers: number[][] = [];
  private readonly groupPowers: Float64Array;

  constructor(
    private readonly hardware: Hardware,
    private readonly lockstep: number,
  ) {
    this.devices = hardware.params.devices;
    this.groups = hardware.params.dimms / lockstep;
    this.groupPowers = new Float64Array(this.groups);
    for (let faults = 0; faults <= MOST_FAULTS; faults++)
      this.powers.push(Array.from({ length: lockstep + 1 }, (_, hot) => pow(this.groupSpeed(hot), faults)));
  }

  /** The sum of those powers over a node's groups is largest when its hot DIMMs are side by side. */
  mostSpeedProduct({ hotDimms }: NodeClass, faults: number): number {
    const { lockstep, groups } = this;
    const powers = this.powers[faults];
    const full = (hotDimms / lockstep) | 0;
    return (
      full * powers[lockstep] + (full < groups ? powers[hotDimms % lockstep] + (groups - full - 1) * powers[0] : 0)
    );
  }

  /** Returns the likelihood ratio over `mostSpeedProduct`, counting each set of devices once. */
  draw(history: History, nodes: NodeClass, steps: readonly Step[], faults: number, random: Random): number {
    const { chosen, devices, lockstep } = this;
    const isEven = nodes.hotDimms === 0 || nodes.hotDimms === this.hardware.params.dimms;
    const total = isEven ? 0 : this.weighGroups(history, faults);
    const first = lockstep * (isEven ? random.below(this.groups) : this.drawGroup(total, random));
    const hot = this.hotDimmsFrom(history, first);
    const speed = this.groupSpeed(hot);
    let ratio = isEven ? 1 : total / this.mostSpeedProduct(nodes, faults);
    let used = 0;
    for (let index = 0; index < faults; index++) {
      if (steps[index].isOnSameDevice) continue;
      const dimm = this.drawDimm(history, first, speed, random);
      let slot = 0;
      while (slot < used && chosen[slot] < dimm * devices) slot++;
      let unused = devices;
      for (let next = slot; next < used && chosen[next] < (dimm + 1) * devices; next++) unused--;
      if (unused === 0) return 0;
      let device = dimm * devices + random.below(unused);
      for (; slot < used && chosen[slot] <= device; slot++) device++;
      for (let moved = used++; moved > slot; moved--) chosen[moved] = chosen[moved - 1];
      chosen[slot] = device;
      ratio *= unused / used;
    }
    for (let index = 0, slot = -1; index < faults; index++) {
      const { isOnSameDevice } = steps[index];
      this.ofFault[index] = chosen[isOnSameDevice ? slot : ++slot];
      if (isOnSameDevice) ratio *= history.speedOf(this.dimmOf(index)) / speed;
    }
    return ratio;
  }

  dimmOf(fault: number): number {
    return (this.ofFault[fault] / this.devices) | 0;
  }

  deviceOf(fault: number): number {
    return this.ofFault[fault] % this.devices;
  }

  private weighGroups(history: History, faults: number): number {
    let total = 0;
    for (let group = 0; group < this.groups; group++)
      total += this.groupPowers[group] = this.powers[faults][this.hotDimmsFrom(history, group * this.lockstep)];
    return total;
  }

  private drawGroup(total: number, random: Random): number {
    let rest = total * random.uniform();
    let group = 0;
    while (group < this.groups - 1 && (rest -= this.groupPowers[group]) > 0) group++;
    return group;
  }

  private drawDimm(history: History, first: number, speed: number, random: Random): number {
    if (this.lockstep === 1) return first;
    let rest = speed * random.uniform();
    let dimm = first;
    while (dimm < first + this.lockstep - 1 && (rest -= history.speedOf(dimm)) > 0) dimm++;
    return dimm;
  }

  private hotDimmsFrom(history: History, first: number): number {
    let hot = 0;
    for (let dimm = first; dimm < first + this.lockstep; dimm++) if (history.isHot(dimm)) hot++;
    return hot;
  }

  private groupSpeed(hot: number): number {
    return hot * this.hardware.hotSpeed + (this.lockstep - hot) * this.hardware.restSpeed;
  }
}
