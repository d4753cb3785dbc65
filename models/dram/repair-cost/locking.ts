import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { LINE_BYTES } from '../../parts/cache/geometry.js';
import { checkCacheRepair, linesIn, type CacheRepairSettings } from '../../parts/dram/repair/cache-repair.js';
import type { Locking, Params } from './schema.js';

export function followsFaults(locking: Locking): locking is CacheRepairSettings {
  return locking.kind === 'freefault' || locking.kind === 'relaxfault';
}

/** The lines that a scheme locks whatever the faults. */
export function fixedLines(locking: Locking, { llc }: Params): number {
  if (locking.kind === 'ways') return locking.ways * llc.sets;
  return locking.kind === 'capacity' ? linesIn(locking.lockedKiB) : 0;
}

export function checkLocking(locking: Locking, params: Params, path: CampaignPath): void {
  const { sets, ways } = params.llc;
  if (followsFaults(locking)) return checkCacheRepair(locking, params, path);
  if (fixedLines(locking, params) <= sets * ways) return;
  const [key, size] =
    locking.kind === 'ways' ? ['ways', `${ways} ways`] : ['lockedKiB', `${(sets * ways * LINE_BYTES) / 1024} KiB`];
  throw new InputError(`the cache has only ${size}; lower this, or enlarge llc`, [...path, key]);
}
