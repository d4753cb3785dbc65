import { anyOf, binomialAtLeast } from '../../../shared/numerics/discrete.js';
import { bisect } from '../../../shared/numerics/roots.js';
import { once } from '../../../shared/once.js';
import type { Random } from '../../../shared/random/random.js';
import type { Blocks } from './correction.js';
import type { EnduranceLaw } from './law.js';

/** The table spans the logarithm of every exponential variate that `Random` can give. */
const LEAST_LOG_HAZARD = -37;
const STEPS_PER_UNIT = 50;
const STEPS = 41 * STEPS_PER_UNIT;

/** The life of a page or a line whose cells all wear at the same pace. */
export class UnitLife {
  private readonly lost: readonly number[];
  private readonly table = once(() =>
    Float64Array.from({ length: STEPS + 1 }, (_, step) =>
      this.wearAt(-Math.expm1(-Math.exp(LEAST_LOG_HAZARD + step / STEPS_PER_UNIT))),
    ),
  );

  constructor(
    private readonly law: EnduranceLaw,
    private readonly blocks: Blocks,
  ) {
    this.lost = blocks.lost?.() ?? [];
  }

  /** The chance that the unit is lost by this wear. */
  lostShare(wear: number): number {
    return this.lostShareAmong(this.law.deadShare(wear));
  }

  /** The least wear by which the unit is lost with this chance. */
  wearAt(lostShare: number): number {
    return this.law.wearAt(bisect((deadShare) => this.lostShareAmong(deadShare) >= lostShare, 0, 1));
  }

  /** One unit's life as a wear, from one draw. It interpolates `wearAt` in a table, to about 1 part in 10,000. */
  draw(random: Random): number {
    const table = this.table();
    const place = (Math.log(random.exponential()) - LEAST_LOG_HAZARD) * STEPS_PER_UNIT;
    const step = place | 0;
    return table[step] + (place - step) * (table[step + 1] - table[step]);
  }

  private lostShareAmong(deadShare: number): number {
    if (deadShare <= 0 || deadShare >= 1) return deadShare <= 0 ? 0 : 1;
    const { count, cells, mostFaults } = this.blocks;
    let blockLost = binomialAtLeast(mostFaults + 1, cells, deadShare);
    let logMass = cells * Math.log1p(-deadShare);
    const odds = deadShare / (1 - deadShare);
    for (let faults = 1; faults < this.lost.length; faults++) {
      logMass += Math.log((odds * (cells - faults + 1)) / faults);
      blockLost += this.lost[faults] * Math.exp(logMass);
    }
    return anyOf(blockLost, count);
  }
}
