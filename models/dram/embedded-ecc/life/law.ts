/** The time until some word holds more wrong bits than its code corrects. */
import { sum } from '../../../../shared/numerics/arrays.js';
import { binomialAtLeast, binomialAtMost, binomialMass } from '../../../../shared/numerics/discrete.js';
import { integrate } from '../../../../shared/numerics/quadrature.js';
import type { Code } from '../../../parts/codes/code.js';

/** Alike words that hold critical data. */
export interface Population {
  readonly code: Code | undefined;
  readonly words: number;
  readonly bits: number;
  readonly corrects: number;
}

/** Cumulative hazards at which integrals are cut into panels. Survival past the last is below 1e-21. */
const PANEL_HAZARDS = [1e-6, 1e-3, 0.1, 1, 4, 16, 50];

export class LifeLaw {
  /** In all critical words together. */
  readonly upsetsPerHour: number;
  /** The cumulative hazard of one scrub period; Infinity without scrubbing. */
  readonly periodHazard: number;

  constructor(
    readonly populations: readonly Population[],
    readonly bitRate: number,
    readonly scrubHours: number,
  ) {
    this.upsetsPerHour = bitRate * sum(populations.map(({ words, bits }) => words * bits));
    this.periodHazard = scrubHours === Infinity ? Infinity : this.hazardBy(scrubHours);
  }

  /** -ln of the chance to last this long after a scrub. */
  hazardBy(hours: number): number {
    const wrong = -Math.expm1(-this.bitRate * hours);
    let total = 0;
    for (const { words, bits, corrects } of this.populations) {
      const failed = binomialAtLeast(corrects + 1, bits, wrong);
      total -= words * (failed < 0.5 ? Math.log1p(-failed) : Math.log(binomialAtMost(corrects, bits, wrong)));
    }
    return total;
  }

  /** Failures an hour in one population: its words at their limit, times the rate at which each takes one more. */
  failureRate({ words, bits, corrects }: Population, hours: number): number {
    const wrong = -Math.expm1(-this.bitRate * hours);
    const atLimit = binomialMass(corrects, bits, wrong) / binomialAtMost(corrects, bits, wrong);
    return words * atLimit * (bits - corrects) * this.bitRate;
  }

  totalFailureRate(hours: number): number {
    let total = 0;
    for (const population of this.populations) total += this.failureRate(population, hours);
    return total;
  }

  /** Inverts `hazardBy`. It is nearly a power law, so Newton's method on the logarithms needs about three steps. */
  hoursAt(hazard: number, guess = 1 / this.upsetsPerHour): number {
    let low = 0;
    let high = Infinity;
    for (let hours = guess; ;) {
      const found = this.hazardBy(hours);
      if (found < hazard) low = hours;
      else high = hours;
      const step = (Math.log(hazard / found) * found) / (hours * this.totalFailureRate(hours));
      const next = hours * Math.exp(step);
      if (Math.abs(step) < 1e-7) return next;
      if (high - low < 1e-14 * low) return high;
      if (next > low && next < high) hours = next;
      else hours = low === 0 ? high / 16 : high === Infinity ? low * 16 : Math.sqrt(low * high);
    }
  }

  mttfHours(): number {
    return this.overPeriod(() => 1, this.scrubHours) / -Math.expm1(-this.periodHazard);
  }

  failureProbability(hours: number): number {
    const periods = Math.floor(hours / this.scrubHours);
    return -Math.expm1(-(periods > 0 ? periods * this.periodHazard : 0) - this.hazardBy(hours % this.scrubHours));
  }

  /** For each population, the chance that the first failure falls in it. */
  causes(): number[] {
    const masses = this.populations.map((population) =>
      this.overPeriod((hours) => this.failureRate(population, hours), this.scrubHours),
    );
    return masses.map((mass) => mass / sum(masses));
  }

  /** The integral of `factor` times the survival, from a scrub until `end`. */
  private overPeriod(factor: (hours: number) => number, end: number): number {
    const breaks = new Set(PANEL_HAZARDS.map((hazard) => Math.min(end, this.hoursAt(hazard))));
    return integrate((hours) => factor(hours) * Math.exp(-this.hazardBy(hours)), [0, ...breaks]);
  }
}
