/** Draws a chip's failures in the field one at a time, in order of age, so that the cost follows their number. */
import type { Random } from '../../../shared/random/random.js';
import type { HazardLaw } from '../../parts/hazard.js';
import type { SocDesign } from './design.js';

export class WearOut {
  /** The age at the failure that `next` last gave. */
  hours = 0;
  private readonly pools: Pool[];

  constructor(design: SocDesign) {
    const { components } = design.structure();
    const members = new Map<HazardLaw, number[]>();
    components.forEach((component, position) => {
      const law = design.lawOf(component);
      if (law && !members.get(law)?.push(position)) members.set(law, [position]);
    });
    this.pools = [...members].map(([law, positions]) => new Pool(law, positions, (at) => components[at].wear));
  }

  start(random: Random): void {
    for (const pool of this.pools) pool.start(random);
  }

  /** The next component to fail, or -1 when none fails by the age `horizon`. */
  next(random: Random, horizon: number): number {
    let first: Pool | undefined;
    for (const pool of this.pools) if (pool.hours < (first?.hours ?? Infinity)) first = pool;
    if (!first || first.hours > horizon) return -1;
    this.hours = first.hours;
    return first.take(random);
  }
}

/** The components that share a law. On the scale of its cumulative hazard their lives are exponential. */
class Pool {
  /** The age at the next failure. */
  hours = 0;
  private hazard = 0;
  /** A binary tree of sums over the wear of those still whole, with the leaves in its second half. */
  private readonly sums: Float64Array;
  private readonly leaves: number;
  private readonly taken: number[] = [];

  constructor(
    private readonly law: HazardLaw,
    private readonly members: readonly number[],
    private readonly wearOf: (component: number) => number,
  ) {
    this.leaves = members.length;
    this.sums = new Float64Array(2 * this.leaves);
    members.forEach((component, member) => this.setWear(member, wearOf(component)));
  }

  start(random: Random): void {
    for (const member of this.taken) this.setWear(member, this.wearOf(this.members[member]));
    this.taken.length = 0;
    this.hazard = 0;
    this.advance(random);
  }

  take(random: Random): number {
    const { sums } = this;
    let node = 1;
    for (let rest = random.uniform() * sums[1]; node < this.leaves;) {
      node *= 2;
      if (rest >= sums[node] && sums[node + 1] > 0) rest -= sums[node++];
    }
    const member = node - this.leaves;
    this.setWear(member, 0);
    this.taken.push(member);
    this.advance(random);
    return this.members[member];
  }

  private advance(random: Random): void {
    this.hazard += random.exponential() / this.sums[1];
    this.hours = this.hazard < Infinity ? this.law.ageAt(this.hazard) : Infinity;
  }

  /** Sums are taken afresh, never adjusted, so no rounding is carried from one trial to the next. */
  private setWear(member: number, wear: number): void {
    const { sums } = this;
    sums[this.leaves + member] = wear;
    for (let node = (this.leaves + member) >> 1; node >= 1; node >>= 1)
      sums[node] = sums[2 * node] + sums[2 * node + 1];
  }
}
