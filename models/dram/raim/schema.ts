import { z } from 'zod';
import { byteSize, probability, whole } from '../../../shared/campaign/fields.js';
import { codeSchema } from '../../parts/codes/code.js';
import { geometryKeys } from '../../parts/cache/geometry.js';
import { workloadSchema } from '../../parts/traces/workload.js';
import { nodeSchema, protectionSchema } from '../../parts/dram/schema.js';

const { rates, scale, extents, years, banks, rows, burst, variation } = nodeSchema.shape;
const { scrub, detect } = protectionSchema.shape;

const regionSchema = z.strictObject({
  name: z.string().min(1).max(100).meta({ description: "What a scheme's protect and the results call it." }),
  from: byteSize().meta({ description: 'Its first address, as the workload sees it.', unit: 'bytes' }),
  size: byteSize().meta({ description: 'Its length.', unit: 'bytes' }),
});

export const paramsSchema = z.strictObject({
  dataChannels: whole(1, 16).default(4).meta({ description: 'Data lines in a group. The node has one channel more.' }),
  ranks: whole(1, 16).default(1).meta({ description: 'Ranks in a channel.' }),
  devices: whole(1, 80).default(9).meta({ description: 'Devices in a rank, check devices included.' }),
  width: whole(1, 32).default(8).meta({ description: 'Data pins of a device.', unit: 'bits' }),
  banks,
  rows,
  columns: whole(1, 2 ** 16)
    .default(1024)
    .meta({ description: 'Columns in a row; a column is one beat of a device.' }),
  burst,
  rates,
  channelFit: z
    .number()
    .min(0)
    .default(0)
    .meta({ description: 'How often a whole channel dies for good.', unit: 'FIT per channel' }),
  scale,
  extents,
  years,
  variation,
  pageLines: whole(1, 2 ** 15)
    .default(64)
    .meta({ description: '64 B lines in a page.' }),
  frameLines: whole(1, 2 ** 16)
    .optional()
    .meta({ description: 'Lines in a frame, a multiple of pageLines and of dataChannels; default: the least such.' }),
  regions: z
    .array(regionSchema)
    .max(32)
    .default([])
    .meta({ description: 'Named address ranges, which can be protected alone and get their own DUE and SDC counts.' }),
  llc: z
    .strictObject(geometryKeys({ sets: 4096, ways: 16 }))
    .prefault({})
    .meta({ description: 'The last-level cache, in 64 B lines.' }),
  workload: workloadSchema.prefault({ kind: 'runs', accesses: 1_000_000 }),
});

const channelCode = {
  code: codeSchema.default('secded-72'),
  detect,
  sdcModel: z.enum(['expected', 'worstCase']).default('expected').meta({
    description:
      "When the channel's code is silent. expected: by its miscorrection share. worstCase: whenever past detect.",
  }),
  scrub,
};

const reads = z.enum(['checked', 'optimistic']).default('checked').meta({
  description: 'checked verifies parity on every read; optimistic reads it only after a detected error.',
});

export const schemeSchema = z.discriminatedUnion('kind', [
  z
    .strictObject({ kind: z.literal('none'), ...channelCode })
    .meta({ description: 'Every channel holds data, under its own code alone.' }),
  z
    .strictObject({
      kind: z.literal('raim-3'),
      extraChips: whole(0, 8).default(2).meta({
        description: "Bad chips survived besides one whole channel: 2 as claimed for IBM's code, 0 for plain XOR.",
      }),
      lineBytes: whole(64, 4096).optional().meta({
        description: 'The striped line, and the cache line; default: 64 for each data channel.',
        unit: 'bytes',
      }),
      reads,
      scrub,
    })
    .meta({ description: 'Every line is striped over the data channels, with parity on the last.' }),
  z
    .strictObject({
      kind: z.literal('raim-5'),
      ...channelCode,
      protect: z
        .union([probability(), z.array(z.string()).max(32)])
        .default(1)
        .meta({ description: 'The share of the data that has parity, or the names of the regions that do.' }),
      mapping: z.enum(['page-interleaved', 'high-gcp']).default('page-interleaved').meta({
        description: 'A group is the same line of consecutive pages, or consecutive lines (high-gcp).',
      }),
      writeback: z.enum(['best', 'recompute', 'patch']).default('best').meta({
        description: 'New parity comes from the whole group, from old XOR new (patch), or from whichever reads less.',
      }),
      gang: z.boolean().default(false).meta({ description: "Write a victim's dirty companions back with it." }),
      reads,
    })
    .meta({ description: 'A line stays in one channel, and a group of lines shares a parity line.' }),
]);

export type Params = z.output<typeof paramsSchema>;
export type Scheme = z.output<typeof schemeSchema>;
export type Raim3 = Extract<Scheme, { kind: 'raim-3' }>;
export type Raim5 = Extract<Scheme, { kind: 'raim-5' }>;
