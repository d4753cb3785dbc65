import { z } from 'zod';
import { probability, whole } from '../../../shared/campaign/fields.js';
import { codeSchema } from '../../parts/codes/code.js';
import { workloadSchema } from '../../parts/traces/workload.js';
import { nanojoules } from '../../parts/dram/bit-upsets.js';
import { ENCODING_NAMES } from './encodings.js';

const perSetSchema = z
  .strictObject({
    kind: z.literal('per-set'),
    lines: whole(1, 65536).default(64).meta({ description: 'Equally likely lines that map to each set.' }),
    writeShare: probability().default(0.3).meta({ description: 'The share of accesses that write.' }),
    accesses: whole(1, 1e7).default(2000).meta({ description: 'Accesses to each set, the warm-up included.' }),
    warmup: whole(0, 1e7).default(1000).meta({ description: 'How many of the first accesses are not counted.' }),
  })
  .meta({ description: 'Every trial is a new set with accesses of its own.' });

export const paramsSchema = z.strictObject({
  sets: whole(1, 2 ** 18)
    .default(4096)
    .meta({ description: "Sets in the cache; a line's set is its number modulo this." }),
  ways: whole(1, 32).default(8).meta({ description: 'Ways of 64 B in a set, each with two tags.' }),
  code: codeSchema.default('secded-72'),
  workload: z
    .discriminatedUnion('kind', [perSetSchema, ...workloadSchema.options])
    .prefault({ kind: 'per-set' })
    .meta({ description: 'The accesses: drawn for each set, your own trace, or a generator for the whole cache.' }),
  mix: z.partialRecord(z.enum(ENCODING_NAMES), probability()).optional().meta({
    description: 'The share of lines with each encoding, for a workload without data; default: an illustrative mix.',
  }),
  fault: z
    .strictObject({
      flips: whole(1, 64).default(2).meta({ description: 'Bits flipped at once.' }),
      target: z.enum(['way', 'block']).default('way').meta({
        description: "Where they fall: anywhere in one way's 64 B, or in the packed data of one non-zero block.",
      }),
      adjacent: z.boolean().default(false).meta({ description: 'The bits are neighbours.' }),
    })
    .prefault({})
    .meta({ description: 'What is injected after the accesses.' }),
  costs: z
    .strictObject({
      accessNanojoules: nanojoules('An access to the data array; writing spilled check bits takes another.'),
      eccArrayNanojoules: nanojoules('An access to a separate array of check bits.'),
      memoryNanojoules: nanojoules('A miss or a write-back.'),
    })
    .optional()
    .meta({ description: 'Your prices for energyPerAccess.' }),
});

export const schemeSchema = z.strictObject({
  kind: z.enum(['uncompressed', 'fixed', 'convergent', 'consecutive', 'free', 'free-clean']).meta({
    description:
      'With a separate ECC array: uncompressed; fixed (half a way each); convergent (from both ends of a way); consecutive (the set is one pool). Without: free, and free-clean, where clean blocks keep only parity.',
  }),
});

export type Params = z.output<typeof paramsSchema>;
export type Scheme = z.output<typeof schemeSchema>;
export type PerSet = z.output<typeof perSetSchema>;
