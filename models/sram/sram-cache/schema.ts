import { z } from 'zod';
import { probability } from '../../../shared/campaign/fields.js';
import { geometryKeys } from '../../parts/cache/geometry.js';
import { workloadSchema } from '../../parts/traces/workload.js';
import { CELL_NAMES } from '../../parts/sram/cells.js';

const cycles = (fallback: number, description: string): z.ZodDefault<z.ZodNumber> =>
  z.number().min(0).max(1e9).default(fallback).meta({ description, unit: 'cycles' });

export const paramsSchema = z.strictObject({
  ...geometryKeys({ sets: 8192, ways: 16 }),
  l1: z
    .strictObject({
      ...geometryKeys({ sets: 256, ways: 4 }),
      split: z.boolean().default(true).meta({ description: 'Instruction fetches have a second cache of this size.' }),
    })
    .prefault({})
    .meta({ description: "Each core's private LRU cache, which never fails." }),
  cell: z.enum(CELL_NAMES).optional().meta({ description: "The last level's cell, at 0.5 V; default: C4." }),
  cellFailure: probability().optional().meta({ description: 'In place of cell: the chance that a cell is faulty.' }),
  forceOneWay: z.boolean().default(true).meta({ description: 'Repair one entry of any set that has no usable one.' }),
  workload: workloadSchema.prefault({ kind: 'multicore', accesses: 2_000_000, warmup: 1_000_000 }),
  costs: z
    .strictObject({
      l1Cycles: cycles(2, 'Paid by every access, and again by a transfer between cores.'),
      llcCycles: cycles(8, 'Paid by every L1 miss.'),
      memoryCycles: cycles(50, 'Paid by every off-chip miss.'),
    })
    .prefault({})
    .meta({ description: 'The weights of costPerAccess.' }),
});

const replacement = z
  .enum(['nru', 'nrr'])
  .default('nru')
  .meta({ description: 'nru keeps lines that were used lately; nrr only those that were asked for again.' });
const cell = z.enum(CELL_NAMES).optional().meta({ description: "This scheme's cell; default: that of params." });
const gateFaulty = z.boolean().default(false).meta({ description: 'Faulty entries draw no power, in poweredArea.' });

export const schemeSchema = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('robust'), replacement }).meta({ description: 'Cells that never fail.' }),
  z
    .strictObject({ kind: z.literal('block-disable'), replacement, cell, gateFaulty })
    .meta({ description: 'Faulty entries are switched off.' }),
  z
    .strictObject({ kind: z.literal('word-disable'), replacement, cell })
    .meta({ description: 'Two ways make one entry, unless half a line has over four bad words.' }),
  z
    .strictObject({
      kind: z.literal('operational-tags'),
      replacement,
      cell,
      gateFaulty,
      faultAware: z
        .boolean()
        .default(false)
        .meta({ description: 'Move a reused line into a working entry when its last L1 copy leaves.' }),
    })
    .meta({ description: 'Faulty entries keep their tags, and so their L1 copies.' }),
]);

export type Params = z.output<typeof paramsSchema>;
export type Scheme = z.output<typeof schemeSchema>;
