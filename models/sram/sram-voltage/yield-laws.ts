/** Closed forms at one cell failure probability. */
import { range, sum } from '../../../shared/numerics/arrays.js';
import { addCapped, binomialAtLeast, binomialAtMost, binomialMass } from '../../../shared/numerics/discrete.js';
import { logAtMost, type CacheDesign } from './design.js';
import { lineLaws } from './lines/laws.js';

/** The convolution for spares under disabling is quadratic in them. */
const MOST_CONVOLVED_SPARES = 64;

/** The log of the yield, as a function of the cell failure probability. */
export type YieldLaw = (cellFailure: number) => number;

/**
 * One law where it is exact, none where there is no formula, or a lower and an upper bound. Each condition only gets
 * harder to meet as faults are added, so by Harris's inequality all hold at least as often as if they were independent.
 */
export function yieldLaws(design: CacheDesign): YieldLaw[] {
  const { division, spareUnits, units, mostLostUnits, lines } = design;
  if (lines) return lineLaws(design, lines);
  const conditions: YieldLaw[] = [];
  if (division.neededUnits > 0) {
    if (division.neededUnits < division.unitsPerSet && spareUnits > MOST_CONVOLVED_SPARES) return [];
    conditions.push((cellFailure) => logSetsWork(design, unitFailure(design, cellFailure)));
  }
  if (design.needsTag) conditions.push((cellFailure) => design.logTagsLeft(cellFailure));
  if (mostLostUnits < Infinity) {
    const sharesTags = !design.hasWays && design.params.tagBits > 0;
    if (spareUnits > 0 || sharesTags) return [];
    conditions.push((cellFailure) => logAtMost(mostLostUnits, units, unitFailure(design, cellFailure)));
  }
  const logs = (cellFailure: number): number[] => conditions.map((condition) => condition(cellFailure));
  const independent: YieldLaw = (cellFailure) => sum(logs(cellFailure));
  return conditions.length < 2 ? [independent] : [independent, (cellFailure) => Math.min(...logs(cellFailure))];
}

export function unitFailure(design: CacheDesign, cellFailure: number): number {
  return -Math.expm1(design.logUsable(cellFailure));
}

export function meanCapacity(design: CacheDesign, cellFailure: number): number {
  const { division, spareUnits, units, banks } = design;
  if (!division.switchesOff) return division.fullCapacity;
  const usable = Math.exp(design.logUsable(cellFailure));
  if (spareUnits === 0) return division.fullCapacity * usable;
  // The mean of min(usable units and spares, places for them), with E[X; X <= k] = n p P(Binomial(n - 1, p) < k).
  const places = units / banks;
  const all = places + spareUnits;
  const kept =
    all * usable * binomialAtMost(places - 1, all - 1, usable) + places * binomialAtLeast(places + 1, all, usable);
  return (division.fullCapacity * kept) / places;
}

function logSetsWork({ division, spareUnits, banks, units, params }: CacheDesign, failure: number): number {
  const { unitsPerSet, neededUnits } = division;
  const slack = unitsPerSet - neededUnits;
  if (spareUnits === 0) return params.sets * logAtMost(slack, unitsPerSet, failure);
  if (slack === 0) return banks * logAtMost(spareUnits, units / banks + spareUnits, failure);
  // A bank works if its sets' shortfalls and its bad spares add up to no more than its spares.
  const counts = range(spareUnits + 1);
  let shortfall = [
    ...counts.map((count) => (count > 0 ? binomialMass : binomialAtMost)(slack + count, unitsPerSet, failure)),
    binomialAtLeast(slack + spareUnits + 1, unitsPerSet, failure),
  ];
  let demand = [...counts.map((count) => binomialMass(count, spareUnits, failure)), 0];
  for (let sets = params.sets / banks; sets > 0; sets >>= 1) {
    if (sets & 1) demand = addCapped(demand, shortfall);
    shortfall = addCapped(shortfall, shortfall);
  }
  const excess = demand[spareUnits + 1];
  return banks * (excess < 0.5 ? Math.log1p(-excess) : Math.log(sum(demand.slice(0, -1))));
}
