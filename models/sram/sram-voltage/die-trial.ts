/** One die, seen by every scheme as the voltage falls, until each has told what is asked of it. */
import { seriesHandles } from '../../../shared/declare.js';
import type { Block, Recorder, Series } from '../../../shared/model.js';
import { lowerBound } from '../../../shared/numerics/arrays.js';
import { AddedTracker } from './added-tracker.js';
import { Batch } from './batch.js';
import { BANDS, Census } from './census.js';
import type { CacheDesign } from './design.js';
import { FaultStream } from './fault-stream.js';
import { needsCensus, Observable, supplyHazard, VMIN_METRICS } from './metrics.js';
import { UnitTracker, type Tracker } from './tracker.js';

/** Batches grow from the first size to the second, in faults. */
const BATCH_FAULTS = [8, 4096];
const RUN_CELLS = 32;

export class DieTrial {
  private readonly followers: Follower[];
  private readonly streams = new Map<string, FaultStream>();
  private readonly cells: number;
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
    const { sets, ways, entryBits, tagBits, dieSigmaMv } = designs[0].params;
    const seriesAt = seriesHandles(series);
    const entries = sets * ways;
    this.cells = entries * entryBits;
    this.dieSigmaMv = dieSigmaMv;
    this.findsVmin = metrics.some((metric) => VMIN_METRICS.includes(metric));
    this.vminSeries = seriesAt.dieVmin;
    const runCells = Math.min(RUN_CELLS, entryBits);
    const data = this.stream('data', this.cells / runCells, runCells);
    const tags = tagBits > 0 ? this.stream('tags', entries, 1, tagBits).batch : new Batch();
    this.followers = designs.map((design, scheme) => {
      const { dataBits, checkBits } = design.segment;
      const purpose = `${checkBits} checks for ${dataBits} bits`;
      const checks = checkBits > 0 ? this.stream(purpose, this.cells / dataBits, checkBits) : undefined;
      const faults = { data, checks, tags };
      const tracker = design.added
        ? new AddedTracker(design, design.added, faults, this.findsVmin)
        : new UnitTracker(design, faults);
      const needsDeadSets = design.hasWays && metrics.includes('deadSets');
      const census = needsCensus(design, metrics)
        ? new Census(tracker, scheme, this.bandPoints, needsDeadSets, seriesAt.goodWays)
        : undefined;
      return { tracker, scheme, census, supply: Infinity };
    });
  }

  runBlock(block: Block, recorder: Recorder): void {
    const { followers, bandPoints, dieSigmaMv } = this;
    const sources = [...this.streams.values()].map((stream) => ({ stream, random: block.random(stream.purpose) }));
    const [shifts, bands, spares] = [block.random('die shift'), block.random('bands'), block.random('spares')];
    for (let trial = 0; trial < block.trials; trial++) {
      for (const { stream, random } of sources) stream.startDie(random.rekey(trial));
      const shiftMv = shifts.normal() * dieSigmaMv;
      for (let band = 0; band < BANDS && dieSigmaMv > 0; band++) bandPoints[band] = bands.uniform();
      for (const follower of followers) {
        follower.tracker.startDie(spares, trial);
        follower.census?.startDie();
        follower.supply = supplyHazard(follower.tracker.design, shiftMv);
      }
      let active = followers;
      for (
        let hazard = 0, faults = BATCH_FAULTS[0];
        active.length > 0;
        faults = Math.min(BATCH_FAULTS[1], 2 * faults)
      ) {
        hazard += faults / this.cells;
        for (const { stream, random } of sources) stream.drawUntil(random, hazard);
        active = active.filter((follower) => this.takeBatch(follower, hazard, recorder));
      }
      for (const follower of followers) this.recordOutcome(follower, shiftMv, recorder);
      if (block.replay?.trial === trial) this.narrate(followers, shiftMv, block.replay);
      recorder.endTrial(trial);
    }
  }

  private stream(purpose: string, runs: number, runCells: number, weight = 1): FaultStream {
    const stream = this.streams.get(purpose) ?? new FaultStream(purpose, runs, runCells, weight);
    this.streams.set(purpose, stream);
    return stream;
  }

  /** False once the scheme needs no more faults. */
  private takeBatch({ tracker, census, supply }: Follower, hazard: number, recorder: Recorder): boolean {
    tracker.startBatch();
    while (census && census.nextHazard < Infinity) {
      tracker.advance(Math.min(hazard, census.nextHazard));
      if (census.nextHazard > hazard && !tracker.isSpent) return true;
      census.read(recorder);
    }
    tracker.advance(hazard);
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
