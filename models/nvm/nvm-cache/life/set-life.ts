import { lowerBound } from '../../../../shared/numerics/arrays.js';
import type { FaultStream } from '../../../parts/endurance/fault-stream.js';
import type { EnduranceLaw } from '../../../parts/endurance/law.js';
import type { HardErrors } from './hard-errors.js';

/** An unwritten frame's weight in its set: next to nothing, until the others are dead and it inherits their writes. */
const IDLE_SHARE = 1e-12;

/** A whole cache's cells and their state. Wear is in units of the mean endurance, and time in replays. */
export interface Aging {
  readonly faults: FaultStream;
  readonly trial: number;
  readonly law: EnduranceLaw;
  /** Each frame's wear in one replay. */
  readonly rates: Float64Array;
  /** Each frame's wear when these rates began. */
  readonly spent: Float64Array;
  /** The lines lost by then. */
  isLost(line: number): boolean;
}

/**
 * When one set loses its lines. Its frames age together on a clock of their own, which starts in step with real time and
 * gains speed with each loss if lost lines' writes are redistributed.
 */
export class SetLife {
  /** On the set's clock: the steps of each frame in turn. */
  readonly stepAges: Float64Array;
  /** On the set's clock, by line: a frame, or where frames pool their bytes, the first loss, the second and so on. */
  readonly lossAges: Float64Array;
  /** Each frame's wear for a unit of the set's clock. */
  readonly rates: Float64Array;
  private readonly ranks: Int32Array;
  private readonly sortedSteps: Float64Array;
  /** The clock, piece by piece: each ends at a loss, and takes `paces` of real time for a unit of age. */
  private readonly ages: Float64Array;
  private readonly times: Float64Array;
  private readonly paces: Float64Array;

  constructor(
    private readonly hardErrors: HardErrors,
    private readonly ways: number,
    private readonly redistribute: boolean,
  ) {
    this.stepAges = new Float64Array(ways * hardErrors.steps);
    this.sortedSteps = new Float64Array(this.stepAges.length);
    this.ranks = new Int32Array(hardErrors.steps);
    this.lossAges = new Float64Array(ways);
    this.rates = new Float64Array(ways);
    this.ages = new Float64Array(ways);
    this.times = new Float64Array(ways);
    this.paces = new Float64Array(ways);
  }

  solve(set: number, aging: Aging): void {
    const { ways, lossAges, sortedSteps } = this;
    const { steps } = this.hardErrors;
    const first = set * ways;
    const lines = this.readRates(first, aging);
    this.drawSteps(first, aging);
    sortedSteps.set(this.stepAges);
    if (steps > 1) sortedSteps.sort();
    for (let line = 0; line < ways; line++) lossAges[line] = aging.isLost(first + line) ? 0 : sortedSteps[line * steps];
    this.buildClock(lines);
  }

  timeAt(age: number): number {
    const { ages, times } = this;
    if (!this.redistribute || age === Infinity) return age;
    const piece = lowerBound(ages, age);
    if (piece === ages.length) return times[piece - 1];
    return piece === 0 ? age * this.paces[0] : times[piece - 1] + (age - ages[piece - 1]) * this.paces[piece];
  }

  /** The inverse of `timeAt`. The clock stops with the last line. */
  ageAt(time: number): number {
    const { ages, times } = this;
    const piece = lowerBound(times, time);
    if (piece === times.length) return ages[piece - 1];
    if (piece === 0) return time === 0 ? 0 : time / this.paces[0];
    return ages[piece - 1] + (time - times[piece - 1]) / this.paces[piece];
  }

  /** Gives the lines that the set has left. */
  private readRates(first: number, aging: Aging): number {
    const { ways, rates } = this;
    let total = 0;
    let lines = 0;
    for (let way = 0; way < ways; way++) {
      total += rates[way] = aging.rates[first + way];
      if (!aging.isLost(first + way)) lines++;
    }
    // Once pooled lines are lost, the rest no longer sit in frames of their own, and all good bytes share the writes.
    if (this.hardErrors.steps > 1 && lines < ways) rates.fill(lines > 0 ? total / lines : 0);
    if (this.redistribute) for (let way = 0; way < ways; way++) rates[way] ||= IDLE_SHARE * total;
    return lines;
  }

  private drawSteps(first: number, { faults, trial, law, spent }: Aging): void {
    const { hardErrors, ranks, stepAges, rates } = this;
    const { steps } = hardErrors;
    for (let way = 0; way < this.ways; way++) {
      hardErrors.findSteps(faults.open(trial, first + way), ranks);
      for (let step = 0; step < steps; step++) {
        const left = law.wearAt(faults.deadShareAt(ranks[step])) - spent[first + way];
        stepAges[way * steps + step] = left > 0 ? left / rates[way] : 0;
      }
    }
  }

  private buildClock(lines: number): void {
    const { ways, ages, times, paces, rates, lossAges } = this;
    ages.set(lossAges);
    ages.sort();
    let total = 0;
    for (let way = 0; way < ways; way++) total += rates[way];
    for (let piece = 0, age = 0, time = 0; piece < ways; piece++) {
      let pace = 1;
      if (this.redistribute && total > 0) {
        pace = this.hardErrors.steps > 1 ? (ways - piece) / lines : this.rateAlive(ages[piece]) / total;
      }
      if (ages[piece] > age) time += (ages[piece] - age) * pace;
      paces[piece] = pace;
      times[piece] = time;
      age = ages[piece];
    }
  }

  /** Of the frames that last until this age. */
  private rateAlive(age: number): number {
    let rate = 0;
    for (let way = 0; way < this.ways; way++) if (this.lossAges[way] >= age) rate += this.rates[way];
    return rate;
  }
}
