import { lowBits } from '../../../../shared/numerics/bits.js';
import { Region, type Fault } from '../../../parts/dram/region.js';
import { lastScrubAt, outlivesScrub } from '../../../parts/dram/scrubbing.js';
import type { Zone } from '../allocation.js';
import type { ObservableName } from '../metrics.js';
import type { Params } from '../schema.js';
import { HARMLESS, worse, type FaultBudget, type Judge, type GroupOutcome } from './judge.js';

/** One node's life under one scheme. */
export class NodeLife {
  due = 0;
  sdc = 0;
  recovered = 0;
  anyUe = 0;
  anySdc = 0;
  /** In hours. */
  firstLoss = Infinity;
  /** A fault that spans regions counts in each. */
  readonly dueByRegion: Float64Array;
  readonly sdcByRegion: Float64Array;
  private live: Fault[] = [];
  private readonly extents: Region[];

  constructor(
    readonly judge: Judge,
    readonly zones: readonly Zone[],
    { ranks, banks, columns, regions }: Params,
  ) {
    this.dueByRegion = new Float64Array(regions.length + 1);
    this.sdcByRegion = new Float64Array(regions.length + 1);
    this.extents = zones.map(({ firstRow, rows }) => {
      const extent = new Region();
      extent.rankMask = lowBits(ranks);
      extent.bankMask = lowBits(banks);
      extent.lastColumn = columns - 1;
      extent.setRows(firstRow, firstRow + rows - 1);
      return extent;
    });
  }

  canRaise(observable: ObservableName, budget: FaultBudget): boolean {
    return this.zones.some(({ hasParity }) => this.judge.canRaise(observable, budget, hasParity));
  }

  reset(): void {
    if (this.anyUe > 0) {
      this.dueByRegion.fill(0);
      this.sdcByRegion.fill(0);
    }
    this.due = this.sdc = this.recovered = this.anyUe = this.anySdc = 0;
    this.firstLoss = Infinity;
    this.live = [];
  }

  /** Faults arrive in the order of their times. */
  arrive(fault: Fault): GroupOutcome {
    const { judge, zones, extents } = this;
    const lastScrub = lastScrubAt(fault.time, judge.scrubHours);
    if (lastScrub > 0 && this.live.length > 0) this.live = this.live.filter((older) => outlivesScrub(older, lastScrub));
    let worst = HARMLESS;
    let inRegion = HARMLESS;
    for (let index = 0; index < zones.length; index++) {
      const { hasParity, region } = zones[index];
      if (fault.meets(extents[index], 1))
        inRegion = worse(inRegion, judge.verdict(fault, this.live, extents[index], hasParity));
      if (index + 1 < zones.length && zones[index + 1].region === region) continue;
      this.dueByRegion[region] += inRegion.due;
      this.sdcByRegion[region] += inRegion.sdc;
      worst = worse(worst, inRegion);
      inRegion = HARMLESS;
    }
    this.live.push(fault);
    this.due += worst.due;
    this.sdc += worst.sdc;
    this.recovered += worst.recovered;
    this.anyUe += (1 - this.anyUe) * (worst.lost ? 1 : worst.due + worst.sdc);
    this.anySdc += (1 - this.anySdc) * worst.sdc;
    if (worst.lost) this.firstLoss = Math.min(this.firstLoss, fault.time);
    return worst;
  }
}
