/** One die, seen by every scheme as the voltage falls, until each has told what is asked of it. */
import { seriesHandles } from '../../../shared/declare.js';
import type { Block, Recorder, Series } from '../../../shared/model.js';
import { lowerBound } from '../../../shared/numerics/arrays.js';
import { AddedTracker } from './added-tracker.js';
import { BANDS, Census } from './census.js';
import type { CacheDesign } from './design.js';
import { Die } from './die.js';
import { needsCensus, Observable, supplyHazard, VMIN_METRICS } from './metrics.js';
import { UnitTracker, type Tracker } from './tracker.js';
import { isJudgedBySet, WatchTracker } from './watch-tracker.js';

export class DieTrial {
  private readonly followers: Follower[];
  private readonly die: Die;
  private readonly dieSigmaMv: number;
  private readonly findsVmin: boolean;
  private readonly vminSeries: number;
  private readonly bandPoints = new Float64Array(BANDS);

  constructor(
    designs: readonly CacheDesign[],
    metrics: readonly string[],
    private readonly grid: readonly number[],
    series: readonly (Series & { name: 'dieVmin' | 'goodWays' })[],
  ) {
    const { params } = designs[0];
    const seriesAt = seriesHandles(series);
    this.die = new Die(params);
    this.dieSigmaMv = params.dieSigmaMv;
    this.findsVmin = metrics.some((metric) => VMIN_METRICS.includes(metric));
    this.vminSeries = seriesAt.dieVmin;
    this.followers = designs.map((design, scheme) => {
      const faults = this.die.faultsOf(design);
      const hasCensus = needsCensus(design, metrics);
      const tracker = design.added
        ? new AddedTracker(design, design.added, faults, this.findsVmin)
        : isJudgedBySet(design)
          ? new WatchTracker(design, faults, hasCensus, this.findsVmin)
          : new UnitTracker(design, faults);
      const needsDeadSets = design.hasWays && metrics.includes('deadSets');
      const census = hasCensus
        ? new Census(tracker, scheme, this.bandPoints, needsDeadSets, seriesAt.goodWays)
        : undefined;
      return { tracker, scheme, census, supply: Infinity };
    });
  }

  runBlock(block: Block, recorder: Recorder): void {
    const { die, followers, bandPoints, dieSigmaMv } = this;
    die.startBlock(block);
    const [shifts, bands, spares] = [block.random('die shift'), block.random('bands'), block.random('spares')];
    for (let trial = 0; trial < block.trials; trial++) {
      die.start(trial);
      const shiftMv = shifts.normal() * dieSigmaMv;
      for (let band = 0; band < BANDS && dieSigmaMv > 0; band++) bandPoints[band] = bands.uniform();
      for (const follower of followers) {
        follower.tracker.startDie(spares, trial);
        follower.census?.startDie();
        follower.supply = supplyHazard(follower.tracker.design, shiftMv);
      }
      this.follow(followers, recorder);
      const overslept = followers.filter(
        ({ tracker }) => tracker.wakeHazard && tracker.breakHazard <= tracker.wakeHazard,
      );
      if (overslept.length > 0) {
        die.start(trial);
        for (const { tracker } of overslept) tracker.startAwake?.();
        this.follow(overslept, recorder);
      }
      for (const follower of followers) this.recordOutcome(follower, shiftMv, recorder);
      if (block.replay?.trial === trial) this.narrate(followers, shiftMv, block.replay);
      recorder.endTrial(trial);
    }
  }

  private follow(followers: readonly Follower[], recorder: Recorder): void {
    for (let active = followers; active.length > 0;) {
      this.nextBatch(active);
      active = active.filter((follower) => this.takeBatch(follower, this.die.hazard, recorder));
    }
  }

  /** It ends where a census is next taken or a scheme wakes, if not before, and tells as much as the schemes need. */
  private nextBatch(active: readonly Follower[]): void {
    let [latest, fewestHits, listsFaults] = [Infinity, Infinity, false];
    for (const { tracker, census } of active) {
      const reading = census?.nextHazard ?? Infinity;
      const { wakeHazard = 0 } = tracker;
      latest = Math.min(latest, reading, wakeHazard > this.die.hazard ? wakeHazard : Infinity);
      fewestHits = Math.min(fewestHits, tracker.fewestHits?.(reading < Infinity) ?? Infinity);
      listsFaults ||= tracker.needsFaults;
    }
    this.die.nextBatch(latest, fewestHits, listsFaults);
  }

  /** False once the scheme needs no more faults. */
  private takeBatch({ tracker, census, supply }: Follower, hazard: number, recorder: Recorder): boolean {
    tracker.takeBatch(hazard, census !== undefined && census.nextHazard < Infinity);
    while (census && census.nextHazard < Infinity) {
      if (census.nextHazard > hazard && !tracker.isSpent) return true;
      census.read(recorder);
    }
    return tracker.design.canFail && tracker.breakHazard === Infinity && (this.findsVmin || hazard < supply);
  }

  private recordOutcome({ tracker, scheme, supply }: Follower, shiftMv: number, recorder: Recorder): void {
    const { division, area } = tracker.design;
    recorder.set(scheme, worksAt(tracker, supply) ? Observable.works : Observable.fails, 1);
    if (!division.switchesOff) {
      recorder.set(scheme, Observable.capacity, division.fullCapacity);
      recorder.set(scheme, Observable.capacityPerArea, division.fullCapacity / area);
    }
    if (!this.findsVmin || !tracker.design.canFail) return;
    const vmin = vminOf(tracker, shiftMv);
    recorder.set(scheme, Observable.vmin, vmin);
    const cell = lowerBound(this.grid, vmin);
    if (cell < this.grid.length) recorder.addToSeries(scheme, this.vminSeries, cell, 1);
  }

  private narrate(followed: readonly Follower[], shiftMv: number, replay: NonNullable<Block['replay']>): void {
    const verdictsOf = (works: (follower: Follower) => boolean): string[] =>
      followed.map((follower) => (works(follower) ? 'works' : 'fails'));
    if (shiftMv !== 0) replay.log({ event: `this die's curve is shifted by ${shiftMv.toFixed(1)} mV` });
    const isTold = ({ tracker, supply }: Follower): boolean =>
      tracker.breakHazard < Infinity && (this.findsVmin || !worksAt(tracker, supply));
    const breaks = followed
      .filter(isTold)
      .map((follower) => ({ follower, vmin: vminOf(follower.tracker, shiftMv) }))
      .sort((a, b) => b.vmin - a.vmin);
    for (const { follower, vmin } of breaks) {
      replay.log({
        at: `${vmin.toFixed(1)} mV`,
        event: follower.tracker.breakCause,
        verdicts: followed.map((other) => (other === follower ? 'stops working' : '')),
      });
    }
    replay.log({
      event: 'at the supply voltage',
      verdicts: verdictsOf(({ tracker, supply }) => worksAt(tracker, supply)),
    });
  }
}

interface Follower {
  readonly tracker: Tracker;
  readonly scheme: number;
  /** Left out where no metric needs to know what is left. */
  readonly census: Census | undefined;
  /** The hazard at the supply voltage, for this die's own shift. */
  supply: number;
}

function worksAt({ breakHazard }: Tracker, supply: number): boolean {
  return breakHazard > supply;
}

function vminOf({ design, breakHazard }: Tracker, shiftMv: number): number {
  return design.cell.curve.voltageAt(-Math.expm1(-breakHazard)) + shiftMv;
}
