import { bitsFor } from '../../../shared/numerics/bits.js';
import type { Random } from '../../../shared/random/random.js';
import { Batch } from './batch.js';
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
  /** False if it reads the die's hits for itself, and needs no list of its faults. */
  readonly needsFaults: boolean;
  /** If it does: how many hits of one kind an entry must have for `Hits` to notice them. */
  fewestHits?(countsLosses: boolean): number;
  /**
   * It does not look for a break before this hazard, at which a batch must end. If `breakHazard` then comes out no higher,
   * it is only a bound, and the die must be run again after `startAwake`.
   */
  readonly wakeHazard?: number;
  startAwake?(): void;
  startDie(spares: Random, trial: number): void;
  /** Takes in the current batch, which ends at this hazard. Without `countsLosses`, only the break need be right. */
  takeBatch(until: number, countsLosses: boolean): void;
  /** Brings `capacity` and `setsByLost` up to date, where `takeBatch` does not. */
  recount?(): void;
}

/** For the built-in schemes, which all lose whole units. */
export abstract class LossTracker {
  readonly setsByLost: Int32Array | undefined;
  protected readonly losses: Losses;

  constructor(readonly design: CacheDesign) {
    this.losses = new Losses(design);
    this.setsByLost = design.hasWays ? this.losses.setsByLost : undefined;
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
}

/** Takes a die's faults one by one, which serves any built-in scheme. */
export class UnitTracker extends LossTracker implements Tracker {
  readonly needsFaults = true;
  private readonly spares: SparePool;
  private readonly filter: FaultFilter;
  private readonly tags: Batch;
  private readonly repair: LineRepair | undefined;
  /** Kept only where a unit can be lost twice: to its data and its tag, or to two codewords. */
  private readonly isLost: Uint8Array;
  private readonly unitShift: number;
  /** Counting those that hold no data. */
  private readonly placesPerSet: number;

  constructor(design: CacheDesign, faults: Faults) {
    super(design);
    const { params, division, lines } = design;
    const { unitBits } = division;
    const cells = params.sets * params.ways * params.entryBits;
    this.spares = new SparePool(design);
    this.repair = lines && new LineRepair(design, lines, this.losses);
    this.filter = new FaultFilter(design, faults);
    this.tags = faults.tags?.batch ?? new Batch();
    this.isLost = new Uint8Array(params.tagBits > 0 || lines ? cells / unitBits : 0);
    this.unitShift = bitsFor(unitBits);
    this.placesPerSet = ((params.ways * params.entryBits) / unitBits) | 0;
  }

  startDie(spares: Random, trial: number): void {
    this.filter.startDie();
    this.spares.startDie(spares, trial);
    this.isLost.fill(0);
    this.losses.startDie();
    this.repair?.startDie();
  }

  takeBatch(until: number): void {
    this.filter.filterBatch();
    const { tags } = this;
    const { hazards, cells, count } = this.filter.fatal;
    for (let next = 0, nextTag = 0; ;) {
      const tagHazard = tags.hazardAt(nextTag);
      const hazard = Math.min(tagHazard, this.spares.nextHazard);
      for (; next < count && hazards[next] <= hazard; next++) {
        this.failUnit(cells[next] >> this.unitShift, hazards[next]);
        this.repair?.failCodeword(cells[next], hazards[next]);
      }
      if (hazard > until) return;
      if (hazard === tagHazard) this.failTag(tags.cells[nextTag++], hazard);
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
