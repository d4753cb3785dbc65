import { z } from 'zod';
import { whole } from '../../../shared/campaign/fields.js';
import { filterLevelSchema } from '../cache/filter.js';

/** Enough for days of replay, and far below where counts stop being exact. */
export const MOST_RECORDS = 1e12;

/** The keys of every kind of workload. */
export const commonKeys = {
  warmup: whole(0, MOST_RECORDS)
    .default(0)
    .meta({ description: 'How many of the first records only warm the caches, and are not counted.' }),
  passes: whole(1, 1e6).default(1).meta({ description: 'How many times the records are played, end to end.' }),
  clockGHz: z.number().min(1e-6).max(1e3).optional().meta({
    description: "The clock that turns cycles into seconds; default: the model's, shown with the result.",
    unit: 'GHz',
  }),
  filter: z
    .union([z.enum(['auto', 'none']), z.array(filterLevelSchema).max(4)])
    .default('auto')
    .meta({
      description: 'SRAM caches in front, nearest the core first. auto: typical ones for a CPU-level trace, else none.',
    }),
};

export const DEFAULT_CYCLES_PER_ACCESS = 10;

export function cyclesPerAccess(): z.ZodNumber {
  return z.number().min(1e-3).max(1e12);
}
