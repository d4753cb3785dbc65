/** One die, seen by every scheme as the voltage falls, until each has told what is asked of it. */
import { positionsOf, type Block, type Recorder } from '../../../shared/model.js';
import { lowerBound } from '../../../shared/numerics/arrays.js';
import type { Design } from './design.js';
import { FaultStream } from './fault-stream.js';
import { operatingFailure } from './metrics.js';
import { Tracker } from './tracker.js';

export const OBSERVABLES = ['works', 'fails', 'vmin', 'capacity', 'capacityPerArea', 'goodWays', 'deadSets'] as const;
const Observable = positionsOf(OBSERVABLES);

/** Batches grow from the first size to the second, in faults. */
const BATCH_FAULTS = [8, 4096];

/** Each is the position of its series, or undefined when no metric needs it. */
export interface Questions {
  readonly vmin: number | undefined;
  readonly census: number | undefined;
}

export class DieTrial {
  private readonly trackers: Tracker[];
  private readonly streams = new Map<string, FaultStream>();
  private readonly cells: number;

  constructor(
    designs: readonly Design[],
    private readonly questions: Questions,
    private readonly grid: readonly number[],
  ) {
    const { sets, ways, entryBits, tagBits } = designs[0].params;
    const entries = sets * ways;
    this.cells = entries * entryBits;
    this.trackers = designs.map((design) => {
      const checkBits = (entryBits / design.segment.dataBits) * design.segment.checkBits;
      return new Tracker(design, {
        data: this.stream('data', this.cells),
        checks: this.stream(`${checkBits} check bits`, entries * checkBits),
        tags: this.stream('tags', entries, tagBits),
      });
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
        return { tracker, scheme, supply: -Math.log1p(-operatingFailure(tracker.design, shiftMv)), reached: false };
      });
      let active = followed;
      for (let hazard = 0, faults = BATCH_FAULTS[0]; active.length > 0; faults = Math.min(BATCH_FAULTS[1], 2 * faults)) {
        hazard += faults / this.cells;
        for (const { stream, random } of sources) stream.drawUntil(random, hazard);
        active = active.filter((follower) => this.takeBatch(follower, hazard, recorder));
      }
      for (const follower of followed) this.recordVerdict(follower, shiftMv, recorder);
      if (block.replay?.trial === trial) this.narrate(followed, shiftMv, block.replay);
      recorder.endTrial(trial);
    }
  }

  private stream(purpose: string, size: number, weight = 1): FaultStream {
    const stream = this.streams.get(purpose) ?? new FaultStream(purpose, size, weight);
    if (size * weight > 0) this.streams.set(purpose, stream);
    return stream;
  }

  /** False once the scheme needs no more faults. */
  private takeBatch(follower: Follower, hazard: number, recorder: Recorder): boolean {
    const { tracker, supply } = follower;
    const { design, losses } = tracker;
    const { vmin, census } = this.questions;
    tracker.startBatch();
    if (!follower.reached) {
      tracker.advance(Math.min(hazard, supply));
      const nothingLeft = losses.switchedOff === design.units;
      if (supply <= hazard || nothingLeft) {
        follower.reached = true;
        if (census !== undefined) recordCensus(follower, census, recorder);
      }
    }
    tracker.advance(hazard);
    if (!follower.reached && census !== undefined) return true;
    return design.canFail && losses.breakHazard === Infinity && (vmin !== undefined || hazard < supply);
  }

  private recordVerdict({ tracker, scheme, supply }: Follower, shiftMv: number, recorder: Recorder): void {
    recorder.set(scheme, worksAt(tracker, supply) ? Observable.works : Observable.fails, 1);
    if (this.questions.vmin === undefined || !tracker.design.canFail) return;
    const vmin = vminOf(tracker, shiftMv);
    recorder.set(scheme, Observable.vmin, vmin);
    const cell = lowerBound(this.grid, vmin);
    if (cell < this.grid.length) recorder.addToSeries(scheme, this.questions.vmin, cell, 1);
  }

  private narrate(followed: readonly Follower[], shiftMv: number, replay: NonNullable<Block['replay']>): void {
    const verdictsOf = (works: (follower: Follower) => boolean): string[] =>
      followed.map((follower) => (works(follower) ? 'works' : 'fails'));
    if (shiftMv !== 0) replay.log({ event: `this die's curve is shifted by ${shiftMv.toFixed(1)} mV` });
    const isTold = ({ tracker, supply }: Follower): boolean =>
      tracker.losses.breakHazard < Infinity && (this.questions.vmin !== undefined || !worksAt(tracker, supply));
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
    replay.log({ event: 'at the supply voltage', verdicts: verdictsOf(({ tracker, supply }) => worksAt(tracker, supply)) });
  }
}

interface Follower {
  readonly tracker: Tracker;
  readonly scheme: number;
  /** The hazard at the supply voltage. */
  readonly supply: number;
  /** Whether the state at the supply voltage has been seen. */
  reached: boolean;
}

function worksAt({ losses }: Tracker, supply: number): boolean {
  return losses.breakHazard === Infinity || losses.breakHazard > supply;
}

function vminOf({ design, losses }: Tracker, shiftMv: number): number {
  return design.cell.curve.voltageAt(-Math.expm1(-losses.breakHazard)) + shiftMv;
}

function recordCensus({ tracker, scheme }: Follower, series: number, recorder: Recorder): void {
  const { design, losses } = tracker;
  const { fullCapacity, switchesOff, unitsPerSet } = design.division;
  const capacity = fullCapacity * (switchesOff ? 1 - losses.switchedOff / design.units : 1);
  recorder.set(scheme, Observable.capacity, capacity);
  recorder.set(scheme, Observable.capacityPerArea, capacity / design.area);
  if (!design.hasWays) return;
  const { sets } = design.params;
  let goodWays = 0;
  losses.setsByLost.forEach((count, lost) => {
    goodWays += count * (unitsPerSet - lost);
    if (count > 0) recorder.addToSeries(scheme, series, unitsPerSet - lost, count / sets);
  });
  recorder.set(scheme, Observable.goodWays, goodWays / sets);
  recorder.set(scheme, Observable.deadSets, losses.setsByLost[unitsPerSet] / sets);
}
