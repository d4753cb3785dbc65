/**
 * Importance sampling of whole words. Those that decide an array's life have one more weak cell than the code corrects.
 * How weak depends on the array and the time, so several proposal distributions take turns, and a word is weighted
 * against their mixture.
 */
import { range, sum } from '../../../../shared/numerics/arrays.js';
import { pow } from '../../../../shared/numerics/power.js';
import { WeightedChoice } from '../../../../shared/random/distributions.js';
import type { Random } from '../../../../shared/random/random.js';
import type { CellRates } from '../population.js';
import type { Protection } from '../protection.js';
import type { RunPlan } from './runs.js';

/** [span, power]: a cell is proposed in proportion to p^power, where p is its chance of an error in n^span of a run's n steps. */
const PROPOSALS = [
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
export const PROPOSAL_COUNT = PROPOSALS.length;

export class WeakWords {
  /** For each proposal, how much likelier it makes each type of cell. */
  private readonly ratios: Float64Array[];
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
    this.ratios = PROPOSALS.map(([span, power]) => {
      const steps = Math.ceil(pow(length, span));
      const [disturbs, seconds] = [schedule.disturbs.total(steps), schedule.seconds.total(steps)];
      const favours = Float64Array.from(rates, ({ disturb, idle, pulseFailure }) => {
        const stuck = protection.stuckChance(pulseFailure);
        const reads = disturbs - (isConditional ? 0 : 1 - stuck);
        const flips = -Math.expm1(-disturb * reads * params.onesFraction - idle * seconds);
        return pow(flips + senseError + ofWrite * params.toggleFraction * stuck + 1e-200, power);
      });
      const mean = sum(types.map(({ weight }, type) => weight * favours[type]));
      return favours.map((favour) => favour / mean);
    });
    this.choices = this.ratios.map(
      (ratios) => new WeightedChoice(types.map(({ weight }, type) => weight * ratios[type])),
    );
  }

  /** The types of a word's cells, and its likelihood ratio when all proposals are used equally. */
  draw(random: Random, turn: number): { word: number[]; weight: number } {
    const { choices, weakCells } = this;
    const word = range(this.protection.length).map((cell) =>
      choices[cell < weakCells ? turn % PROPOSAL_COUNT : 0].draw(random),
    );
    return { word, weight: PROPOSAL_COUNT / sum(this.ratios.map((ratios) => this.meanProduct(word, ratios))) };
  }

  /** Over all the ways to choose which cells came from the proposal. */
  private meanProduct(word: readonly number[], ratios: Float64Array): number {
    const { means, weakCells } = this;
    means.fill(0)[0] = 1;
    for (let seen = 1; seen <= word.length; seen++) {
      const [ratio, share] = [ratios[word[seen - 1]], 1 / seen];
      for (let chosen = Math.min(seen, weakCells); chosen > 0; chosen--) {
        means[chosen] += chosen * share * (ratio * means[chosen - 1] - means[chosen]);
      }
    }
    // An overflow belongs to a word so rare that it has no weight.
    return Number.isNaN(means[weakCells]) ? Infinity : means[weakCells];
  }
}
