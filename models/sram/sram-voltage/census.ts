/**
 * What a die has left at the supply voltage, averaged over the shift between dies. Nearly all lost capacity lies in the
 * few dies with a large shift, which a short run would miss. But a shift only moves the point at which a fault map is
 * read, so each map is read once in every band of shifts, at a random point of the band, and weighted by its chance.
 */
import type { Recorder } from '../../../shared/model.js';
import { range } from '../../../shared/numerics/arrays.js';
import { normalCdf, normalQuantile } from '../../../shared/numerics/normal.js';
import { Observable, supplyHazard } from './metrics.js';
import type { Tracker } from './tracker.js';

/** The share of dies from each band on. Bands are half a standard deviation wide, from -3 to 7. */
const SHARES_FROM = [1, ...range(21).map((edge) => normalCdf(3 - edge / 2))];
export const BANDS = SHARES_FROM.length;
/** Large shifts take many faults, so the last bands are read as one when they can add only this share to the loss. */
const SMALL_REST = 0.01;

/** A mean over the bands. Their weights add up to 1 only within rounding, so it is counted from the nearer end. */
class Remainder {
  kept = 0;
  lost = 0;

  constructor(private readonly whole: number) {}

  get mean(): number {
    return this.kept < this.lost ? this.kept : this.whole - this.lost;
  }

  get meanLoss(): number {
    return this.kept < this.lost ? this.whole - this.kept : this.lost;
  }

  clear(): void {
    this.kept = this.lost = 0;
  }

  add(weight: number, kept: number): void {
    this.kept += weight * kept;
    this.lost += weight * (this.whole - kept);
  }
}

export class Census {
  /** The hazard at which the map is read next; Infinity once it is done. */
  nextHazard = Infinity;
  private band = 0;
  private weight = 1;
  private isLast = true;
  private readonly capacity: Remainder;
  private readonly ways: Remainder;
  private readonly liveSets = new Remainder(1);

  /** `points` holds a uniform draw for each band, which all schemes share. */
  constructor(
    private readonly tracker: Tracker,
    private readonly scheme: number,
    private readonly points: Float64Array,
    private readonly needsDeadSets: boolean,
    private readonly waysSeries: number,
  ) {
    this.capacity = new Remainder(tracker.design.division.fullCapacity);
    this.ways = new Remainder(tracker.design.division.unitsPerSet);
  }

  startDie(): void {
    for (const remainder of [this.capacity, this.ways, this.liveSets]) remainder.clear();
    this.enter(0, this.tracker.design.params.dieSigmaMv === 0);
  }

  /** Call it when the tracker has come to `nextHazard`, or has nothing left to lose. */
  read(recorder: Recorder): void {
    const { tracker, scheme, weight } = this;
    tracker.recount?.();
    const { design, setsByLost = [] } = tracker;
    const { unitsPerSet } = design.division;
    const { sets } = design.params;
    this.capacity.add(weight, Math.max(0, tracker.capacity));
    for (let lost = 0; lost < setsByLost.length; lost++) {
      const share = (weight * setsByLost[lost]) / sets;
      if (share === 0) continue;
      this.ways.add(share, unitsPerSet - lost);
      this.liveSets.add(share, Number(lost < unitsPerSet));
      recorder.addToSeries(scheme, this.waysSeries, unitsPerSet - lost, share);
    }
    if (this.isLast) return this.finish(recorder);
    const loss = this.needsDeadSets ? this.liveSets.lost : this.capacity.lost || this.ways.lost / unitsPerSet;
    const band = this.band + 1;
    this.enter(band, band === BANDS - 1 || SHARES_FROM[band] < SMALL_REST * loss);
  }

  private enter(band: number, isLast: boolean): void {
    const { design } = this.tracker;
    const { dieSigmaMv } = design.params;
    const beyond = isLast ? 0 : SHARES_FROM[band + 1];
    this.band = band;
    this.isLast = isLast;
    this.weight = SHARES_FROM[band] - beyond;
    const shiftMv = dieSigmaMv && -dieSigmaMv * normalQuantile(beyond + this.weight * this.points[band]);
    this.nextHazard = supplyHazard(design, shiftMv);
  }

  private finish(recorder: Recorder): void {
    const { scheme } = this;
    const { area, hasWays } = this.tracker.design;
    const capacity = this.capacity.mean;
    this.nextHazard = Infinity;
    recorder.set(scheme, Observable.capacity, capacity);
    recorder.set(scheme, Observable.capacityPerArea, capacity / area);
    if (!hasWays) return;
    recorder.set(scheme, Observable.goodWays, this.ways.mean);
    recorder.set(scheme, Observable.deadSets, this.liveSets.meanLoss);
  }
}
