import type { Point } from '../../../../shared/model.js';
import type { Workload } from '../../../parts/traces/workload.js';
import type { CacheDesign } from '../design.js';
import type { Params } from '../schema.js';
import { Machine, replayAll, type Replayed } from './replay.js';

/** The latest point's replays, so that a sweep over the cells reads a long trace once. The key holds every input. */
let latest = new Map<string, Replayed>();

/** Each design's replay with no frame lost. Designs that are equal share one. */
export async function sharedReplays(
  workload: Workload,
  designs: readonly CacheDesign[],
  point: Pick<Point<Params>, 'params' | 'random'>,
): Promise<Replayed[]> {
  const random = point.random('fingerprint');
  // Drawing marks the point's values as resting on one draw, so only a replay that the seed can move does it.
  const isSeeded = workload.drawn || designs.some(isRandomized);
  const seed = isSeeded && [random.int32(), random.int32(), random.int32(), random.int32()];
  const keys = designs.map((design) => JSON.stringify([seed, point.params.workload, design]));
  const known = new Map([...latest].filter(([key]) => keys.includes(key)));
  const missing = [...new Set(keys)].filter((key) => !known.has(key));
  const machines = missing.map((key) => new Machine(designs[keys.indexOf(key)], point));
  const fresh = machines.length > 0 ? await replayAll(workload, machines) : [];
  fresh.forEach((replayed, index) => known.set(missing[index], replayed));
  latest = known;
  return keys.flatMap((key) => known.get(key) ?? []);
}

function isRandomized({ swapShift, flush }: CacheDesign): boolean {
  return [swapShift, flush].some((settings) => settings && 'randomized' in settings && settings.randomized);
}
