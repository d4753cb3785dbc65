/** One die, seen by every scheme as the voltage falls, until each has told what is asked of it. */
import { positionsOf, type Block, type Recorder } from '../../../shared/model.js';
import { lowerBound } from '../../../shared/numerics/arrays.js';
import { Batch } from './batch.js';
import type { Design } from './design.js';
import { FaultStream } from './fault-stream.js';
import { needsCensus, operatingFailure, VMIN_METRICS } from './metrics.js';
import { Tracker } from './tracker.js';

export const OBSERVABLES = ['works', 'fails', 'vmin', 'capacity', 'capacityPerArea', 'goodWays', 'deadSets'] as const;
const Observable = positionsOf(OBSERVABLES);
const SeriesAt = positionsOf(['dieVmin', 'goodWays']);

/** Batches grow from the first size to the second, in faults. */
const BATCH_FAULTS = [8, 4096];
const RUN_CELLS = 32;

export class DieTrial {
  private readonly trackers: Tracker[];
  private readonly streams = new Map<string, FaultStream>();
  private readonly cells: number;
  private readonly findsVmin: boolean;
  private readonly censuses: boolean[];

  constructor(
    designs: readonly Design[],
    metrics: readonly string[],
    private readonly grid: readonly number[],
  ) {
    const { sets, ways, entryBits, tagBits } = designs[0].params;
    const entries = sets * ways;
    this.cells = entries * entryBits;
    this.findsVmin = metrics.some((metric) => VMIN_METRICS.includes(metric));
    this.censuses = designs.map((design) => needsCensus(design, metrics));
    const runCells = Math.min(RUN_CELLS, entryBits);
    const data = this.stream('data', this.cells / runCells, runCells);
    const tags = tagBits > 0 ? this.stream('tags', entries, 1, tagBits).batch : new Batch();
    this.trackers = designs.map((design) => {
      const { dataBits, checkBits } = design.segment;
      const purpose = `${checkBits} checks for ${dataBits} bits`;
      const checks = checkBits > 0 ? this.stream(purpose, this.cells / dataBits, checkBits) : undefined;
      return new Tracker(design, { data, checks, tags });
    });
  }

  runBlock(block: Block, recorder: Recorder): void {
    const sources = [...this.streams.values()].map((stream) => ({ stream, random: block.random(stream.purpose) }));
    const [shifts, spares] = [block.random('die shift'), block.random('spares')];
    for (let trial = 0; trial < block.trials; trial++) {
      for (const { stream, random } of sources) stream.startDie(random.rekey(trial));
      const shiftMv = shifts.normal() * this.trackers[0].design.params.dieSigmaMv;
      const followed = this.trackers.map((tracker, scheme) => {
        tracker.startDie();
        tracker.spares.startDie(spares, trial);
        return {
          tracker,
          scheme,
          supply: -Math.log1p(-operatingFailure(tracker.design, shiftMv)),
          awaitsCensus: this.censuses[scheme],
        };
      });
      let active = followed;
      for (
        let hazard = 0, faults = BATCH_FAULTS[0];
        active.length > 0;
        faults = Math.min(BATCH_FAULTS[1], 2 * faults)
      ) {
        hazard += faults / this.cells;
        for (const { stream, random } of sources) stream.drawUntil(random, hazard);
        active = active.filter((follower) => this.takeBatch(follower, hazard, recorder));
      }
      for (const follower of followed) this.recordVerdict(follower, shiftMv, recorder);
      if (block.replay?.trial === trial) this.narrate(followed, shiftMv, block.replay);
      recorder.endTrial(trial);
    }
  }

  private stream(purpose: string, runs: number, runCells: number, weight = 1): FaultStream {
    const stream = this.streams.get(purpose) ?? new FaultStream(purpose, runs, runCells, weight);
    this.streams.set(purpose, stream);
    return stream;
  }

