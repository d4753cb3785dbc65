import { bitsFor } from '../../../shared/numerics/bits.js';
import type { Random } from '../../../shared/random/random.js';
import type { CacheDesign } from './design.js';
import { FaultFilter, type Faults } from './fault-filter.js';
import { LineRepair } from './lines/repair.js';
import { Losses } from './losses.js';
import { SparePool } from './spare-pool.js';

/** Follows one scheme through a die's faults. */
export interface Tracker {
  readonly design: CacheDesign;
  /** Where the die stopped working, and why; Infinity while it works. */
  readonly breakHazard: number;
  readonly breakCause: string;
  readonly capacity: number;
  /** True when no further fault can change anything. */
  readonly isSpent: boolean;
  /** How many sets have lost 0, 1, 2... ways, for a scheme that has ways. */
  readonly setsByLost?: Int32Array;
  startDie(spares: Random, trial: number): void;
  startBatch(): void;
  /** Takes in the faults of the current batch up to this hazard. */
  advance(until: number): void;
}

/** For the built-in schemes, which all lose whole units. */
export class UnitTracker implements Tracker {
  readonly setsByLost: Int32Array | undefined;
  private readonly losses: Losses;
  private readonly spares: SparePool;
  private readonly filter: FaultFilter;
  private readonly repair: LineRepair | undefined;
  /** Kept only where a unit can be lost twice: to its data and its tag, or to two codewords. */
  private readonly isLost: Uint8Array;
  private readonly unitShift: number;
  /** Counting those that hold no data. */
  private readonly placesPerSet: number;
  private nextFatal = 0;
  private nextTag = 0;

  constructor(
    readonly design: CacheDesign,
    private readonly faults: Faults,
  ) {
    const { params, division, lines } = design;
    const { unitBits } = division;
    const cells = params.sets * params.ways * params.entryBits;
    this.losses = new Losses(design);
    this.spares = new SparePool(design);
    this.repair = lines && new LineRepair(design, lines, this.losses);
    this.filter = new FaultFilter(design, faults);
    this.setsByLost = design.hasWays ? this.losses.setsByLost : undefined;
    this.isLost = new Uint8Array(params.tagBits > 0 || lines ? cells / unitBits : 0);
    this.unitShift = bitsFor(unitBits);
    this.placesPerSet = ((params.ways * params.entryBits) / unitBits) | 0;
  }

  get breakHazard(): number {
    return this.losses.breakHazard;
  }

  get breakCause(): string {
    return this.losses.breakCause;
  }

  get capacity(): number {
    const { division, units } = this.design;
    return division.fullCapacity * (division.switchesOff ? 1 - this.losses.switchedOff / units : 1);
  }

  get isSpent(): boolean {
    return this.losses.switchedOff === this.design.units;
  }

  startDie(spares: Random, trial: number): void {
    this.filter.startDie();
    this.spares.startDie(spares, trial);
    this.isLost.fill(0);
    this.losses.startDie();
    this.repair?.startDie();
  }

  startBatch(): void {
    this.filter.filterBatch();
    this.nextFatal = this.nextTag = 0;
  }

  advance(until: number): void {
    const { tags } = this.faults;
    const { hazards, cells, count } = this.filter.fatal;
    for (;;) {
      const tagHazard = tags.hazardAt(this.nextTag);
      const hazard = Math.min(tagHazard, this.spares.nextHazard);
      const pause = Math.min(hazard, until);
      let next = this.nextFatal;
      for (; next < count && hazards[next] <= pause; next++) {
        this.failUnit(cells[next] >> this.unitShift, hazards[next]);
        this.repair?.failCodeword(cells[next], hazards[next]);
      }
      this.nextFatal = next;
      if (hazard > until) return;
      if (hazard === tagHazard) this.failTag(tags.cells[this.nextTag++], hazard);
      else this.losses.loseSpare(this.spares.fail(), hazard);
    }
  }

  private failUnit(unit: number, hazard: number): void {
    if (this.isLost.length > 0) {
      if (this.isLost[unit]) return;
      this.isLost[unit] = 1;
    }
    const set = (unit / this.placesPerSet) | 0;
    if (unit - set * this.placesPerSet < this.design.division.unitsPerSet) this.losses.loseUnit(set, hazard);
  }

  private failTag(entry: number, hazard: number): void {
    const { ways, entryBits } = this.design.params;
    const last = ((entry + 1) * entryBits - 1) >> this.unitShift;
    for (let unit = (entry * entryBits) >> this.unitShift; unit <= last; unit++) this.failUnit(unit, hazard);
    this.repair?.failTag(entry, hazard);
    this.losses.loseTag(Math.floor(entry / ways), hazard);
  }
}
