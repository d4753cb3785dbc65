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
export interface Burden {
  readonly lines: number;
  readonly misses: number;
  readonly writebacks: number;
}

export const NO_BURDEN: Burden = { lines: 0, misses: 0, writebacks: 0 };

/** Of these numbers of locked lines in each set. */
export function burdenOf({ ways, misses, writebacks }: Profile, locked: Uint16Array): Burden {
  const burden = { ...NO_BURDEN };
  for (let set = 0; set < locked.length; set++) {
    const lines = locked[set];
    if (lines === 0) continue;
    const first = set * (ways + 1);
    burden.lines += lines;
    burden.misses += misses[first + lines] - misses[first];
    burden.writebacks += writebacks[first + lines] - writebacks[first];
  }
  return burden;
}

/** Of lines spread evenly: the mean over every choice of the sets that hold one more than the rest. */
export function evenBurden(profile: Profile, lines: number): Burden {
  const { sets } = profile;
  const [fewer, more] = [Math.floor, Math.ceil].map((round) =>
    burdenOf(profile, new Uint16Array(sets).fill(round(lines / sets))),
  );
  const mean = (key: keyof Burden): number => fewer[key] + ((more[key] - fewer[key]) * (lines % sets)) / sets;
  return { lines, misses: mean('misses'), writebacks: mean('writebacks') };
}

export type Pricing = (burden: Burden) => Record<CostMetric, number>;

export function pricingOf(profile: Profile, energy: Params['energy']): Pricing {
  const { accesses } = profile.summary;
  let [freeMisses, freeWritebacks] = [0, 0];
  for (let first = 0; first < profile.misses.length; first += profile.ways + 1) {
    freeMisses += profile.misses[first];
    freeWritebacks += profile.writebacks[first];
  }
  const freeEnergy = accesses * energy.llcAccess + (freeMisses + freeWritebacks) * energy.dramAccess;
  return (burden) => {
    const misses = freeMisses + burden.misses;
    const writebacks = freeWritebacks + burden.writebacks;
    const lookups = burden.lines > 0 ? misses + writebacks : 0;
    const extraEnergy = (burden.misses + burden.writebacks) * energy.dramAccess + lookups * energy.tagLookup;
    return {
      extraMisses: burden.misses,
      extraWritebacks: burden.writebacks,
      extraEnergyNanojoules: extraEnergy,
      misses,
      writebacks,
      missRate: misses / Math.max(1, accesses),
      energyNanojoules: freeEnergy + extraEnergy,
      lockedKiB: (burden.lines * LINE_BYTES) / 1024,
    };
  };
}