  /** False once the scheme needs no more faults. */
  private takeBatch(follower: Follower, hazard: number, recorder: Recorder): boolean {
    const { tracker, supply } = follower;
    const { design, losses } = tracker;
    tracker.startBatch();
    if (follower.awaitsCensus) {
      tracker.advance(Math.min(hazard, supply));
      const nothingLeft = losses.switchedOff === design.units;
      if (supply <= hazard || nothingLeft) {
        follower.awaitsCensus = false;
        recordCensus(follower, recorder);
      }
    }
    tracker.advance(hazard);
    if (follower.awaitsCensus) return true;
    return design.canFail && losses.breakHazard === Infinity && (this.findsVmin || hazard < supply);
  }

  private recordVerdict({ tracker, scheme, supply }: Follower, shiftMv: number, recorder: Recorder): void {
    recorder.set(scheme, worksAt(tracker, supply) ? Observable.works : Observable.fails, 1);
    if (!tracker.design.division.switchesOff) recordCapacity(tracker.design, scheme, 1, recorder);
    if (!this.findsVmin || !tracker.design.canFail) return;
    const vmin = vminOf(tracker, shiftMv);
    recorder.set(scheme, Observable.vmin, vmin);
    const cell = lowerBound(this.grid, vmin);
    if (cell < this.grid.length) recorder.addToSeries(scheme, SeriesAt.dieVmin, cell, 1);
  }

  private narrate(followed: readonly Follower[], shiftMv: number, replay: NonNullable<Block['replay']>): void {
    const verdictsOf = (works: (follower: Follower) => boolean): string[] =>
      followed.map((follower) => (works(follower) ? 'works' : 'fails'));
    if (shiftMv !== 0) replay.log({ event: `this die's curve is shifted by ${shiftMv.toFixed(1)} mV` });
    const isTold = ({ tracker, supply }: Follower): boolean =>
      tracker.losses.breakHazard < Infinity && (this.findsVmin || !worksAt(tracker, supply));
    const breaks = followed
      .filter(isTold)
      .map((follower) => ({ follower, vmin: vminOf(follower.tracker, shiftMv) }))
      .sort((a, b) => b.vmin - a.vmin);
    for (const { follower, vmin } of breaks) {
      replay.log({
        at: `${vmin.toFixed(1)} mV`,
        event: follower.tracker.losses.breakCause,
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
  /** The hazard at the supply voltage. */
  readonly supply: number;
  /** True until the state at the supply voltage has been recorded, where a metric needs it. */
  awaitsCensus: boolean;
}

function worksAt({ losses }: Tracker, supply: number): boolean {
  return losses.breakHazard === Infinity || losses.breakHazard > supply;
}

function vminOf({ design, losses }: Tracker, shiftMv: number): number {
  return design.cell.curve.voltageAt(-Math.expm1(-losses.breakHazard)) + shiftMv;
}

function recordCapacity(design: Design, scheme: number, keptShare: number, recorder: Recorder): void {
  const capacity = design.division.fullCapacity * keptShare;
  recorder.set(scheme, Observable.capacity, capacity);
  recorder.set(scheme, Observable.capacityPerArea, capacity / design.area);
}

function recordCensus({ tracker, scheme }: Follower, recorder: Recorder): void {
  const { design, losses } = tracker;
  const { switchesOff, unitsPerSet } = design.division;
  if (switchesOff) recordCapacity(design, scheme, 1 - losses.switchedOff / design.units, recorder);
  if (!design.hasWays) return;
  const { sets } = design.params;
  let goodWays = 0;
  losses.setsByLost.forEach((count, lost) => {
    goodWays += count * (unitsPerSet - lost);
    if (count > 0) recorder.addToSeries(scheme, SeriesAt.goodWays, unitsPerSet - lost, count / sets);
  });
  recorder.set(scheme, Observable.goodWays, goodWays / sets);
  recorder.set(scheme, Observable.deadSets, losses.setsByLost[unitsPerSet] / sets);
}
