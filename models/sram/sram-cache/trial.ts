/** A trial is one fault map, on which every scheme replays the same accesses. */
import { InputError } from '../../../shared/errors.js';
import type { Block, Point, Recorder } from '../../../shared/model.js';
import type { Workload } from '../../parts/traces/workload.js';
import { CELLS, type CellName } from '../../parts/sram/cells.js';
import { Entry, FaultMap } from './fault-map.js';
import { Event, Hierarchy } from './hierarchy.js';
import { Observable } from './metrics.js';
import type { Params, Scheme } from './schema.js';

export const DEFAULT_CELL = 'C4';
const ROBUST: Scheme = { kind: 'robust', replacement: 'nru' };

/** Undefined where cells never fail, or the campaign gives their failure probability. */
export function cellNameOf(params: Params, scheme: Scheme): CellName | undefined {
  if (scheme.kind === 'robust') return undefined;
  return scheme.cell ?? (params.cellFailure === undefined ? (params.cell ?? DEFAULT_CELL) : undefined);
}

export async function runTrial(
  { params, schemes, metrics }: Point<Params, Scheme>,
  workload: Workload,
  block: Block,
  recorder: Recorder,
): Promise<void> {
  const map = new FaultMap(params, block.random('faults'));
  const all: Scheme[] = [...schemes];
  const isYardstick = ({ kind, replacement }: Scheme): boolean => kind === 'robust' && replacement === 'nru';
  if (metrics.includes('relativeMisses') && !all.some(isYardstick)) all.push(ROBUST);
  const runs = all.map((scheme) => {
    const name = cellNameOf(params, scheme);
    const { failure, area } = name ? CELLS[name] : { failure: params.cellFailure ?? 0, area: 1 };
    const entries = map.entries(scheme.kind, failure, params.forceOneWay);
    const capacity = entries.reduce((count, entry) => count + Number(entry === Entry.Data), 0) / entries.length;
    const poweredArea = area * ('gateFaulty' in scheme && scheme.gateFaulty ? capacity : 1);
    return { capacity, poweredArea, hierarchy: new Hierarchy(params, scheme, entries, block.random('ties')) };
  });
  const { accesses, instructions } = await workload.replay((batch) => {
    for (const { hierarchy } of runs) hierarchy.play(batch);
  });
  if (accesses === 0) {
    throw new InputError('no access reaches the caches after the warm-up; lower it', ['params', 'workload']);
  }
  const robustMisses = runs[all.findIndex(isYardstick)]?.hierarchy.counts[Event.misses] ?? 0;
  const { l1Cycles, llcCycles, memoryCycles } = params.costs;
  runs.slice(0, schemes.length).forEach(({ capacity, poweredArea, hierarchy: { counts } }, scheme) => {
    counts.forEach((count, event) => recorder.set(scheme, event, (1000 * count) / accesses));
    const missCycles =
      llcCycles * counts[Event.l1Misses] + l1Cycles * counts[Event.transfers] + memoryCycles * counts[Event.misses];
    recorder.set(scheme, Observable.costPerAccess, l1Cycles + missCycles / accesses);
    recorder.set(scheme, Observable.mpki, instructions ? (1000 * counts[Event.misses]) / instructions : 0);
    recorder.set(scheme, Observable.robustMisses, (1000 * robustMisses) / accesses);
    recorder.set(scheme, Observable.capacity, capacity);
    recorder.set(scheme, Observable.poweredArea, poweredArea);
  });
  recorder.endTrial(0);
}
