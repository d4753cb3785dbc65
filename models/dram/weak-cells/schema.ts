import { z } from 'zod';
import { byteSize, probability, whole } from '../../../shared/campaign/fields.js';
import { codeSchema } from '../../parts/codes/code.js';
import { readErrorFields, weakRateFields } from '../../parts/dram/weak-rate.js';

export const MOST_CORRECTED = 16;
const entries = (): z.ZodNumber => whole(0, 2 ** 24);
const throughput = (description: string): z.ZodNumber =>
  z.number().positive().max(1e9).meta({ description, unit: 'GB/s' });

export const paramsSchema = z.strictObject({
  ...weakRateFields,
  ...readErrorFields,
  capacityBytes: byteSize()
    .prefault('8 GiB')
    .meta({ description: 'The data in the stack, from 4 KiB to 1 TiB.', unit: 'bytes' }),
  missRate: probability().default(0.01).meta({ description: 'The chance that the factory test misses a weak cell.' }),
  falseAlarmRate: probability()
    .optional()
    .meta({ description: 'The chance that the test flags a good cell; default: the weak-cell rate.' }),
  newWeakRatePerYear: z
    .number()
    .min(1e-30)
    .max(1)
    .optional()
    .meta({ description: 'How fast a good cell turns weak, for the metrics of life in the field.', unit: '1/year' }),
  years: z.number().positive().max(1e6).default(5).meta({ description: 'The mission.', unit: 'years' }),
  bitsPerCycle: whole(1, 65_536).default(64).meta({ description: 'What the decoder takes in a cycle.', unit: 'bits' }),
  bandwidth: throughput("The stack's read traffic.").default(160),
  decoderThroughput: throughput('What the decoder that all vaults share can correct.').default(6.2),
  queueDepth: whole(1, 4096).default(10).meta({ description: 'Words that the shared decoder can hold.' }),
});

const blindSchema = z.strictObject({
  kind: z.literal('blind'),
  code: codeSchema,
  virtualRepairEntries: entries()
    .default(0)
    .meta({ description: 'Words kept on the logic die: those with the most flagged cells.' }),
});

const erasureSchema = z.strictObject({
  kind: z.literal('erasure'),
  code: codeSchema,
  reservedErrors: whole(0, MOST_CORRECTED)
    .default(1)
    .meta({ description: 'Errors at unflagged cells that every word must survive.' }),
  virtualRepairModules: whole(1, 1024).default(4).meta({ description: 'Each serves an equal part of the addresses.' }),
  virtualRepairEntries: entries()
    .optional()
    .meta({ description: 'Words in each module; default: the fewest that meet overflowTarget.' }),
  tableEntries: z.array(entries()).max(MOST_CORRECTED).optional().meta({
    description: 'Words in each table of positions, most flagged first; default: the fewest that meet overflowTarget.',
  }),
  overflowTarget: z
    .number()
    .min(1e-100)
    .max(1)
    .default(1e-20)
    .meta({ description: 'The chance of overflow that a table or module of default size stays below.' }),
  promotion: z
    .strictObject({
      margin: whole(0, 1).default(0).meta({ description: "Promote this many errors short of the word's limit." }),
    })
    .optional()
    .meta({ description: 'In the field, file a word one set higher when a read takes all its strength.' }),
});

const ecpSchema = z.strictObject({
  kind: z.literal('ecp'),
  dataBits: whole(8, 8192).default(512).meta({ description: 'Data bits in a line.', unit: 'bits' }),
  pointers: whole(0, MOST_CORRECTED).default(6).meta({ description: 'Flagged cells that a line can replace.' }),
});

export const schemeSchema = z.discriminatedUnion('kind', [blindSchema, erasureSchema, ecpSchema]);

export type Params = z.output<typeof paramsSchema>;
export type Scheme = z.output<typeof schemeSchema>;
export type SchemeOf<Kind extends Scheme['kind']> = Extract<Scheme, { kind: Kind }>;
