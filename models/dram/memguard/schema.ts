import { z } from 'zod';
import { byteSize, duration, whole } from '../../../shared/campaign/fields.js';
import { geometryKeys } from '../../parts/cache/geometry.js';
import { codeSchema } from '../../parts/codes/code.js';
import { workloadSchema } from '../../parts/traces/workload.js';
import { fitPerMibit, nanojoules } from '../../parts/dram/bit-upsets.js';

const seconds = (description: string): z.ZodNumber => z.number().min(0).max(1e9).meta({ description, unit: 's' });

export const paramsSchema = z.strictObject({
  ...geometryKeys({ sets: 16384, ways: 8 }),
  pageBytes: byteSize()
    .default(4096)
    .meta({ description: 'A page is loaded when first touched; a power of two up to 2 MiB.', unit: 'bytes' }),
  allocatedBytes: byteSize().optional().meta({
    description: "The program's memory, for the cost of scan: allocated; default: every page that it ever touches.",
    unit: 'bytes',
  }),
  workload: workloadSchema.prefault({ kind: 'runs', lines: 2 ** 19, accesses: 1_000_000 }),
  fault: z
    .strictObject({
      kind: z.enum(['cell', 'read']).default('cell').meta({
        description: 'cell: stored bits flip. read: one read returns wrong bits, and memory keeps the right ones.',
      }),
      flips: whole(1, 64).default(1).meta({ description: 'Wrong bits, all in one codeword of a block.' }),
      blocks: whole(1, 64).default(1).meta({ description: 'Blocks struck at once, or by successive reads.' }),
      sameBits: z.boolean().default(false).meta({ description: 'Every block has the same bits wrong.' }),
      lasts: duration().optional().meta({ description: 'Cells flip back after this long; default: never.' }),
    })
    .prefault({})
    .meta({ description: 'What each trial injects.' }),
  scanNanoseconds: z
    .number()
    .min(0)
    .max(1e9)
    .default(5)
    .meta({ description: 'The time to read one block during a check.', unit: 'ns' }),
  hashNanojoules: nanojoules('One hash; the default is 115 operations of 8.2 pJ.').default(0.943),
  exposure: z
    .strictObject({
      fitPerMibit,
      seconds: seconds('How long each word sits in memory before it is read.').default(1),
      reads: z.number().min(1).max(1e30).default(1e9).meta({ description: 'Words read.' }),
      wordBits: whole(1, 1024).default(72).meta({ description: 'Bits in a word, for a scheme without a code.' }),
    })
    .prefault({})
    .meta({ description: 'The run that sdcProbability is computed for; the workload plays no part in it.' }),
});

const recoverySchema = z
  .strictObject({
    alarmsPerSecond: z
      .number()
      .min(0)
      .max(1e9)
      .meta({ description: 'The rate of errors that raise an alarm, during work.', unit: '1/s' }),
    checksPerCheckpoint: whole(1, 1e6).default(1).meta({ description: 'Checks from one checkpoint to the next.' }),
    checkpointSeconds: seconds('The time to take a checkpoint.'),
    restartSeconds: seconds('The time to roll back.'),
    scanSeconds: seconds("The time of one check; default: the mean of the workload's.").optional(),
  })
  .meta({ description: 'Checkpoints and rollback, for rollbacks and secondsPerCheckpoint.' });

export const schemeSchema = z.discriminatedUnion('kind', [
  z
    .strictObject({ kind: z.literal('ecc'), code: codeSchema.default('secded-72') })
    .meta({ description: 'A code alone, which sees only the blocks that the program reads.' }),
  z
    .strictObject({
      kind: z.literal('memguard'),
      code: codeSchema.default('none'),
      hash: z
        .enum(['spooky', 'crc32'])
        .default('spooky')
        .meta({ description: 'SpookyHash, added up; or CRC-32, combined by XOR, in which equal errors cancel.' }),
      hashBits: whole(1, 128).optional().meta({ description: 'The low bits kept of each sum; default: all.' }),
      timestamps: z.boolean().default(true).meta({
        description: "Also hash a count of the block's evictions. false is the published design, blind to read errors.",
      }),
      checkInstructions: z
        .number()
        .min(1)
        .max(1e18)
        .default(1e10)
        .meta({ description: 'Instructions from one check to the next. The end of the workload is checked too.' }),
      scan: z.enum(['allocated', 'resident', 'touched-pages', 'touched-blocks']).default('touched-pages').meta({
        description: 'What a check reads. The last two keep a sum for each page or block, and use it if untouched.',
      }),
      evictionTouches: z
        .boolean()
        .default(true)
        .meta({ description: 'An eviction counts as a touch. false shows the false alarms that follow otherwise.' }),
      recovery: recoverySchema.optional(),
    })
    .meta({ description: 'A hash of all that is read is checked against one of all that is written.' }),
]);

export type Params = z.output<typeof paramsSchema>;
export type Scheme = z.output<typeof schemeSchema>;
export type GuardSettings = Extract<Scheme, { kind: 'memguard' }>;
export type Recovery = z.output<typeof recoverySchema>;
