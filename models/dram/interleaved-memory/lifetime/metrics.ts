import { HOURS_PER_YEAR } from '../../../../shared/campaign/quantities.js';
import type { Metric } from '../../../../shared/model.js';
import { range } from '../../../../shared/numerics/arrays.js';
import type { Params } from '../schema.js';

const TIME_STEPS = 20;

export const LIFE_METRICS = {
  mttfHours: { label: 'mean time to failure', unit: 'hours', better: 'higher' },
  failureProbability: { label: 'chance of failing within the mission', unit: 'probability', better: 'lower' },
  reliability: { label: 'chance of lasting the mission', unit: 'probability', better: 'higher' },
  uptimeHours: { label: 'time in service within the mission', unit: 'hours', better: 'higher' },
  workHours: { label: 'work done in a life, in hours at full speed', unit: 'hours', better: 'higher' },
  missionWorkHours: { label: 'work done within the mission, in hours at full speed', unit: 'hours', better: 'higher' },
  faultsAbsorbed: { label: 'faults repaired or degraded around in a life', unit: 'events', better: 'neither' },
  spareUnitsUsed: { label: 'faults that took a spare unit or row in a life', unit: 'events', better: 'neither' },
  spareBanksUsed: { label: 'faults that took a spare bank in a life', unit: 'events', better: 'neither' },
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
