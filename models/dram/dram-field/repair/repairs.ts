/** The table of repair mechanisms. */
import { z } from 'zod';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { isPowerOfTwo } from '../../../../shared/numerics/bits.js';
import type { FaultProcess, Hardware } from '../../../parts/dram/hardware.js';
import { MASK_BANKS } from '../../../parts/dram/region.js';
import {
  checkCacheRepair,
  createCacheRepair,
  freeFaultSchema,
  relaxFaultSchema,
  type CacheRepairSettings,
} from '../../../parts/dram/repair/cache-repair.js';
import type { AddedRepair } from './added.js';
import { DeviceMarks, markSchema } from './marking.js';
import { PostPackageRepair, pprSchema } from './ppr.js';
import { Retirement, retireSchema } from './retirement.js';
import { checkSparing, DeviceSparing, spareSchema } from './sparing.js';
import type { Repair, RepairHost } from '../../../parts/dram/repair/repair.js';

export const repairSchema = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('none') }),
  pprSchema,
  freeFaultSchema,
  relaxFaultSchema,
  markSchema,
  spareSchema,
  retireSchema,
]);

export type RepairSettings = z.output<typeof repairSchema> | AddedRepair;

export function checkRepair(
  settings: RepairSettings | undefined,
  { params, placement }: Hardware<FaultProcess & RepairHost>,
  path: CampaignPath,
): void {
  if (settings?.kind === 'spare') checkSparing(params, path);
  if (!usesCache(settings)) return;
  checkCacheRepair(settings, params, path);
  const isOneDie = placement.hasMasks && (params.devices === 1 || !isPowerOfTwo(params.width));
  if (isOneDie || params.banks > MASK_BANKS || params.width > 32) {
    const message = `${settings.kind} locks 64 B lines from a rank of several devices, each of at most ${MASK_BANKS} banks; use retire or ppr`;
    throw new InputError(message, path);
  }
}

/** `lockstep` DIMMs work as one rank. */
export function createRepair(settings: RepairSettings | undefined, host: RepairHost, lockstep = 1): Repair | undefined {
  if (usesCache(settings)) return createCacheRepair(settings, host);
  if (settings?.kind === 'added') return settings.create(host);
  if (settings?.kind === 'mark') return new DeviceMarks(settings.devices, host, lockstep);
  if (settings?.kind === 'spare') return new DeviceSparing(settings.regions, host);
  if (settings?.kind === 'retire') return new Retirement(settings, host);
  return settings?.kind === 'ppr' ? new PostPackageRepair(settings) : undefined;
}

export function usesCache(settings: RepairSettings | undefined): settings is CacheRepairSettings {
  return settings?.kind === 'freefault' || settings?.kind === 'relaxfault';
}

export function repairsAnything(settings: RepairSettings | undefined): boolean {
  return settings !== undefined && settings.kind !== 'none';
}

/** Whether the fault's cells are still read, with their device erased. */
export function erasesDevices(
  settings: RepairSettings | undefined,
): settings is RepairSettings & { kind: 'mark' | 'spare' } {
  return settings?.kind === 'mark' || settings?.kind === 'spare';
}

/** Whether it acts only on a corrected error, which tells it the device and lets it keep the data. */
export function followsCorrection(settings: RepairSettings | undefined): boolean {
  return erasesDevices(settings) || settings?.kind === 'retire';
}

export function repairAssumption(settings: RepairSettings | undefined, { llc }: RepairHost): string | undefined {
  switch (settings?.kind) {
    case 'ppr':
      return `Post-package repair has one spare row for each of ${settings.groups} bank groups in a ${settings.scope}, and group = bank mod groups.`;
    case 'freefault':
    case 'relaxfault':
      return `${settings.kind} may lock ${settings.maxWays} of the ${llc.ways} ways in each of ${llc.sets} cache sets. Its address order and set hash are assumed; the papers give none.`;
    case 'mark':
      return `A mark erases a device in whole banks, for up to ${settings.devices} in a rank, and spends checks that would correct or detect other errors there.`;
    case 'spare':
      return `Sparing follows Dell's account of Intel's ADDDC. A DIMM is assumed to have ${settings.regions} regions, each for one device in the banks of one fault. A fault in both ranks is not spared, and spoils two symbols of a spared word.`;
    case 'retire':
      return `Retirement is instant, and takes ${settings.unit}s up to ${settings.budget / 1024} KiB in a node. A page's place follows an assumed address order: channel, column, bank. Faults that only partly overlap are each charged in full.`;
    default:
      return undefined;
  }
}
