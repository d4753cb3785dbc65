/** Histories when every process of every device has its own lognormal rate. */
import { lowerBound, sum } from '../../../../shared/numerics/arrays.js';
import { pow } from '../../../../shared/numerics/power.js';
import { poisson } from '../../../../shared/random/distributions.js';
import type { Random } from '../../../../shared/random/random.js';
import type { Hardware, NodeClass } from '../hardware.js';
import type { History } from './history.js';

/** The standard deviation of the logarithm of a multiplier with mean 1. */
export function logSpread(cv: number): number {
  return Math.sqrt(Math.log1p(cv * cv));
}

/** What the multipliers add to the skewness of the number of faults in a node of these classes. */
export function faultCountSkewness(hardware: Hardware, classes: readonly NodeClass[]): number | undefined {
  const { cv, rates, hours, devicesPerDimm } = hardware;
  if (cv === 0) return undefined;
  const probability = sum(classes.map((nodes) => nodes.probability));
  // The sums of the processes' mean counts, of their squares and of their cubes.
  const [means, squares, cubes] = [1, 2, 3].map(
    (power) =>
      (hardware.expectedSpeed(power, classes) / probability) *
      devicesPerDimm *
      sum(rates.map((rate) => pow(rate * hours, power))),
  );
  return (cubes * pow(cv, 4) * (cv * cv + 3)) / pow(means + squares * cv * cv, 1.5) || undefined;
}

/** The faults of one kind in one device. `position` numbers the devices of a DIMM, rank by rank. */
export interface Process {
  dimm: number;
  position: number;
  kind: number;
}

/** How many of the first `count` processes are this one. */
export function repeatsAmong(processes: readonly Process[], count: number, { dimm, position, kind }: Process): number {
  let repeats = 0;
  for (let index = 0; index < count; index++) {
    const other = processes[index];
    if (other.dimm === dimm && other.position === position && other.kind === kind) repeats++;
  }
  return repeats;
}

/**
 * Draws a service life without visiting the quiet processes. One whose mean count is x and whose multiplier is M has a
 * fault with chance E[1 - exp(-xM)] = x E'[(1 - exp(-xM)) / xM], where E' is over the size-biased multiplier. So it
 * becomes a candidate with chance x, which allows skipping, and is then kept with the chance inside E'.
 */
export class SparseVariation {
  private readonly spread: number;
  /** For ordinary and for hot DIMMs: each kind's mean count per device, and the hazard of being a candidate. */
  private readonly speeds: { means: number[]; hazards: number[]; total: number }[];

  constructor(private readonly hardware: Hardware) {
    this.spread = logSpread(hardware.cv);
    this.speeds = [hardware.restSpeed, hardware.hotSpeed].map((speed) => {
      const means = hardware.rates.map((rate) => rate * speed * hardware.hours);
      const hazards = means.map((mean) => (mean < 1 ? -Math.log1p(-mean) : Infinity));
      return { means, hazards, total: hardware.devicesPerDimm * sum(hazards) };
    });
  }

  /** The history may hold `planted` faults already, one from each of the first of `processes`. */
  fill(history: History, random: Random, processes: readonly Process[] = [], planted = 0): void {
    const { params, devicesPerDimm } = this.hardware;
    for (let index = 0; index < planted; index++) {
      const process = processes[index];
      if (repeatsAmong(processes, index, process) === 0)
        this.addFurther(history, process, repeatsAmong(processes, planted, process), random);
    }
    let gap = random.exponential();
    for (let dimm = 0; dimm < params.dimms; dimm++) {
      const { means, hazards, total } = this.speeds[history.isHot(dimm) ? 1 : 0];
      if (gap >= total) {
        gap -= total;
        continue;
      }
      for (let kind = 0; kind < means.length; kind++) {
        let position = 0;
        for (; position < devicesPerDimm && gap < (devicesPerDimm - position) * hazards[kind]; position++) {
          position = Math.min(devicesPerDimm - 1, position + Math.floor(gap / hazards[kind]));
          const isDrawn = planted > 0 && repeatsAmong(processes, planted, { dimm, position, kind }) > 0;
          const count = isDrawn ? 0 : this.candidateFaults(means[kind], random);
          for (let index = 0; index < count; index++)
            history.add(this.hardware.hours * random.uniform(), dimm, kind, position, random);
          gap = random.exponential();
        }
        if (position < devicesPerDimm) gap -= (devicesPerDimm - position) * hazards[kind];
      }
    }
    history.sortByTime();
  }

  /** Each fault that a process is known to have had weights its multiplier by itself, which shifts a lognormal. */
  private addFurther(history: History, { dimm, position, kind }: Process, known: number, random: Random): void {
    const { spread, hardware } = this;
    const mean = this.speeds[history.isHot(dimm) ? 1 : 0].means[kind];
    const count = poisson(random, mean * Math.exp(spread * (random.normal() + (known - 0.5) * spread)));
    for (let index = 0; index < count; index++)
      history.add(hardware.hours * random.uniform(), dimm, kind, position, random);
  }

  private candidateFaults(mean: number, random: Random): number {
    const { spread } = this;
    if (mean >= 1) return poisson(random, mean * Math.exp(spread * (random.normal() - spread / 2)));
    const own = mean * Math.exp(spread * (random.normal() + spread / 2));
    // A uniform time stands for the first fault; the candidate is kept when none came before it.
    const first = random.uniform();
    return random.exponential() > own * first ? 1 + poisson(random, own * (1 - first)) : 0;
  }
}

/** Every multiplier drawn outright, for running to failure, where no process stays quiet. */
export class ProcessRates {
  /** Of the node last drawn. */
  largestMultiplier = 0;
  private readonly multipliers: Float64Array;
  private readonly cumulative: Float64Array;
  private readonly kinds: readonly number[];
  private readonly spread: number;

  constructor(private readonly hardware: Hardware) {
    this.kinds = hardware.kinds;
    this.cumulative = new Float64Array(hardware.params.dimms * hardware.devicesPerDimm * this.kinds.length);
    this.multipliers = new Float64Array(this.cumulative.length);
    this.spread = logSpread(hardware.cv);
  }

  /** Returns the node's faults per hour. */
  draw(history: History, random: Random): number {
    const { cumulative, kinds, spread, hardware } = this;
    const perDimm = hardware.devicesPerDimm * kinds.length;
    let total = (this.largestMultiplier = 0);
    for (let process = 0; process < cumulative.length; process++) {
      const multiplier = (this.multipliers[process] = Math.exp(spread * (random.normal() - spread / 2)));
      this.largestMultiplier = Math.max(this.largestMultiplier, multiplier);
      total += history.speedOf((process / perDimm) | 0) * hardware.rates[kinds[process % kinds.length]] * multiplier;
      cumulative[process] = total;
    }
    return total;
  }

  multiplierOf({ dimm, position, kind }: Process): number {
    const { kinds } = this;
    return this.multipliers[(dimm * this.hardware.devicesPerDimm + position) * kinds.length + kinds.indexOf(kind)];
  }

  addFault(history: History, time: number, random: Random): void {
    const { cumulative, kinds } = this;
    const { devicesPerDimm } = this.hardware;
    const process = lowerBound(cumulative, random.uniform() * cumulative[cumulative.length - 1]);
    const device = (process / kinds.length) | 0;
    history.add(time, (device / devicesPerDimm) | 0, kinds[process % kinds.length], device % devicesPerDimm, random);
  }
}
