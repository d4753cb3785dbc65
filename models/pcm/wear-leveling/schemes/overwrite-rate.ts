import { geometric } from '../../../../shared/random/distributions.js';
import type { Random } from '../../../../shared/random/random.js';

export interface Sampling {
  readonly population: number;
  readonly cutOff: number;
  readonly epsilon: number;
  readonly entries: number;
  /** The chance that a write is sampled. */
  readonly chance: number;
}

/** Estimates how often lines are overwritten, from the distance at which sampled writes recur (Sohail et al. 2010). */
export class OverwriteRate {
  /** From the last whole window. It is 1, the safe side, when nothing is known. */
  rate = 1;
  writes = 0;
  /** Over all windows. */
  completed = 0;
  totalDistance = 0;
  /** The oldest first. */
  private readonly lines: Int32Array;
  private readonly births: Float64Array;
  private size = 0;
  private nextSample: number;
  private windowEnd: number;
  private windowCount = 0;
  private windowTotal = 0;

  constructor(
    private readonly sampling: Sampling,
    private readonly random: Random,
  ) {
    this.lines = new Int32Array(sampling.entries);
    this.births = new Float64Array(sampling.entries);
    this.windowEnd = sampling.population;
    this.nextSample = 1 + geometric(random, sampling.chance);
  }

  observe(line: number): void {
    const { lines, births, sampling } = this;
    const now = ++this.writes;
    for (let place = 0; place < this.size; place++) {
      if (lines[place] === line) this.complete(place, now - births[place] - 1);
    }
    if (this.size > 0 && now - births[0] >= sampling.cutOff) this.complete(0, sampling.cutOff);
    if (now === this.nextSample) {
      if (this.size === sampling.entries) this.complete(0, now - births[0]);
      lines[this.size] = line;
      births[this.size++] = now;
      this.nextSample += 1 + geometric(this.random, sampling.chance);
    }
    if (now < this.windowEnd) return;
    this.rate = this.windowCount > 0 ? this.windowCount / this.windowTotal : 1;
    this.windowCount = this.windowTotal = 0;
    this.windowEnd += sampling.population;
  }

  /** Passes the writes that cannot matter, since nothing is buffered, and says how many they were. */
  skipIdle(): number {
    const idle = this.size > 0 ? 0 : Math.min(this.nextSample, this.windowEnd) - this.writes - 1;
    this.writes += idle;
    return idle;
  }

  private complete(place: number, distance: number): void {
    this.lines.copyWithin(place, place + 1, this.size);
    this.births.copyWithin(place, place + 1, this.size--);
    this.windowCount++;
    this.windowTotal += Math.max(1, distance - this.sampling.epsilon);
    this.completed++;
    this.totalDistance += distance;
  }
}
