/** Metrics, storage and cost alike are a constant plus a weighted sum of metrics. */
import { COST, STORAGE } from '../../shared/campaign/questions/criteria.js';
import { objectivesOf, type Choose, type Objective } from '../../shared/campaign/questions/schema.js';
import type { Metric } from '../../shared/model.js';
import type { Reading } from '../probe.js';

/** Two exact values this close differ by rounding alone. */
export const ROUNDING = 1e-12;

export interface Requirement {
  readonly name: string;
  /** 1 for atMost, -1 for atLeast: it is met where `sign * (value - limit)` is not above 0. */
  readonly sign: 1 | -1;
  readonly limit: number;
}

export interface Formula {
  readonly constant: number;
  readonly terms: readonly (readonly [metric: string, weight: number])[];
}

export class Criteria {
  readonly requirements: readonly Requirement[];
  readonly objectives: readonly Objective[];
  /** Everything that is required or optimised, and the cost. */
  readonly names: readonly string[];
  private readonly unitPrices: readonly (readonly [key: string, price: number])[];

  /** `fixedCosts` has one entry for each scheme, and is absent when nothing has a price. */
  constructor(
    choose: Choose,
    private readonly metrics: Readonly<Record<string, Metric>>,
    readonly fixedCosts?: readonly number[],
  ) {
    this.requirements = Object.entries(choose.require ?? {}).flatMap(([name, { atMost, atLeast }]): Requirement[] => [
      ...(atMost === undefined ? [] : [{ name, sign: 1 as const, limit: atMost }]),
      ...(atLeast === undefined ? [] : [{ name, sign: -1 as const, limit: atLeast }]),
    ]);
    this.objectives = objectivesOf(choose);
    this.unitPrices = Object.entries(choose.prices ?? {}).flatMap(([key, price]) =>
      typeof price === 'number' && price !== 0 ? [[key, price] as const] : [],
    );
    const named = [...this.requirements, ...this.objectives].map(({ name }) => name);
    this.names = [...new Set([...named, ...(fixedCosts ? [COST] : [])])];
  }

  unitOf(name: string): Pick<Metric, 'unit'> {
    return this.metrics[name] ?? { unit: '' };
  }

  /** A scheme's cost where it follows from its settings alone, and so is known before it is run. */
  knownCostOf(position: number): number | undefined {
    const isMeasured = this.unitPrices.some(([key]) => key === STORAGE || key in this.metrics);
    return isMeasured ? undefined : this.fixedCosts?.[position];
  }

  /** Undefined when the scheme has no such value. What has a price but does not apply to it costs nothing. */
  formulaOf(name: string, position: number, { measurement, scheme }: Reading): Formula | undefined {
    const applies = (metric: string): boolean =>
      metric in this.metrics && measurement.contender(scheme, metric) !== undefined;
    const storage = measurement.storageOverhead(scheme);
    if (name === COST && this.fixedCosts) {
      const prices = this.unitPrices;
      const [, storagePrice = 0] = prices.find(([key]) => key === STORAGE) ?? [];
      if (storagePrice !== 0 && storage === null) return undefined;
      const constant = this.fixedCosts[position] + storagePrice * (storage ?? 0);
      return { constant, terms: prices.filter(([key]) => key !== STORAGE && applies(key)) };
    }
    if (applies(name)) return { constant: 0, terms: [[name, 1]] };
    return name === STORAGE && storage !== null ? { constant: storage, terms: [] } : undefined;
  }
}

export function meets({ sign, limit }: Requirement, value: number): boolean {
  return sign * (value - limit) <= ROUNDING * Math.abs(limit);
}
