import { z } from 'zod';
import { byteSize, duration, probability, whole } from '../../../shared/campaign/fields.js';
import { codeSchema } from '../../parts/codes/code.js';
import { workloadSchema } from '../../parts/traces/workload.js';
import { fitPerMibit, nanojoules } from '../../parts/dram/bit-upsets.js';
import { GRID_NAMES } from './maps/grid.js';
import { FIELDS } from './maps/system.js';

const MOST_ROWS = 2 ** 20;

const count = (fallback: number, most: number, description: string): z.ZodDefault<z.ZodNumber> =>
  whole(1, most)
    .default(fallback)
    .meta({ description: `${description}; a power of two.` });

const objectSchema = z.strictObject({
  size: byteSize().meta({ description: 'Its size.', unit: 'bytes' }),
  criticalShare: probability().meta({ description: 'The share of its words in which an error is a failure.' }),
});

export const paramsSchema = z.strictObject({
  channels: count(2, 16, 'Channels'),
  dimms: count(2, 8, 'DIMMs on a channel'),
  ranks: count(2, 8, 'Ranks of 64 bits on a DIMM'),
  banks: count(8, 64, 'Banks in a rank'),
  rows: count(32768, MOST_ROWS, 'Rows of 8 KiB in a bank'),
  fitPerMibit,
  scrub: z
    .union([z.literal('never'), duration()])
    .default('never')
    .meta({ description: 'The time between scrubs, which mend every correctable word.' }),
  years: z.number().min(1e-9).max(1e6).default(5).meta({ description: 'The life for ueProbability.', unit: 'years' }),
  dataBytes: byteSize().optional().meta({
    description: 'The data in memory, all of it critical; default: each scheme is full.',
    unit: 'bytes',
  }),
  objects: z.array(objectSchema).min(1).max(10_000).optional().meta({
    description: 'In place of dataBytes: the data by object. The most critical go into the strongest region.',
  }),
  method: z.enum(['inversion', 'events']).default('inversion').meta({
    description: 'inversion draws the time of failure at once; events places every upset, and is far slower.',
  }),
  workload: workloadSchema.prefault({ kind: 'runs', lines: 2 ** 24 }),
  pagePolicy: z
    .enum(['open', 'closed'])
    .default('open')
    .meta({ description: 'Whether a row stays open after a request.' }),
  costs: z
    .strictObject({
      activationNanojoules: nanojoules('Opening and closing a row, in one device.'),
      readNanojoules: nanojoules('A read burst, in one device.'),
      writeNanojoules: nanojoules('A write burst, in one device; an ECC write costs half.'),
    })
    .optional()
    .meta({ description: 'Your prices for energyNanojoules.' }),
  listRow: whole(0, MOST_ROWS - 1)
    .optional()
    .meta({ description: "List the blocks that this row of the first bank holds, in each scheme's details." }),
});

const interleavingKeys = {
  addressOrder: z
    .array(z.enum(FIELDS))
    .length(FIELDS.length)
    .default([...FIELDS])
    .meta({ description: "The fields of a row's number, from its low bits to its high bits." }),
  xorBank: z.boolean().default(false).meta({ description: 'XOR the bank with the low bits of the row.' }),
};

const conventionalKeys = {
  map: z
    .enum(['page', 'cacheline'])
    .default('page')
    .meta({ description: 'Whether consecutive blocks fill a row or go to different banks.' }),
  ...interleavingKeys,
};

const checkMask = z.union([z.literal('auto'), whole(0, 255)]).meta({
  description: 'XORed into each check byte. auto: the least with which rows stuck at 0 and at 1 are both detected.',
});

const eccCacheEntries = whole(0, 1024)
  .default(64)
  .meta({ description: "Entries in the controller's LRU cache of check bits, each for one block; 0 for none." });

const gridName = z.enum(GRID_NAMES);

const regionSchema = z.strictObject({
  rows: whole(0, MOST_ROWS).optional().meta({ description: 'Its rows in each bank; one region may take the rest.' }),
  code: codeSchema,
  criticalShare: probability()
    .optional()
    .meta({ description: 'The share of its words that hold critical data; default: 1, or as params.objects fill it.' }),
  map: gridName.optional().meta({ description: "This region's map; default: the scheme's." }),
});

export const schemeSchema = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('none'), ...conventionalKeys }).meta({ description: 'Eight devices and no code.' }),
  z
    .strictObject({
      kind: z.literal('ecc-dimm'),
      code: codeSchema.default('secded-72'),
      checkMask: checkMask.default(0),
      ...conventionalKeys,
    })
    .meta({ description: 'A ninth device holds the check bits of a (72,64) code.' }),
  z
    .strictObject({
      kind: z.literal('e3cc'),
      code: codeSchema.default('secded-72'),
      rankWidth: z
        .literal([64, 32, 16, 8])
        .default(64)
        .meta({ description: 'Each rank of 64 bits is split into independent ranks of this width.', unit: 'bits' }),
      checkMask: checkMask.default('auto'),
      eccCacheEntries,
      map: z.enum(['bcrm', 'crm', 'division', 'cacheline']).default('bcrm').meta({
        description: 'bcrm and division fill a row with consecutive blocks; crm and cacheline spread them.',
      }),
      ...interleavingKeys,
    })
    .meta({ description: 'Check bits are kept in the same rows as their data.' }),
  z
    .strictObject({
      kind: z.literal('selective'),
      protectedRows: whole(0, MOST_ROWS)
        .optional()
        .meta({ description: 'The last so many rows of each bank have SEC-DED, and the others no code.' }),
      regions: z
        .array(regionSchema)
        .min(1)
        .max(16)
        .optional()
        .meta({ description: 'In place of protectedRows: any regions, from the lowest addresses up.' }),
      map: gridName.default('s-srm').meta({ description: "From a region's addresses to its rows and columns." }),
      adjust: z.boolean().default(false).meta({ description: "Keep each aligned row's worth of addresses in a row." }),
      break: z.boolean().default(false).meta({ description: 'Add the column to the row, to part neighbours.' }),
      eccCacheEntries,
    })
    .meta({ description: 'Each bank is cut into regions with codes of their own.' }),
]);

export type Params = z.output<typeof paramsSchema>;
export type Scheme = z.output<typeof schemeSchema>;
export type SchemeOf<Kind extends Scheme['kind']> = Extract<Scheme, { kind: Kind }>;
