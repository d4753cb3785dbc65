import { positionsOf, type Estimand, type Metric } from '../../../shared/model.js';
import type { Params, Scheme } from './schema.js';
import { KINDS } from './sets/kinds.js';
import type { Counts } from './sets/set.js';

export const FAULT_METRICS = {
  masked: { label: 'chance that the flips go unnoticed and do no harm', unit: 'probability', better: 'neither' },
  ce: { label: 'chance that the flips are repaired', unit: 'probability', better: 'neither' },
  due: { label: 'chance of a detected uncorrectable error', unit: 'probability', better: 'neither' },
  sdc: { label: 'chance of a silent corruption', unit: 'probability', better: 'lower' },
  wrongBytes: { label: 'wrong bytes after unpacking, per silent corruption', unit: 'bytes', better: 'lower' },
} satisfies Record<string, Metric>;

export const METRICS = {
  blocksPerWay: { label: 'resident blocks per way', unit: 'blocks', better: 'higher' },
  utilization: { label: 'resident blocks per 64 B of data and ECC arrays', unit: 'blocks', better: 'higher' },
  hitRate: { label: 'share of accesses that hit', unit: 'share', better: 'higher' },
  spilledShare: { label: 'share of resident blocks whose check bits are spilled', unit: 'share', better: 'lower' },
  extraEccWrites: { label: 'writes of spilled check bits per access', unit: 'events', better: 'lower' },
  writebacks: { label: 'write-backs per access', unit: 'events', better: 'lower' },
  energyPerAccess: { label: 'energy of the counted events per access', unit: 'nJ', better: 'lower' },
  ...FAULT_METRICS,
} satisfies Record<string, Metric>;

/** In the order of `Read`. */
export const OUTCOMES = ['masked', 'ce', 'due', 'sdc'] as const;

export const USAGE = [
  ...['blocksPerWay', 'utilization', 'hitRate', 'spilledPerWay', 'extraEccWrites', 'writebacks', 'energyPerAccess'],
] as const;

export const OBSERVABLES = [...OUTCOMES, 'wrongBytes', ...USAGE] as const;

export const Observable = positionsOf(OBSERVABLES);

export const FAULT_ESTIMANDS: Record<string, Estimand> = {
  ...Object.fromEntries(OUTCOMES.map((name) => [name, { kind: 'share', of: name }])),
  wrongBytes: { kind: 'ratio', of: 'wrongBytes', over: 'sdc' },
};

export const USAGE_ESTIMANDS: Record<string, Estimand> = {
  blocksPerWay: { kind: 'mean', of: 'blocksPerWay' },
  utilization: { kind: 'mean', of: 'utilization' },
  hitRate: { kind: 'share', of: 'hitRate' },
  spilledShare: { kind: 'ratio', of: 'spilledPerWay', over: 'blocksPerWay', share: true },
  extraEccWrites: { kind: 'count', of: 'extraEccWrites' },
  writebacks: { kind: 'count', of: 'writebacks' },
  energyPerAccess: { kind: 'mean', of: 'energyPerAccess' },
};

/** Averages over the counted accesses to `ways` ways in all. */
export function usageOf(
  counts: Counts,
  ways: number,
  { kind }: Scheme,
  costs: Params['costs'],
): Record<(typeof USAGE)[number], number> {
  const { accesses, hits, writebacks, extraEccWrites } = counts;
  const { eccArray } = KINDS[kind];
  const blocksPerWay = counts.residentSum / accesses / ways;
  const energy = costs
    ? (accesses + extraEccWrites) * costs.accessNanojoules +
      (eccArray > 0 ? accesses * costs.eccArrayNanojoules : 0) +
      (accesses - hits + writebacks) * costs.memoryNanojoules
    : 0;
  return {
    blocksPerWay,
    utilization: blocksPerWay / (1 + eccArray),
    hitRate: hits / accesses,
    spilledPerWay: counts.spilledSum / accesses / ways,
    extraEccWrites: extraEccWrites / accesses,
    writebacks: writebacks / accesses,
    energyPerAccess: energy / accesses,
  };
}
