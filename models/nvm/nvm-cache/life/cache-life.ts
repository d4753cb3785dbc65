/** One trial of one scheme: from its frames' writes and a fresh set of cells to the time at which each line is lost. */
import { sum } from '../../../../shared/numerics/arrays.js';
import type { FaultStream } from '../../../parts/endurance/fault-stream.js';
import type { EnduranceLaw } from '../../../parts/endurance/law.js';
import { readDelay, type HardErrors } from './hard-errors.js';
import { SetLife, type Aging } from './set-life.js';

export interface LifeSettings {
  readonly sets: number;
  /** Non-volatile ones. */
  readonly ways: number;
  readonly hardErrors: HardErrors;
  readonly law: EnduranceLaw;
  readonly endurance: number;
  readonly redistribute: boolean;
}

/** Time is counted in replays of the workload. */
export class CacheLife {
  private readonly lossTimes: Float64Array;
  private readonly spent: Float64Array;
  private readonly set: SetLife;
  private ascending: Float64Array;
  /** The stretches of time in which the cache's writes were steady. */
  private readonly phases: { start: number; writes: number; aging: Aging }[] = [];

  constructor(
    private readonly settings: LifeSettings,
    private readonly faults: FaultStream,
    private readonly trial: number,
    wear: Float64Array,
  ) {
    this.lossTimes = this.ascending = new Float64Array(wear.length);
    this.spent = new Float64Array(wear.length);
    this.set = new SetLife(settings.hardErrors, settings.ways, settings.redistribute);
    this.beginPhase(0, wear, () => false);
  }

  get firstLoss(): number {
    return this.ascending[0];
  }

  /** When the usable share of the lines has fallen to `level`; Infinity if it never does. */
  timeAtAvailability(level: number): number {
    const lines = this.ascending.length;
    // Without the nudge, 0.29 of 100 lines would round down to 28.
    const usable = Math.min(lines - 1, Math.floor(level * lines + 1e-9));
    return this.ascending[lines - usable - 1];
  }

  /** Counts the losses up to a time, after turning each loss's time into another measure that grows with it. */
  availabilityAt(limit: number, measure: (time: number) => number): number {
    const { ascending } = this;
    let [low, high] = [0, ascending.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (measure(ascending[middle]) <= limit) low = middle + 1;
      else high = middle;
    }
    return 1 - low / ascending.length;
  }

  writesBy(time: number): number {
    if (time === Infinity) return Infinity;
    const { phases } = this;
    return sum(
      phases.map(
        ({ start, writes }, at) => writes * Math.max(0, Math.min(time, phases[at + 1]?.start ?? time) - start),
      ),
    );
  }

  lostBy(time: number): (line: number) => boolean {
    const lost = Uint8Array.from(this.lossTimes, (loss) => (loss <= time ? 1 : 0));
    return (line) => lost[line] === 1;
  }

  /** From `time` on, the frames take these writes in each replay. */
  changeWear(time: number, wear: Float64Array): void {
    const { set, spent } = this;
    const { sets, ways } = this.settings;
    const { start, aging } = this.phases[this.phases.length - 1];
    for (let index = 0; index < sets; index++) {
      set.solve(index, aging);
      const age = set.ageAt(time - start);
      for (let way = 0; way < ways; way++) spent[index * ways + way] += age * set.rates[way];
    }
    this.beginPhase(time, wear, this.lostBy(time));
  }

  /** Point-and-Discard's extra cycles, over the frames not discarded and the time until `end`. Wear must be steady. */
  meanReadDelay(end: number): number {
    const { set } = this;
    const { sets, ways, hardErrors } = this.settings;
    const { steps } = hardErrors;
    let [delay, exposure] = [0, 0];
    for (let index = 0; index < sets; index++) {
      set.solve(index, this.phases[0].aging);
      for (let way = 0; way < ways; way++) {
        for (let badBytes = 0, from = 0; badBytes < steps; badBytes++) {
          const time = set.timeAt(set.stepAges[way * steps + badBytes]);
          // A life of no length has only its first instant.
          const until = end > 0 ? Math.min(end, time) : Math.sign(time);
          delay += (until - from) * readDelay(badBytes);
          exposure += until - from;
          from = until;
        }
      }
    }
    return exposure > 0 ? delay / exposure : 0;
  }

  private beginPhase(start: number, wear: Float64Array, isLost: Aging['isLost']): void {
    const { set, faults, trial, spent, lossTimes } = this;
    const { sets, ways, law, endurance } = this.settings;
    const aging: Aging = { faults, trial, law, spent, isLost, rates: wear.map((writes) => writes / endurance) };
    this.phases.push({ start, writes: sum(wear), aging });
    for (let index = 0; index < sets; index++) {
      set.solve(index, aging);
      for (let way = 0; way < ways; way++) {
        if (!isLost(index * ways + way)) lossTimes[index * ways + way] = start + set.timeAt(set.lossAges[way]);
      }
    }
    this.ascending = lossTimes.slice().sort();
  }
}
