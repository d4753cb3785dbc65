import { poisson, WeightedChoice } from '../../../../shared/random/distributions.js';
import type { Random } from '../../../../shared/random/random.js';
import type { Hardware, NodeClass } from '../hardware.js';
import type { Placement } from '../placement.js';
import { Fault } from '../region.js';

/** Up to this length, sorting by insertion is the faster. */
const SHORT_LIST = 64;

/** The faults of one node, which every scheme replays. The objects are reused from trial to trial. */
export class History {
  faults: Fault[] = [];
  count = 0;
  private readonly placement: Placement;
  private readonly kinds: WeightedChoice;
  /** The hot DIMMs first. */
  private readonly dimms: Int32Array;
  private readonly hot: Uint8Array;
  private hotDimms = 0;
  private hotShare = 0;
  private swappable = false;

  constructor(readonly hardware: Hardware) {
    this.placement = hardware.placement;
    this.kinds = new WeightedChoice(hardware.rates);
    this.dimms = Int32Array.from({ length: hardware.params.dimms }, (_, dimm) => dimm);
    this.hot = new Uint8Array(hardware.params.dimms);
  }

  /** Begins a node of this class, choosing which of its DIMMs are the hot ones. */
  start({ hotDimms, hotNode }: NodeClass, random: Random): void {
    const { dimms, hot, hardware } = this;
    this.count = 0;
    if (hotDimms + this.hotDimms === 0) return;
    for (let dimm = 0; dimm < dimms.length; dimm++) dimms[dimm] = dimm;
    hot.fill(0);
    for (let taken = 0; taken < hotDimms; taken++) {
      const pick = taken + random.below(dimms.length - taken);
      [dimms[taken], dimms[pick]] = [dimms[pick], dimms[taken]];
      hot[dimms[taken]] = 1;
    }
    this.hotDimms = hotDimms;
    this.hotShare = (hotDimms * hardware.hotSpeed) / hardware.totalSpeed(hotDimms);
    this.swappable = !hotNode;
  }

  isHot(dimm: number): boolean {
    return this.hot[dimm] === 1;
  }

  /** The factor on the rates of a DIMM. */
  speedOf(dimm: number): number {
    return this.hot[dimm] === 1 ? this.hardware.hotSpeed : this.hardware.restSpeed;
  }

  /** Adds a Poisson number of faults within `hours`, in no order. */
  addPoisson(mean: number, hours: number, random: Random, kinds = this.kinds): void {
    for (let left = poisson(random, mean); left > 0; left--)
      this.addAny(hours * random.uniform(), random, kinds.draw(random));
  }

  /** Adds a fault on any device, in proportion to the mean rates. */
  addAny(time: number, random: Random, kind = this.kinds.draw(random)): Fault {
    return this.add(time, this.drawDimm(random), kind, random.below(this.hardware.devicesPerDimm), random);
  }

  add(time: number, dimm: number, kind: number, position: number, random: Random): Fault {
    if (this.count === this.faults.length) this.faults.push(new Fault());
    const fault = this.faults[this.count++];
    const { hotSpeed, restSpeed } = this.hardware;
    fault.time = time;
    fault.dimm = dimm;
    fault.surplus = this.hot[dimm] === 1 && this.swappable && random.uniform() * hotSpeed >= restSpeed;
    this.placement.place(fault, kind, position, random);
    return fault;
  }

  sortByTime(): void {
    const { faults, count } = this;
    if (count > SHORT_LIST) {
      const sorted = faults.slice(0, count).sort((a, b) => a.time - b.time);
      sorted.forEach((fault, index) => (faults[index] = fault));
      return;
    }
    for (let index = 1; index < count; index++) {
      const fault = faults[index];
      let slot = index;
      for (; slot > 0 && faults[slot - 1].time > fault.time; slot--) faults[slot] = faults[slot - 1];
      faults[slot] = fault;
    }
  }

  /** In proportion to the mean rates. */
  drawDimm(random: Random): number {
    const { dimms, hotDimms } = this;
    if (dimms.length === 1) return 0;
    if (hotDimms === 0 || hotDimms === dimms.length) return random.below(dimms.length);
    return dimms[
      random.uniform() < this.hotShare ? random.below(hotDimms) : hotDimms + random.below(dimms.length - hotDimms)
    ];
  }
}
