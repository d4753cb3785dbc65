import { higherIsBetter, lowerIsBetter } from '../../../shared/declare.js';
import { positionsOf, type Axis, type Metric } from '../../../shared/model.js';
import { range } from '../../../shared/numerics/arrays.js';
import { pow } from '../../../shared/numerics/power.js';
import { CELL_VOLTAGE_MV } from '../../parts/sram/cells.js';
import type { CacheDesign } from './design.js';

export const METRICS = {
  dieVminMv: lowerIsBetter("mean of a die's lowest working voltage", 'mV'),
  dieVminMedianMv: lowerIsBetter("median of a die's lowest working voltage", 'mV'),
  vminAtYieldMv: lowerIsBetter('lowest voltage that reaches the yield target', 'mV'),
  cellFailureAtYield: higherIsBetter('cell failure rate at the yield target', 'probability'),
  yield: higherIsBetter('share of dies that work', 'probability'),
  yieldLoss: lowerIsBetter('share of dies that do not work', 'probability'),
  capacity: higherIsBetter('usable share of the cache', 'share'),
  capacityPerArea: higherIsBetter('usable capacity over cell area and storage overhead', 'ratio'),
  goodWays: higherIsBetter('usable ways per set, before spares', 'ways'),
  deadSets: lowerIsBetter('share of sets with no usable way, before spares', 'share'),
} satisfies Record<string, Metric>;

export type MetricName = keyof typeof METRICS;

export const OBSERVABLES = ['works', 'fails', 'vmin', 'capacity', 'capacityPerArea', 'goodWays', 'deadSets'] as const;
export const Observable = positionsOf(OBSERVABLES);

export const VMIN_METRICS: readonly string[] = ['dieVminMv', 'dieVminMedianMv', 'vminAtYieldMv', 'cellFailureAtYield'];
const WAY_METRICS: readonly string[] = ['goodWays', 'deadSets'];

export const VOLTAGE_AXIS: Axis = { label: 'supply voltage', unit: 'mV' };

const MOST_GRID_STEPS = 250;
/** At this hazard the cell failure probability rounds to 1. */
export const CERTAIN_HAZARD = 40;

export function applies(design: CacheDesign, metric: string): boolean {
  if (design.added && metric === 'cellFailureAtYield') return false;
  if (VMIN_METRICS.includes(metric)) return design.canFail;
  return design.hasWays || !WAY_METRICS.includes(metric);
}

/** Whether a die must be followed to the supply voltage even if it has long stopped working. */
export function needsCensus(design: CacheDesign, metrics: readonly string[]): boolean {
  return metrics.some((metric) =>
    metric.startsWith('capacity') ? design.division.switchesOff : design.hasWays && WAY_METRICS.includes(metric),
  );
}

export function supplyVoltage({ params }: CacheDesign): number {
  return params.voltageMv ?? CELL_VOLTAGE_MV;
}

/** The cell failure probability of a die with this shift, where yield and capacity are taken. */
export function operatingFailure(design: CacheDesign, shiftMv: number): number {
  return design.params.cellFailure ?? design.cell.curve.failureAt(supplyVoltage(design) - shiftMv);
}

/** The same as a hazard, -ln(1 - p), which is the scale on which faults are drawn. */
export function supplyHazard(design: CacheDesign, shiftMv: number): number {
  return Math.min(CERTAIN_HAZARD, -Math.log1p(-operatingFailure(design, shiftMv)));
}

/** Round voltages, from where a tenth of the cells fail to where hardly any die has a fault. */
export function voltageGrid(designs: readonly CacheDesign[]): number[] {
  const { sets, ways, entryBits, dieSigmaMv } = designs[0].params;
  const voltagesAt = (failure: number): number[] => designs.map(({ cell }) => cell.curve.voltageAt(failure));
  const low = Math.min(...voltagesAt(0.1)) - 3 * dieSigmaMv;
  const high = Math.max(...voltagesAt(1e-4 / (sets * ways * entryBits))) + 3 * dieSigmaMv;
  const least = (high - low) / MOST_GRID_STEPS;
  const decade = pow(10, Math.floor(Math.log10(least)));
  const step = decade * ([1, 2, 5].find((multiple) => multiple * decade >= least) ?? 10);
  const first = 2 * Math.floor(low / (2 * step));
  return range(Math.ceil(high / step) - first + 1).map((index) => Number(((first + index) * step).toPrecision(12)));
}
