import { higherIsBetter, lowerIsBetter, neitherIsBetter } from '../../../shared/declare.js';
import { positionsOf, type Estimand, type Metric } from '../../../shared/model.js';
import type { Params, Scheme } from './schema.js';
import { KINDS } from './sets/kinds.js';
import type { Counts } from './sets/set.js';

export const FAULT_METRICS = {
  masked: neitherIsBetter('chance that the flips go unnoticed and do no harm', 'probability'),
  ce: neitherIsBetter('chance that the flips are repaired', 'probability'),
  due: neitherIsBetter('chance of a detected uncorrectable error', 'probability'),
  sdc: lowerIsBetter('chance of a silent corruption', 'probability'),
  wrongBytes: lowerIsBetter('wrong bytes after unpacking, per silent corruption', 'bytes'),
} satisfies Record<string, Metric>;

export const METRICS = {
  blocksPerWay: higherIsBetter('resident blocks per way', 'blocks'),
  utilization: higherIsBetter('resident blocks per 64 B of data and ECC arrays', 'blocks'),
  hitRate: higherIsBetter('share of accesses that hit', 'share'),
  spilledShare: lowerIsBetter('share of resident blocks whose check bits are spilled', 'share'),
  extraEccWrites: lowerIsBetter('writes of spilled check bits per access', 'events'),
  writebacks: lowerIsBetter('write-backs per access', 'events'),
  energyPerAccess: lowerIsBetter('energy of the counted events per access', 'nJ'),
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
