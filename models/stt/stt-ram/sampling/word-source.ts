/** Draws the cells of a word to which anything happens in an interval. */
import { lowerBound, range, sum } from '../../../../shared/numerics/arrays.js';
import { binomialAtLeast, binomialMass } from '../../../../shared/numerics/discrete.js';
import { once } from '../../../../shared/once.js';
import { WeightedChoice } from '../../../../shared/random/distributions.js';
import type { Random } from '../../../../shared/random/random.js';
import { factorAt, hasVariation } from '../population.js';
import type { Protection } from '../protection.js';
import type { Schedule } from '../schedule.js';
import { Interval, type CellLaw, type Teller } from './interval.js';

/**
 * Cells are independent, so the number that are active is binomial, and each is drawn from the cells in proportion to
 * their chance of being active. A failure takes one more than the code corrects, whatever the restore policy, so
 * `isConditioned` draws at least so many.
 */
export class WordSource {
  /** The chance of the condition under which words are drawn. */
  readonly weight: number;
  /** About how many steps an interval stops at. */
  readonly meanEvents: number;
  private readonly interval: Interval;
  private readonly least: number;
  private readonly activeShare: number;
  private readonly byCell: boolean;
  private readonly tables = once(() => ({
    entries: new WeightedChoice(this.survey().activities),
    counts: this.countLaw(),
  }));
  /** Identical cells draw the same entry again and again. */
  private latest: { entry: number; law: CellLaw } | undefined;

  constructor(
    private readonly protection: Protection,
    private readonly schedule: Schedule,
    isConditioned: boolean,
  ) {
    const { length, corrects, params } = protection;
    this.interval = new Interval(protection, schedule);
    this.least = isConditioned ? corrects + 1 : 0;
    this.byCell = !isConditioned && hasVariation(params);
    const { activities, events } = this.survey();
    this.activeShare = Math.min(1, sum(activities));
    this.weight = binomialAtLeast(this.least, length, this.activeShare);
    this.meanEvents = 2 + length * events + (events > 0 ? (this.least * events) / this.activeShare : 0);
  }

  /** The interval that it returns holds the outcome until the next call. */
  play(random: Random, dieFactor: number, tell?: Teller): Interval {
    this.interval.start();
    if (this.byCell) this.drawEveryCell(random, dieFactor);
    else if (this.weight > 0) this.drawActiveCells(random);
    this.interval.play(random, tell);
    return this.interval;
  }

  private drawActiveCells(random: Random): void {
    const { interval } = this;
    const { entries, counts } = this.tables();
    const count = this.least + Math.min(counts.length - 1, lowerBound(counts, random.uniform()));
    for (let drawn = 0; drawn < count;) {
      const position = random.below(this.protection.length);
      if (interval.has(position)) continue;
      drawn++;
      const law = this.lawOf(entries.draw(random));
      interval.addCell(position, law, -Math.log1p(-random.uniform() * law.activity), random);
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
    cells.forEach(({ rates, first }, position) =>
      this.interval.addCell(position, this.interval.lawOf(rates), first, random),
    );
  }

  /** Each type of cell is listed twice: vulnerable to reads, then not. */
  private lawOf(entry: number): CellLaw {
    if (this.latest?.entry === entry) return this.latest.law;
    const { stability, current } = this.protection.device.types()[entry >> 1];
    const rates = this.protection.ratesOf(stability, current);
    this.latest = { entry, law: this.interval.lawOf(entry & 1 ? { ...rates, disturb: 0 } : rates) };
    return this.latest.law;
  }

  private survey(): { activities: number[]; events: number } {
    const { protection, schedule } = this;
    const { params, device, corrects, scheme } = protection;
    const types = device.types();
    const restores = scheme.restore.kind === 'added' || schedule.nextRestore(0, corrects) < schedule.steps;
    let events = 0;
    const activities = range(2 * types.length).map((entry) => {
      const weight = types[entry >> 1].weight * (entry & 1 ? 1 - params.onesFraction : params.onesFraction);
      if (weight === 0) return 0;
      const { hazards, stuck, activity } = this.lawOf(entry);
      const [stored, misreads] = [sum(hazards.slice(0, -1)), hazards[hazards.length - 1]];
      const mendings = stored / Math.max(1 / schedule.steps, 1 - stuck);
      events += weight * (misreads + (restores ? Math.min(schedule.steps, mendings) : -Math.expm1(-stored)));
      return weight * activity;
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
