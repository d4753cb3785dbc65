import { z } from 'zod';
import { probability, whole } from '../../../shared/campaign/fields.js';
import { geometryKeys } from '../../parts/cache/geometry.js';
import { enduranceFields } from '../../parts/endurance/law.js';
import { workloadSchema } from '../../parts/traces/workload.js';
import { HARD_ERROR_NAMES } from './life/hard-errors.js';
import { flushSchema } from './replay/flush.js';
import { obstructionSchema } from './replay/obstruction.js';
import { swapShiftSchema } from './replay/swap-shift.js';
import { writeBypassSchema } from './replay/write-bypass.js';

const cycles = (): z.ZodNumber => z.number().positive().max(1e6);
const cost = (value: number, description: string, unit: string): z.ZodDefault<z.ZodNumber> =>
  z.number().min(0).max(1e12).default(value).meta({ description, unit });

const cells = enduranceFields(0.3);
const geometry = geometryKeys({ sets: 2048, ways: 8 });

export const paramsSchema = z.strictObject({
  ...geometry,
  workload: workloadSchema.prefault({ kind: 'hotcold' }).meta(workloadSchema.meta() ?? {}),
  l2: z
    .strictObject({
      ...geometryKeys({ sets: 512, ways: 8 }),
      observers: whole(1, 2 ** 22)
        .default(32)
        .meta({ description: 'Sets that train the liveness predictor; it must divide sets.' }),
      banks: whole(1, 1024).default(8).meta({ description: 'Banks of the non-volatile cache below.' }),
      queueEntries: whole(1, 1024).default(64).meta({ description: 'Requests that can wait for those banks.' }),
    })
    .optional()
    .meta({
      description:
        'Private SRAM L2s and a request queue above the cache. writeBypass, inclusion and virtualHybrid need them.',
    }),
  readCycles: cycles().optional().meta({ description: 'One read; default: 17, or 20 with l2.', unit: 'cycles' }),
  writeCycles: cycles().optional().meta({ description: 'One write; default: 34, or 100 with l2.', unit: 'cycles' }),
  memoryCycles: cycles().default(200).meta({ description: 'One access to main memory.', unit: 'cycles' }),
  ...cells,
  endurance: withDefault(cells.endurance, 1e11),
  negative: withDefault(cells.negative, 'dead'),
  flipProbability: withDefault(cells.flipProbability, 0.5),
  wear: z.enum(['replayed', 'even']).default('replayed').meta({
    description: "Each frame's writes: as replayed, or the same total spread evenly, as by perfect leveling.",
  }),
  availability: probability()
    .lt(1)
    .default(0.5)
    .meta({ description: 'Life ends when the usable share of the lines has fallen to this.' }),
  redistribute: z.boolean().optional().meta({
    description: "Whether a lost line's writes move to the rest of its set; default: yes, unless wear is even.",
  }),
  capacitySteps: z.array(probability().lt(1)).max(32).default([]).meta({
    description: 'At each of these availabilities, a trial replays the workload again without its lost lines.',
  }),
  horizonYears: z.number().positive().max(1e18).default(1e9).meta({
    description: 'A cache that outlives this, as one with unwritten sets may, makes its life a lower bound.',
    unit: 'years',
  }),
  energy: z
    .strictObject({
      read: cost(17.5, 'A read request.', 'pJ'),
      write: cost(172, 'A write to a non-volatile frame.', 'pJ'),
      leakage: cost(0.14, 'The whole cache, if all its ways are non-volatile.', 'mW'),
      sramWrite: cost(13, 'A write to an SRAM way.', 'pJ'),
      sramLeakage: cost(14.1, 'The whole cache, if all its ways were SRAM.', 'mW'),
      monitor: cost(1.7, 'The obstruction monitor, for each request.', 'pJ'),
    })
    .prefault({})
    .meta({ description: "The cache's own energy costs. The defaults are for STT-RAM (Wang 2014, Table 7.1)." }),
});

export const schemeSchema = z.strictObject({
  swapShift: swapShiftSchema.optional(),
  flush: flushSchema.optional(),
  hardErrors: z.enum(HARD_ERROR_NAMES).default('disable').meta({
    description:
      'What a stuck cell costs: its frame (disable), nothing until a second in the word (sec64), or two bytes (pad; in pad-frozen, pointers stop wearing).',
  }),
  obstruction: obstructionSchema.optional(),
  writeBypass: writeBypassSchema.optional(),
  inclusion: z.enum(['exclusive', 'inclusive', 'lap']).optional().meta({
    description: 'How the cache relates to l2; default: exclusive. lap is exclusive, but a hit leaves its copy.',
  }),
  virtualHybrid: z
    .strictObject({
      keepCopies: z
        .boolean()
        .default(true)
        .meta({ description: 'A hit leaves its copy until a store, so a clean L2 victim needs no write.' }),
      dirtyLimit: whole(0, 1024).default(2).meta({
        description: 'Frequently dirty lines stay in the L2 while their set has fewer than this many; 0 is off.',
      }),
    })
    .optional()
    .meta({ description: 'The Virtual Hybrid Cache (Korgaonkar 2019). keepCopies needs an exclusive cache.' }),
  sramWays: whole(0, 1023).default(0).meta({ description: 'Ways that are SRAM, and take the new dirty lines.' }),
  victim: z.enum(['oldest', 'empty-first']).optional().meta({
    description:
      'Whether an empty frame is filled before an older full one; default: oldest with flush, else empty-first.',
  }),
  sets: geometry.sets.unwrap().optional().meta({ description: "This scheme's own sets, to compare at equal area." }),
  ways: geometry.ways.unwrap().optional().meta({ description: "This scheme's own ways." }),
  writeCycles: cycles().optional().meta({ description: "This scheme's own write time.", unit: 'cycles' }),
});

function withDefault<Value extends string | number>(
  field: z.ZodDefault<z.ZodType<Value>>,
  value: z.core.util.NoUndefined<Value>,
): z.ZodDefault<z.ZodType<Value>> {
  return field
    .unwrap()
    .default(value)
    .meta(field.meta() ?? {});
}

export type Params = z.output<typeof paramsSchema>;
export type Scheme = z.output<typeof schemeSchema>;
