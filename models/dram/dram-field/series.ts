/** The curves and the breakdown that come with the metrics. */
import { HOURS_PER_YEAR } from '../../../shared/campaign/quantities.js';
import type { Series } from '../../../shared/model.js';
import { range } from '../../../shared/numerics/arrays.js';
import { pow } from '../../../shared/numerics/power.js';
import type { Hardware } from '../../parts/dram/hardware.js';
import { LINE_BYTES } from '../../parts/dram/repair/repair.js';
import { causesOf } from './causes.js';
import { isFailure } from './metrics.js';
import type { FieldProtection } from './protection.js';
import { usesCache } from './repair/repairs.js';
import type { Params } from './schema.js';

export const TIME_STEPS = 24;
/** From one line to 8 MiB, two steps to a doubling. */
export const CAPS_KIB = range(17)
  .flatMap((power) => (power === 0 ? [1, 2] : [3 * pow(2, power - 1), pow(2, power + 1)]))
  .map((lines) => (lines * LINE_BYTES) / 1024);

export function timeStepAt(time: number, lifeHours: number): number {
  return Math.min(TIME_STEPS - 1, ((TIME_STEPS * time) / lifeHours) | 0);
}

export type SeriesName = 'firstUe' | 'ueByMode' | 'coverageByCap';
type NamedSeries = Series & { readonly name: SeriesName };

export function seriesOf(
  hardware: Hardware<Params>,
  protections: readonly FieldProtection[],
  wanted: readonly string[],
): NamedSeries[] {
  const failures = wanted.some((observable) => isFailure(observable) || observable === 'lifetime');
  const locking = range(protections.length).filter((index) => usesCache(protections[index].scheme.repair));
  return [
    ...(failures ? failureSeries(hardware) : []),
    ...(wanted.includes('covered') && locking.length > 0 ? [capSeries(locking)] : []),
  ];
}

function failureSeries(hardware: Hardware<Params>): NamedSeries[] {
  const { hours } = hardware;
  const years = range(TIME_STEPS).map((step) => ((step + 1) * hours) / TIME_STEPS / HOURS_PER_YEAR);
  const label = 'nodes that have had an uncorrectable error';
  return [
    {
      kind: 'cumulative',
      name: 'firstUe',
      event: 'anyUe',
      label,
      unit: 'probability',
      axis: { label: 'age', unit: 'years' },
      x: years,
    },
    {
      kind: 'breakdown',
      name: 'ueByMode',
      label: 'uncorrectable errors per node, by fault modes',
      unit: 'events',
      categories: causesOf(hardware).names,
    },
  ];
}

function capSeries(schemes: number[]): NamedSeries {
  const axis = { label: 'cap on locked cache', unit: 'KiB' };
  const label = 'share of faulty nodes repaired in full';
  return {
    kind: 'cumulative',
    name: 'coverageByCap',
    label,
    unit: 'probability',
    axis,
    x: CAPS_KIB,
    over: 'faulty',
    schemes,
  };
}
