import type { Recorder } from '../../../shared/model.js';
import { lossesToFallBelow, type Device } from './device.js';
import { Observable, SeriesOf } from './metrics.js';

/** Follows a device's capacity from new to dead, and turns it into a trial's observables and curves. */
export class CapacityHistory {
  private wear = 0;
  private serving: number;
  private wearing: number;
  private absorbed = 0;
  private served = 0;
  private readonly curve: number[] = [];
  /** The thresholds and the end of life, the highest first. */
  private readonly marks: { capacity: number; servingAtMost: number; wear: number; absorbed: number }[];
  private marksPassed = 0;

  constructor(
    private readonly device: Device,
    private readonly pages: number,
  ) {
    this.serving = this.wearing = pages;
    this.marks = [...new Set([device.params.endOfLife, ...device.thresholds])]
      .sort((a, b) => b - a)
      .map((capacity) => ({
        capacity,
        servingAtMost: pages - lossesToFallBelow(capacity, pages),
        wear: 0,
        absorbed: 0,
      }));
  }

  /** From `wear` on, so many pages' worth of data is held, in so many pages. */
  change(wear: number, serving: number, wearing: number): void {
    const { curve, marks, pages } = this;
    const { curveWears } = this.device;
    while (curve.length < curveWears.length && curveWears[curve.length] < wear) curve.push(this.serving / pages);
    this.absorbed += (wear - this.wear) * this.wearing;
    this.served += (wear - this.wear) * this.serving;
    this.wear = wear;
    this.serving = serving;
    this.wearing = wearing;
    for (; this.marksPassed < marks.length && serving <= marks[this.marksPassed].servingAtMost; this.marksPassed++) {
      marks[this.marksPassed].wear = wear;
      marks[this.marksPassed].absorbed = this.absorbed / pages;
    }
  }

  /** For pages that are lost one by one, at these ascending wears. */
  losePages(wears: Float64Array): void {
    for (let lost = 1; lost <= wears.length; lost++) this.change(wears[lost - 1], this.pages - lost, this.pages - lost);
  }

  /** Once capacity has reached 0. */
  record(recorder: Recorder, scheme: number): void {
    const { params, thresholds } = this.device;
    recorder.set(scheme, Observable.absorbed, this.absorbed / this.pages);
    recorder.set(scheme, Observable.served, this.served / this.pages);
    this.curve.forEach((capacity, cell) => recorder.addToSeries(scheme, SeriesOf.capacity, cell, capacity));
    for (const { capacity, wear, absorbed } of this.marks) {
      const cell = thresholds.indexOf(capacity);
      if (cell >= 0) recorder.addToSeries(scheme, SeriesOf.wearAtCapacity, cell, wear);
      if (capacity !== params.endOfLife) continue;
      recorder.set(scheme, Observable.endWear, wear);
      recorder.set(scheme, Observable.absorbedAtEnd, absorbed);
    }
  }

  /** The wears at which capacity fell below each threshold, for a replay. */
  milestones(): { wear: number; event: string }[] {
    return this.marks.map(({ capacity, wear }) => ({ wear, event: `capacity falls below ${capacity}` }));
  }
}
