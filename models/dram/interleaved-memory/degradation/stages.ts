/** What a memory can still do as it loses banks. */
import type { ExactCurve } from '../../../../shared/model.js';
import type { Params, Scheme } from '../schema.js';
import type { Profile } from './profile.js';
import { bankSetsOf } from './translation.js';

type Policy = Scheme['degradation'];

export interface Stage {
  readonly banks: number;
  /** The share of the banks that is in use. */
  readonly capacity: number;
  /** Run time over that with every bank. */
  readonly slowdown: number;
}

export interface MeasuredStage extends Stage {
  readonly bandwidth: number;
  readonly pageFaults: number;
}

export function minBanksOf({ minBanks, groups, banks }: Params): number {
  return minBanks ?? Math.ceil((groups * banks) / 2);
}

export function banksInUse(policy: Policy, healthy: number): number {
  return policy === 'power-of-two' ? bankSetsOf(healthy)[0].size : healthy;
}

/** From all banks down to `minBanks`. */
export function measuredStages(policy: Policy, params: Params, profile: Profile): MeasuredStage[] {
  const all = params.groups * params.banks;
  const timeOf = (bandwidth: number, pageFaults: number): number =>
    profile.references / bandwidth + params.pageFaultCycles * pageFaults;
  return Array.from({ length: all - minBanksOf(params) + 1 }, (_, lost) => {
    const used = banksInUse(policy, all - lost);
    const bandwidth = policy === 'uninterleaved' && lost > 0 ? 1 : profile.bandwidth[all - used];
    const pageFaults = profile.pageFaults[all - used];
    const slowdown = timeOf(bandwidth, pageFaults) / timeOf(profile.bandwidth[0], profile.pageFaults[0]);
    return { banks: all - lost, capacity: used / all, slowdown, bandwidth, pageFaults };
  });
}

/** The stages that a memory lives through, by the banks that it has lost. */
export function livedStages(policy: Policy, params: Params, profile: Profile | undefined): Stage[] {
  if (policy === 'stop' || !profile) return [{ banks: params.groups * params.banks, capacity: 1, slowdown: 1 }];
  const stages = measuredStages(policy, params, profile);
  const tooSlow = stages.findIndex(({ slowdown }) => slowdown > (params.maxSlowdown ?? Infinity));
  return tooSlow < 0 ? stages : stages.slice(0, tooSlow);
}

export function stageCurves(stages: readonly MeasuredStage[]): ExactCurve[] {
  const ascending = [...stages].reverse();
  const curve = (key: keyof MeasuredStage, label: string, unit: string): ExactCurve => ({
    name: `${key}ByBanks`,
    label,
    unit,
    axis: { label: 'healthy banks', unit: 'banks' },
    x: ascending.map(({ banks }) => banks),
    values: ascending.map((stage) => stage[key]),
  });
  return [
    curve('slowdown', 'run time over that with every bank', 'ratio'),
    curve('bandwidth', 'references in a memory cycle', 'references'),
    curve('pageFaults', 'page faults', 'events'),
  ];
}
