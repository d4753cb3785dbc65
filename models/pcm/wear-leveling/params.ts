import { z } from 'zod';
import { duration, whole } from '../../../shared/campaign/fields.js';
import { correctionSchema } from '../../parts/endurance/correction.js';
import { enduranceFields } from '../../parts/endurance/law.js';
import { workloadSchema } from './workloads/workloads.js';

/** The most for anything that keeps a number for each line. */
export const MOST_TRACKED_LINES = 2 ** 24;

export const paramsSchema = z.strictObject({
  lines: whole(2, 2 ** 30)
    .default(2 ** 20)
    .meta({ description: 'Logical lines; at most 2^24, unless every scheme moves whole blocks.' }),
  lineBytes: whole(1, 4096).default(64).meta({ description: 'Data in a line, the unit of a write.', unit: 'bytes' }),
  ...enduranceFields(0),
  correction: correctionSchema
    .prefault({ kind: 'ecp' })
    .meta({ description: 'How a frame copes with dead cells, which sets its limit when cov is above 0.' }),
  workload: workloadSchema.prefault({ kind: 'repeat', line: 'worst' }),
  blockLines: whole(1, 2 ** 20)
    .default(512)
    .meta({ description: 'Lines in a block, for schemes that move blocks, the epochs workload and block metrics.' }),
  epochWrites: whole(1, 1e12)
    .default(1e7)
    .meta({ description: 'Writes in an epoch, after which blocks move.', unit: 'writes' }),
  maxWrites: z.number().min(1).max(1e30).optional().meta({
    description: 'A trial that gets this far stops, and lifetimes become lower bounds; default: 100 ideal lives.',
    unit: 'writes',
  }),
  writeLatency: duration().default('660ns').meta({ description: 'The time of one write, for lifetimes in months.' }),
  writesPerSecond: z.number().min(1e-6).max(1e15).optional().meta({
    description: "The demand rate, for lifetimes in years; default: a trace's own, else writes back to back.",
  }),
  engine: z
    .enum(['auto', 'fast', 'write-by-write', 'visit-model'])
    .default('auto')
    .meta({
      description:
        'fast jumps between remappings. write-by-write is literal, for small devices. auto is fast, except where that ' +
        'could be biased and a trial has at most 5e7 writes. visit-model is fast, but draws ' +
        'the life under one-level Security Refresh from a closed form.',
    }),
});

export type Params = z.output<typeof paramsSchema>;
