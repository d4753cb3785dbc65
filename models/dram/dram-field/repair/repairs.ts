/** The table of repair mechanisms. */
import { z } from 'zod';
import {
  createCacheRepair,
  freeFaultSchema,
  relaxFaultSchema,
  type CacheRepairSettings,
} from '../../../parts/dram/repair/cache-repair.js';
import type { AddedRepair } from './added.js';
import { PostPackageRepair, pprSchema } from './ppr.js';
import type { Repair, RepairHost } from '../../../parts/dram/repair/repair.js';

export const repairSchema = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('none') }),
  pprSchema,
  freeFaultSchema,
  relaxFaultSchema,
]);

export type RepairSettings = z.output<typeof repairSchema> | AddedRepair;

export function createRepair(settings: RepairSettings | undefined, host: RepairHost): Repair | undefined {
  if (usesCache(settings)) return createCacheRepair(settings, host);
  if (settings?.kind === 'added') return settings.create(host);
  return settings?.kind === 'ppr' ? new PostPackageRepair(settings) : undefined;
}

export function usesCache(settings: RepairSettings | undefined): settings is CacheRepairSettings {
  return settings?.kind === 'freefault' || settings?.kind === 'relaxfault';
}

export function repairsAnything(settings: RepairSettings | undefined): boolean {
  return settings !== undefined && settings.kind !== 'none';
}
