/**
 * Draws whole words, favouring those that decide an array's life. Such a word has one more weak cell than the code
 * corrects; how weak depends on the array and the time, so several tilts take turns and a word is weighted against all.
 */
import { range, sum } from '../../../../shared/numerics/arrays.js';
import { pow } from '../../../../shared/numerics/power.js';
import { WeightedChoice } from '../../../../shared/random/distributions.js';
import type { Random } from '../../../../shared/random/random.js';
import type { CellRates } from '../population.js';
import type { Protection } from '../protection.js';
import { DISTURBS, SECONDS } from '../schedule.js';
import type { RunPlan } from './runs.js';

/** A cell is favoured by its chance of an error within (a run's steps to the first power), to the second power. */
const TILTS = [
  [1, 0],
  [1, 0.12],
  [1, 0.22],
  [1, 0.35],
  [1, 0.5],
  [1, 0.7],
  [1, 1],
  [0.5, 0.7],
  [0, 0.5],
  [0, 1],
];
export const TILT_COUNT = TILTS.length;

export class WeakWords {
  /** For each tilt, how much likelier it makes each type of cell. */
  private readonly gains: Float64Array[];
  private readonly choices: WeightedChoice[];
  private readonly weakCells: number;
  private readonly means: Float64Array;

  constructor(
    private readonly protection: Protection,
    { schedule, length, standing, isConditional }: RunPlan,
    rates: readonly CellRates[],
  ) {
    const { params, device, corrects, senseError } = protection;
    const types = device.types();
    this.weakCells = Math.min(protection.length, corrects + 1 - standing);
    this.means = new Float64Array(this.weakCells + 1);
    // Write errors have one chance to meet, and the others one in every run.
    const ofWrite = pow(length / schedule.steps, 1 / this.weakCells);
    this.gains = TILTS.map(([reach, power]) => {
      const steps = Math.ceil(pow(length, reach));
      const [disturbs, seconds] = [schedule.total(DISTURBS, steps), schedule.total(SECONDS, steps)];
      const favours = Float64Array.from(rates, ({ disturb, idle, pulseFailure }) => {
        const stuck = protection.stuckChance(pulseFailure);
        const reads = disturbs - (isConditional ? 0 : 1 - stuck);
        const flips = -Math.expm1(-disturb * reads * params.onesFraction - idle * seconds);
        return pow(flips + senseError + ofWrite * params.toggleFraction * stuck + 1e-200, power);
      });
      const mean = sum(types.map(({ weight }, type) => weight * favours[type]));
      return favours.map((favour) => favour / mean);
    });
    this.choices = this.gains.map((gains) => new WeightedChoice(types.map(({ weight }, type) => weight * gains[type])));
  }

  /** The types of a word's cells, and its likelihood ratio when all tilts are used equally. */
  draw(random: Random, turn: number): { word: number[]; weight: number } {
    const { choices, weakCells } = this;
    const word = range(this.protection.length).map((cell) =>
      choices[cell < weakCells ? turn % TILT_COUNT : 0].draw(random),
    );
    return { word, weight: TILT_COUNT / sum(this.gains.map((gains) => this.meanProduct(word, gains))) };
  }

  /** Over all the ways to choose which cells were the tilted ones. */
  private meanProduct(word: readonly number[], gains: Float64Array): number {
    const { means, weakCells } = this;
    means.fill(0)[0] = 1;
    for (let seen = 1; seen <= word.length; seen++) {
      const [gain, share] = [gains[word[seen - 1]], 1 / seen];
      for (let chosen = Math.min(seen, weakCells); chosen > 0; chosen--) {
        means[chosen] += chosen * share * (gain * means[chosen - 1] - means[chosen]);
      }
    }
    // An overflow belongs to a word so rare that it has no weight.
    return Number.isNaN(means[weakCells]) ? Infinity : means[weakCells];
  }
}
