import { z } from 'zod';
import { byteSize, probability, whole } from '../../../shared/campaign/fields.js';
import { readErrorFields, weakRateFields } from '../../parts/dram/weak-rate.js';

export const PAGE_BYTES = 4096;
export const PAGE_BITS = 8 * PAGE_BYTES;
export const MOST_TABLE_ENTRIES = 2 ** 22;

const microseconds = (description: string): z.ZodNumber => z.number().min(0).max(1e9).meta({ description, unit: 'µs' });

export const paramsSchema = z.strictObject({
  capacityBytes: byteSize().prefault('4 GiB').meta({ description: 'The memory, in pages of 4 KiB.', unit: 'bytes' }),
  criticalBytes: byteSize()
    .prefault('128 MiB')
    .meta({ description: 'The lowest addresses, which must be free of holes.', unit: 'bytes' }),
  ...weakRateFields,
  badPageRate: probability()
    .optional()
    .meta({ description: 'In place of weakRate: the share of pages with a weak cell.' }),
  badPagePeriod: whole(2, 2 ** 26)
    .optional()
    .meta({
      description: 'In place of weakRate: the last of every so many pages is bad, and no other.',
      unit: 'pages',
    }),
  ...readErrorFields,
  topOrder: whole(0, 20).default(10).meta({ description: "The buddy allocator's largest block has 2^topOrder pages." }),
  blockOrder: whole(0, 20).optional().meta({
    description: 'The order for freeBlocks and contiguousShare; default: 9, a huge page, or topOrder if less.',
  }),
  objectSizes: z
    .array(
      z.strictObject({
        bytes: whole(1, PAGE_BYTES).meta({ description: 'The size of a page once compressed.', unit: 'bytes' }),
        share: z.number().positive().max(1e15).default(1).meta({ description: 'How common it is, on any scale.' }),
      }),
    )
    .min(1)
    .max(32)
    .prefault([{ bytes: 2048 }])
    .meta({ description: 'The histogram of swapped pages.' }),
  rawAboveBytes: whole(0, PAGE_BYTES)
    .default(3072)
    .meta({ description: 'A page that compresses to more is stored whole.', unit: 'bytes' }),
  groupPages: whole(1, 8).default(4).meta({ description: 'Bad pages that objects of one size are packed across.' }),
  crcMicroseconds: microseconds('The CRC of 2 KiB.').default(0.54),
});

const remapSchema = z.strictObject({
  entry: z.enum(['page', 'tag']).default('page').meta({
    description: 'page: an entry holds the page number. tag: only its high bits, as published, which misdirects pages.',
  }),
  entries: whole(1, MOST_TABLE_ENTRIES)
    .optional()
    .meta({ description: 'A power of two; default: the least that meets overflowTarget.' }),
  overflowTarget: z
    .number()
    .min(1e-200)
    .max(1)
    .default(1e-50)
    .meta({ description: 'The chance of too many bad critical pages that a table of default size stays below.' }),
});

const codingFields = {
  t: whole(1, 16).default(2).meta({ description: "Bits that an object's BCH code corrects." }),
  encodeMicroseconds: microseconds('Encoding 2 KiB; default: as measured, for t from 2 to 4.').optional(),
  decodeMicroseconds: microseconds('Decoding 2 KiB; default: as measured, for t from 2 to 4.').optional(),
};

const recycleSchema = z.discriminatedUnion('kind', [
  z.strictObject({
    kind: z.literal('crc-first'),
    ...codingFields,
    recheck: z.boolean().default(true).meta({ description: 'Check the CRC again after a correction.' }),
  }),
  z.strictObject({ kind: z.literal('bch-only'), ...codingFields }),
]);

export const schemeSchema = z.strictObject({
  remap: remapSchema.optional().meta({ description: 'Swap each bad critical page with a good one elsewhere.' }),
  recycle: recycleSchema.optional().meta({ description: 'Keep compressed swap in the retired pages.' }),
});

export type Params = z.output<typeof paramsSchema>;
export type Remap = z.output<typeof remapSchema>;
export type Recycle = z.output<typeof recycleSchema>;
export type Scheme = z.output<typeof schemeSchema>;
