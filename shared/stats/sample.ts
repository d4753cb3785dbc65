import { sum } from '../numerics/arrays.js';
import { square } from '../numerics/power.js';
import type { StratumPlan } from '../task.js';
import type { Group, Layout } from './layout.js';
import type { Tally } from './tally.js';

/** A spread this small beside the sums it comes from is rounding noise. */
const NOISE = 1e-12;

/** Columns of one group with their coefficients. */
export type Terms = readonly (readonly [column: number, coefficient: number])[];

/** One quantity's first two moments in one stratum. */
export interface StratumMoments {
  readonly stratum: StratumPlan;
  /** The stratum's position in the plan. */
  readonly index: number;
  readonly trials: number;
  readonly mean: number;
  /** Of one trial. */
  readonly variance: number;
}

export interface Moments {
  readonly value: number;
  /** Of `value`. */
  readonly variance: number;
  /** Welch and Satterthwaite's degrees of freedom. */
  readonly degrees: number;
  readonly parts: readonly StratumMoments[];
}

/** The trials of one point so far, stratum by stratum. */
export class Sample {
  readonly trials: readonly number[];
  private readonly cells: readonly Float64Array[];

  constructor(
    readonly layout: Layout,
    readonly tallies: readonly Tally[],
  ) {
    this.trials = tallies.map((tally) => tally.trials);
    this.cells = tallies.map((tally) => tally.rounded());
  }

  get totalTrials(): number {
    return sum(this.trials);
  }

  /** The stratified mean of a linear combination of columns. */
  combine(group: Group, terms: Terms): Moments {
    return this.moments((cells) => {
      const products = terms.flatMap(([first, a]) =>
        terms.map(([second, b]) => a * b * cells[group.productCell(first, second)]),
      );
      const total = sum(terms.map(([column, coefficient]) => coefficient * cells[group.sumCell(column)]));
      return { total, squares: sum(products), gross: sum(products.map(Math.abs)) };
    });
  }

  /** The stratified mean of whatever `read` finds in a stratum's cells. `gross` is the size of what was cancelled. */
  moments(read: (cells: Float64Array) => { total: number; squares: number; gross?: number }): Moments {
    const parts = this.layout.plan.strata.map((stratum, index): StratumMoments => {
      const trials = this.trials[index];
      const { total, squares, gross = squares } = read(this.cells[index]);
      const mean = trials > 0 ? total / trials : 0;
      const spread = squares - total * mean;
      return {
        stratum,
        index,
        trials,
        mean,
        variance: trials > 1 && spread > NOISE * gross ? spread / (trials - 1) : 0,
      };
    });
    const varying = parts.filter((part) => part.variance > 0);
    const shares = varying.map((part) => (square(part.stratum.weight) * part.variance) / part.trials);
    const variance = sum(shares);
    const inverseDegrees = sum(varying.map((part, index) => square(shares[index] / variance) / (part.trials - 1)));
    const value = sum(parts.map((part) => part.stratum.weight * part.mean));
    return { value, variance, degrees: variance > 0 ? 1 / inverseDegrees : Infinity, parts };
  }

  /** The number of trials in which a column was not 0. */
  events(group: Group, column: number): number {
    return sum(this.cells.map((cells) => cells[group.eventCell(column)]));
  }

  /** One column in one stratum. */
  sums(group: Group, column: number, stratum: number): { events: number; total: number; squares: number } {
    const cells = this.cells[stratum];
    const squares = cells[group.productCell(column, column)];
    return { events: cells[group.eventCell(column)], total: cells[group.sumCell(column)], squares };
  }

  /** False for a run that release 1 planned: see `SamplingPlan.statisticsVersion`. */
  get hasCurrentStatistics(): boolean {
    return this.layout.plan.statisticsVersion !== undefined;
  }

  /** How the trials were drawn, as a result names it. */
  get method(): string {
    const { strata, conditionedOn } = this.layout.plan;
    if (strata.length > 1) return 'stratified';
    if (strata[0].maxTrialWeight !== undefined) return 'importance';
    return strata[0].weight < 1 || conditionedOn ? 'conditioned' : 'plain';
  }
}
