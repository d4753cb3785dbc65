/** What a trial records, and the metrics that follow from it. */
import { higherIsBetter, lowerIsBetter } from '../../../shared/declare.js';
import { positionsOf, type Estimand, type Metric, type Transform } from '../../../shared/model.js';
import type { Hardware } from '../../parts/dram/hardware.js';
import type { Params } from './schema.js';

/** Those that stay 0 until a code is beaten come first. */
const FAILURE_OBSERVABLES = ['anyUe', 'ue', 'due', 'anySdc', 'sdc'] as const;

export const OBSERVABLES = [
  ...FAILURE_OBSERVABLES,
  ...['ce', 'hidden', 'faults', 'permanentFaults', 'repairedFaults', 'replacements', 'faulty', 'covered'],
  ...['lockedKiB', 'retiredKiB', 'mostWays', 'lifetime', 'outlived'],
] as const;

export const Observable = positionsOf(OBSERVABLES);

const counted =
  (where: string, unit = 'events') =>
  (events: string, better: Metric['better']): Metric => ({ label: `${events} ${where}`, unit, better });
const perNode = counted('per node over its life');
const perFleet = counted('in the fleet over its life');
const perYear = counted('in the fleet per year', 'events per year');

export const METRICS = {
  ueProbability: lowerIsBetter('chance that a node has an uncorrectable error in its life', 'probability'),
  sdcProbability: lowerIsBetter('chance that a node has a silent corruption in its life', 'probability'),
  ue: perNode('uncorrectable errors', 'lower'),
  due: perNode('detected uncorrectable errors', 'neither'),
  sdc: perNode('silent corruptions', 'lower'),
  ce: perNode('corrected faults', 'neither'),
  hidden: perNode('faults hidden by on-die ECC', 'neither'),
  faults: perNode('faults', 'neither'),
  permanentFaults: perNode('permanent faults', 'neither'),
  repairedFaults: perNode('repaired faults', 'higher'),
  replacements: perNode('DIMM swaps', 'lower'),
  faultyNodes: lowerIsBetter('share of nodes with a permanent fault', 'probability'),
  coverage: higherIsBetter('share of faulty nodes repaired in full', 'probability'),
  lockedKiB: lowerIsBetter('cache locked in a faulty node at the end of life', 'KiB'),
  retiredKiB: lowerIsBetter('memory retired in a faulty node at the end of life', 'KiB'),
  waysUsed: lowerIsBetter('most ways locked in one set of a faulty node', 'ways'),
  repairStorageBytes: lowerIsBetter('storage that RelaxFault adds', 'bytes'),
  mttfHours: higherIsBetter("mean time to a node's first uncorrectable error", 'hours'),
  averageFit: lowerIsBetter('uncorrectable errors per 1e9 node-hours, averaged over the life', 'FIT'),
  fleetUeProbability: lowerIsBetter('chance that the fleet has an uncorrectable error in its life', 'probability'),
  fleetSdcProbability: lowerIsBetter('chance that the fleet has a silent corruption in its life', 'probability'),
  fleetUe: perFleet('uncorrectable errors', 'lower'),
  fleetDue: perFleet('detected uncorrectable errors', 'neither'),
  fleetSdc: perFleet('silent corruptions', 'lower'),
  fleetReplacements: perFleet('DIMM swaps', 'lower'),
  fleetUePerYear: perYear('uncorrectable errors', 'lower'),
  fleetDuePerYear: perYear('detected uncorrectable errors', 'neither'),
  fleetSdcPerYear: perYear('silent corruptions', 'lower'),
} satisfies Record<string, Metric>;

export type MetricName = keyof typeof METRICS;

export type NodeEstimand = Exclude<Estimand, { kind: 'quantile' }>;

export function estimandsOf({ params, hours }: Hardware<Params>): Record<string, NodeEstimand | undefined> {
  const share = (of: string, transform?: Transform): NodeEstimand => ({ kind: 'share', of, transform });
  const count = (of: string, transform?: Transform): NodeEstimand => ({ kind: 'count', of, transform });
  const anyNode: Transform = { kind: 'anyOf', count: params.nodes };
  const allNodes: Transform = { kind: 'scale', factor: params.nodes };
  const yearly: Transform = { kind: 'scale', factor: params.nodes / params.years };
  const counts = ['ue', 'due', 'sdc', 'ce', 'hidden', 'faults', 'permanentFaults', 'repairedFaults', 'replacements'];
  return {
    ...Object.fromEntries(counts.map((name) => [name, count(name)])),
    ueProbability: share('anyUe'),
    sdcProbability: share('anySdc'),
    faultyNodes: share('faulty'),
    coverage: { kind: 'ratio', of: 'covered', over: 'faulty', share: true },
    lockedKiB: { kind: 'ratio', of: 'lockedKiB', over: 'faulty' },
    retiredKiB: { kind: 'ratio', of: 'retiredKiB', over: 'faulty' },
    waysUsed: { kind: 'ratio', of: 'mostWays', over: 'faulty' },
    mttfHours: { kind: 'mean', of: 'lifetime', censoredBy: 'outlived' },
    averageFit: count('ue', { kind: 'scale', factor: 1e9 / hours }),
    fleetUeProbability: share('anyUe', anyNode),
    fleetSdcProbability: share('anySdc', anyNode),
    fleetUe: count('ue', allNodes),
    fleetDue: count('due', allNodes),
    fleetSdc: count('sdc', allNodes),
    fleetReplacements: count('replacements', allNodes),
    fleetUePerYear: count('ue', yearly),
    fleetDuePerYear: count('due', yearly),
    fleetSdcPerYear: count('sdc', yearly),
  };
}

export function isFailure(observable: string): boolean {
  return FAILURE_OBSERVABLES.some((name) => name === observable);
}

export function isSilentFailure(observable: string): boolean {
  return observable === 'sdc' || observable === 'anySdc';
}
