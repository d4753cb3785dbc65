/** Draws the cells of a word to which anything happens in an interval. */
import { lowerBound, range, sum } from '../../../../shared/numerics/arrays.js';
import { binomialAtLeast, binomialMass } from '../../../../shared/numerics/discrete.js';
import { once } from '../../../../shared/once.js';
import { WeightedChoice } from '../../../../shared/random/distributions.js';
import type { Random } from '../../../../shared/random/random.js';
import { factorAt, type CellRates } from '../population.js';
import type { Protection } from '../protection.js';
import type { Schedule } from '../schedule.js';
import { Interval, type Outcome } from './interval.js';

export type Teller = Parameters<Interval['play']>[1];

/**
 * Cells are independent, so the number that are active is binomial, and each is drawn from the cells in proportion to
 * their chance of being active. A failure takes one more than the code corrects; `onlyDangerous` draws at least so many.
 */
export class WordSource {
  /** The chance of the condition under which words are drawn. */
  readonly weight: number;
  /** The mean number of steps that an interval stops at. */
  readonly meanEvents: number;
  private readonly interval: Interval;
  private readonly least: number;
  private readonly activeShare: number;
  private readonly byCell: boolean;
  private readonly choice = once(() => new WeightedChoice(this.survey().activities));
  private readonly counts = once(() => this.countLaw());
  private readonly taken = new Set<number>();

  constructor(
    private readonly protection: Protection,
    private readonly schedule: Schedule,
    onlyDangerous: boolean,
  ) {
    const { length, corrects, params } = protection;
    this.interval = new Interval(protection, schedule);
    this.least = onlyDangerous ? corrects + 1 : 0;
    this.byCell = !onlyDangerous && Object.values(params.variation).some((sigma) => sigma > 0);
    const { activities, events } = this.survey();
    this.activeShare = Math.min(1, sum(activities));
    this.weight = binomialAtLeast(this.least, length, this.activeShare);
    this.meanEvents = length * events + (events > 0 ? (this.least * events) / this.activeShare : 0);
  }

  play(random: Random, dieFactor: number, tell?: Teller): Outcome {
    this.interval.start();
    if (this.byCell) this.drawEveryCell(random, dieFactor);
    else if (this.weight > 0) this.drawActiveCells(random);
    return this.interval.play(random, tell);
  }

  private drawActiveCells(random: Random): void {
    const { interval, taken } = this;
    const count = this.least + Math.min(this.counts().length - 1, lowerBound(this.counts(), random.uniform()));
    if (count > 0) taken.clear();
    for (let drawn = 0; drawn < count;) {
      const position = random.below(this.protection.length);
      if (taken.has(position)) continue;
      taken.add(position);
      drawn++;
      const rates = this.ratesOf(this.choice().draw(random));
      const first = -Math.log1p(random.uniform() * Math.expm1(-sum(interval.hazardsOf(rates))));
      interval.addCell(position, rates, first, random);
    }
  }

  /** Uses no quadrature, so plain sampling is a check on it. A shorter code has the first cells of a longer one. */
  private drawEveryCell(random: Random, dieFactor: number): void {
    const { length, params, ratesOf } = this.protection;
    const { stabilitySigma, currentSigma } = params.variation;
    const cells = range(length).map(() => {
      const rates = ratesOf(
        dieFactor * factorAt(stabilitySigma, random.normal()),
        factorAt(currentSigma, random.normal()),
      );
      return {
        rates: random.uniform() < params.onesFraction ? rates : { ...rates, disturb: 0 },
        first: random.exponential(),
      };
    });
    cells.forEach(({ rates, first }, position) => this.interval.addCell(position, rates, first, random));
  }

  /** Each type of cell is listed twice: vulnerable to reads, then not. */
  private ratesOf(entry: number): CellRates {
    const { stability, current } = this.protection.device.types()[entry >> 1];
    const rates = this.protection.ratesOf(stability, current);
    return entry & 1 ? { ...rates, disturb: 0 } : rates;
  }

  private survey(): { activities: number[]; events: number } {
    const { protection, schedule } = this;
    const { params, device, corrects } = protection;
    const types = device.types();
    const restores = schedule.nextRestore(0, corrects) < schedule.steps;
    let events = 0;
    const activities = range(2 * types.length).map((entry) => {
      const weight = types[entry >> 1].weight * (entry & 1 ? 1 - params.onesFraction : params.onesFraction);
      if (weight === 0) return 0;
      const rates = this.ratesOf(entry);
      const hazards = this.interval.hazardsOf(rates);
      const [stored, misreads] = [sum(hazards.slice(0, -1)), hazards[hazards.length - 1]];
      const mendings = stored / Math.max(1 / schedule.steps, 1 - protection.stuckChance(rates.pulseFailure));
      events += weight * (misreads + (restores ? Math.min(schedule.steps, mendings) : -Math.expm1(-stored)));
      return weight * -Math.expm1(-stored - misreads);
    });
    return { activities, events };
  }

  /** The running chances of `least`, `least` + 1... active cells. */
  private countLaw(): number[] {
    const { length } = this.protection;
    const running: number[] = [];
    for (let count = this.least, total = 0; count <= length && total < 1 - 1e-14; count++) {
      running.push((total += binomialMass(count, length, this.activeShare) / this.weight));
    }
    return running;
  }
}
