import { z } from 'zod';
import { whole } from '../../../shared/campaign/fields.js';
import { workloadSchema } from '../../parts/traces/workload.js';
import { freeFaultSchema, relaxFaultSchema } from '../../parts/dram/repair/cache-repair.js';
import { nodeSchema } from '../../parts/dram/schema.js';

const cost = (value: number, description: string): z.ZodDefault<z.ZodNumber> =>
  z.number().min(0).max(1e12).default(value).meta({ description, unit: 'nJ' });

export const paramsSchema = z.strictObject({
  workload: workloadSchema.prefault({ kind: 'runs' }).meta(workloadSchema.meta() ?? {}),
  energy: z
    .strictObject({
      dramAccess: cost(36, 'A miss or a write-back.'),
      llcAccess: cost(0.641, 'An access to the cache.'),
      tagLookup: cost(0.009, 'The search for a repair line, made for each DRAM access once any line is locked.'),
    })
    .prefault({})
    .meta({ description: 'Energy costs. The defaults are those of Kim and Erez 2016.' }),
  ...nodeSchema.shape,
});

export const schemeSchema = z.strictObject({
  repair: z
    .discriminatedUnion('kind', [
      z.strictObject({ kind: z.literal('none') }),
      z
        .strictObject({
          kind: z.literal('ways'),
          ways: whole(0, 1024).default(1).meta({ description: 'Locked lines in every set.' }),
        })
        .meta({ description: 'Locks whole ways.' }),
      z
        .strictObject({
          kind: z.literal('capacity'),
          lockedKiB: z.number().min(0).default(100).meta({ description: 'The locked storage.', unit: 'KiB' }),
        })
        .meta({ description: 'Locks an amount, spread as evenly as it can be over the sets.' }),
      freeFaultSchema,
      relaxFaultSchema,
    ])
    .default({ kind: 'none' })
    .meta({ description: 'What is locked: a fixed amount, or what sampled faults need.' }),
});

export type Params = z.output<typeof paramsSchema>;
export type Scheme = z.output<typeof schemeSchema>;
export type Locking = Scheme['repair'];
