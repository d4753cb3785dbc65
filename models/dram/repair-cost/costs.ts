/** From the lines that are locked to the metrics. */
import { lowerIsBetter } from '../../../shared/declare.js';
import { LINE_BYTES } from '../../parts/cache/geometry.js';
import type { Profile } from './profile.js';
import type { Params } from './schema.js';

export const COST_METRICS = {
  extraMisses: lowerIsBetter('misses that locking adds', 'events'),
  extraWritebacks: lowerIsBetter('write-backs that locking adds', 'events'),
  extraEnergyNanojoules: lowerIsBetter('energy that locking adds', 'nJ'),
  misses: lowerIsBetter('misses', 'events'),
  writebacks: lowerIsBetter('write-backs', 'events'),
  missRate: lowerIsBetter('share of accesses that miss', 'share'),
  energyNanojoules: lowerIsBetter('energy of cache and DRAM accesses', 'nJ'),
  lockedKiB: lowerIsBetter('locked cache', 'KiB'),
};

export type CostMetric = keyof typeof COST_METRICS;

export const COST_NAMES = Object.keys(COST_METRICS) as CostMetric[];

/** What some locked lines add to the traffic. */
export interface LockingLoad {
  readonly lines: number;
  readonly misses: number;
  readonly writebacks: number;
}

export const NOTHING_LOCKED: LockingLoad = { lines: 0, misses: 0, writebacks: 0 };

/** Of these numbers of locked lines in each set. */
export function lockingLoadOf({ ways, misses, writebacks }: Profile, locked: Uint16Array): LockingLoad {
  const load = { ...NOTHING_LOCKED };
  for (let set = 0; set < locked.length; set++) {
    const lines = locked[set];
    if (lines === 0) continue;
    const first = set * (ways + 1);
    load.lines += lines;
    load.misses += misses[first + lines] - misses[first];
    load.writebacks += writebacks[first + lines] - writebacks[first];
  }
  return load;
}

/** Of lines spread evenly: the mean over every choice of the sets that hold one more than the rest. */
export function evenLockingLoad(profile: Profile, lines: number): LockingLoad {
  const { sets } = profile;
  const [fewer, more] = [Math.floor, Math.ceil].map((round) =>
    lockingLoadOf(profile, new Uint16Array(sets).fill(round(lines / sets))),
  );
  const mean = (key: keyof LockingLoad): number => fewer[key] + ((more[key] - fewer[key]) * (lines % sets)) / sets;
  return { lines, misses: mean('misses'), writebacks: mean('writebacks') };
}

export type Pricing = (load: LockingLoad) => Record<CostMetric, number>;

export function pricingOf(profile: Profile, energy: Params['energy']): Pricing {
  const { accesses } = profile.summary;
  let [freeMisses, freeWritebacks] = [0, 0];
  for (let first = 0; first < profile.misses.length; first += profile.ways + 1) {
    freeMisses += profile.misses[first];
    freeWritebacks += profile.writebacks[first];
  }
  const freeEnergy = accesses * energy.llcAccess + (freeMisses + freeWritebacks) * energy.dramAccess;
  return (load) => {
    const misses = freeMisses + load.misses;
    const writebacks = freeWritebacks + load.writebacks;
    const lookups = load.lines > 0 ? misses + writebacks : 0;
    const extraEnergy = (load.misses + load.writebacks) * energy.dramAccess + lookups * energy.tagLookup;
    return {
      extraMisses: load.misses,
      extraWritebacks: load.writebacks,
      extraEnergyNanojoules: extraEnergy,
      misses,
      writebacks,
      missRate: misses / Math.max(1, accesses),
      energyNanojoules: freeEnergy + extraEnergy,
      lockedKiB: (load.lines * LINE_BYTES) / 1024,
    };
  };
}
