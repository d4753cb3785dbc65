/** FreeFault and RelaxFault (Kim and Erez 2015, 2016), which differ only in what a locked line stands for. */
import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { isPowerOfTwo } from '../../../../shared/numerics/bits.js';
import { ranksPerDimm } from '../geometry.js';
import { LineMap, type AddressField } from './line-map.js';
import { LockedLines } from './locked-lines.js';
import { LINE_BYTES, type RepairHost } from './repair.js';

const MASK_BYTES = 128;

const locking = {
  maxWays: whole(1).default(1).meta({ description: 'The most locked lines in one cache set.' }),
  capKiB: z.number().min(0).optional().meta({ description: 'The most locked storage in all.', unit: 'KiB' }),
  hash: z
    .enum(['xor', 'none'])
    .default('xor')
    .meta({ description: 'The set index: the XOR of all address chunks, or the low bits.' }),
};

function addressOrder<const Field extends AddressField>(
  fields: readonly [Field, ...Field[]],
): z.ZodDefault<z.ZodType<Field[]>> {
  return z
    .array(z.enum(fields))
    .refine(
      (order) => order.length === fields.length && new Set(order).size === fields.length,
      `list each of ${fields.join(', ')} once`,
    )
    .default([...fields])
    .meta({ description: "The fields of a line's address, low bits first." });
}

export const freeFaultSchema = z
  .strictObject({
    kind: z.literal('freefault'),
    ...locking,
    addressOrder: addressOrder(['channel', 'column', 'bank', 'dimm', 'rank', 'row']),
  })
  .meta({ description: 'Locks in the cache every 64 B line that a fault touches.' });

export const relaxFaultSchema = z
  .strictObject({
    kind: z.literal('relaxfault'),
    ...locking,
    addressOrder: addressOrder(['column', 'row', 'bank', 'dimm', 'rank', 'device']),
  })
  .meta({ description: "Locks only the faulty device's share of each line, so one cache line repairs many." });

export type CacheRepairSettings = z.output<typeof freeFaultSchema | typeof relaxFaultSchema>;

export function checkCacheRepair({ maxWays }: CacheRepairSettings, { llc }: RepairHost, path: CampaignPath): void {
  const message = `must be a power of two, but is ${llc.sets}; a size has size / (64 B x ways) sets`;
  if (!isPowerOfTwo(llc.sets)) throw new InputError(message, ['params', 'llc', 'sets']);
  if (maxWays > llc.ways)
    throw new InputError(`the cache has only ${llc.ways} ways; lower this or raise llc.ways`, [...path, 'maxWays']);
}

export function createCacheRepair(settings: CacheRepairSettings, host: RepairHost): LockedLines {
  const whole = settings.kind === 'freefault';
  const lineColumns = whole ? host.burst : Math.floor((8 * LINE_BYTES) / host.width);
  const channels = whole ? host.channels : 1;
  const sizes: Record<AddressField, number> = {
    channel: channels,
    dimm: Math.ceil(host.dimms / channels),
    rank: host.ranks,
    device: host.devices,
    bank: host.banks,
    row: host.rows,
    column: Math.ceil(host.columns / lineColumns),
  };
  const fields = settings.addressOrder.map((field) => [field, sizes[field]] as const);
  const map = new LineMap({ fields, lineColumns, channels }, host.llc.sets, settings.hash === 'xor');
  return new LockedLines(map, host.llc.sets, settings.maxWays, linesIn(settings.capKiB));
}

export function linesIn(kibibytes = Infinity): number {
  return Math.floor((kibibytes * 1024) / LINE_BYTES);
}

/** RelaxFault's additions: a bit for each bank that has a repair, the masks, and a tag bit for each cache line. */
export function relaxFaultStorageBytes(host: RepairHost): number {
  const { dimms, banks, llc } = host;
  return (dimms * ranksPerDimm(host) * banks) / 8 + MASK_BYTES + (llc.sets * llc.ways) / 8;
}
