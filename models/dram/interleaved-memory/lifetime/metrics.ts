import { HOURS_PER_YEAR } from '../../../../shared/campaign/quantities.js';
import { higherIsBetter, lowerIsBetter, neitherIsBetter } from '../../../../shared/declare.js';
import type { Metric } from '../../../../shared/model.js';
import { range } from '../../../../shared/numerics/arrays.js';
import type { Params } from '../schema.js';

const TIME_STEPS = 20;

export const LIFE_METRICS = {
  mttfHours: higherIsBetter('mean time to failure', 'hours'),
  failureProbability: lowerIsBetter('chance of failing within the mission', 'probability'),
  reliability: higherIsBetter('chance of lasting the mission', 'probability'),
  uptimeHours: higherIsBetter('time in service within the mission', 'hours'),
  workHours: higherIsBetter('work done in a life, in hours at full speed', 'hours'),
  missionWorkHours: higherIsBetter('work done within the mission, in hours at full speed', 'hours'),
  faultsAbsorbed: neitherIsBetter('faults repaired or degraded around in a life', 'events'),
  spareUnitsUsed: neitherIsBetter('faults that took a spare unit or row in a life', 'events'),
  spareBanksUsed: neitherIsBetter('faults that took a spare bank in a life', 'events'),
} satisfies Record<string, Metric>;

const axis = { label: 'age', unit: 'years' };

/** The last two count a memory that has failed as 0. */
export const CURVES = [
  { name: 'survival', label: 'memories still in service', unit: 'probability', axis },
  { name: 'healthyBanks', label: 'mean healthy banks in service', unit: 'banks', axis },
  { name: 'capacity', label: 'mean capacity in use, over that when new', unit: 'ratio', axis },
] as const;

export function curveYears({ years }: Params): number[] {
  return range(TIME_STEPS).map((step) => ((step + 1) * years) / TIME_STEPS);
}

/** Ages are kept in characteristic lives of a unit. */
export function hoursPerLife({ unitFit }: Params): number {
  return 1e9 / unitFit;
}

export function livesIn(years: number, params: Params): number {
  return (years * HOURS_PER_YEAR) / hoursPerLife(params);
}
