import { z } from 'zod';
import { byteSize, probability, whole } from '../../../shared/campaign/fields.js';
import { referencesSchema } from './degradation/workloads.js';

export const paramsSchema = z.strictObject({
  groups: whole(1, 256).default(1).meta({ description: 'Groups of banks, each with its own spares; a power of two.' }),
  banks: whole(1, 256).default(16).meta({ description: 'Working banks in a group; a power of two.' }),
  unitsPerBank: whole(1, 1024)
    .default(16)
    .meta({ description: 'Working memory units (chips) in a bank; a power of two. With 1, banks die whole.' }),
  unitBytes: byteSize()
    .default(256 * 1024)
    .meta({ description: 'What a unit holds.', unit: 'bytes' }),
  unitFit: z
    .number()
    .min(1e-9)
    .max(1e12)
    .default(500)
    .meta({ description: "A unit's failure rate: 1e9 hours over its characteristic life.", unit: 'FIT' }),
  weibullShape: z
    .number()
    .min(0.2)
    .max(10)
    .default(1)
    .meta({ description: 'Above 1 units wear out, below 1 they die young, and at 1 lives are exponential.' }),
  years: z.number().min(1e-9).max(1e9).default(5).meta({ description: 'The mission.', unit: 'years' }),
  camCellArea: z
    .number()
    .positive()
    .default(3)
    .meta({ description: 'The area of a CAM cell over that of a memory cell.' }),
  minBanks: whole(1)
    .optional()
    .meta({ description: 'A degrading memory fails with fewer healthy banks, over all groups; default: half.' }),
  maxSlowdown: z
    .number()
    .min(1)
    .optional()
    .meta({ description: 'A degrading memory also fails once the workload takes more than this many times as long.' }),
  workload: referencesSchema.prefault({ kind: 'zipf-runs' }),
  wordBytes: whole(1, 64)
    .default(4)
    .meta({ description: 'What a bank serves at once; a power of two.', unit: 'bytes' }),
  pageWords: whole(1, 2 ** 24)
    .default(512)
    .meta({ description: 'Words in a page.' }),
  frames: whole(1, 2 ** 22)
    .default(32)
    .meta({ description: 'Page frames that the workload has while every bank is healthy.' }),
  pageFaultCycles: z
    .number()
    .min(0)
    .max(1e12)
    .default(2000)
    .meta({ description: 'The cost of a page fault.', unit: 'cycles' }),
  maxIssue: whole(1).optional().meta({ description: 'The most references in a memory cycle; default: no limit.' }),
  translate: z
    .strictObject({
      deadBanks: z
        .array(whole(0))
        .max(256)
        .default([])
        .meta({ description: 'Physical banks, numbered over all groups.' }),
      addresses: z.array(whole(0)).min(1).max(4096).meta({ description: 'Logical word addresses.' }),
    })
    .optional()
    .meta({
      description: "Addresses to put through the graceful translation; the answers are in the point's details.",
    }),
});

const common = {
  coverage: probability().default(1).meta({ description: 'The chance that a repair works. If not, the system fails.' }),
  degradation: z.enum(['stop', 'graceful', 'power-of-two', 'uninterleaved']).default('stop').meta({
    description:
      'When a bank is lost with no spare: fail, interleave all the rest, use only a power of two of them, or stop interleaving.',
  }),
};

const coldSpares = z
  .boolean()
  .default(false)
  .meta({ description: 'A spare starts to age only when it is switched in.' });

const spareBanks = (most: number, usual = 0): z.ZodDefault<z.ZodNumber> =>
  whole(0, most).default(usual).meta({ description: 'Spare banks in a group, each with spare units of its own.' });

const spareUnits = (most: number): z.ZodDefault<z.ZodNumber> =>
  whole(0, most).default(2).meta({ description: 'Spare units in a bank.' });

const twoLevels = { spareUnits: spareUnits(32), spareBanks: spareBanks(32), coldSpares, ...common };

export const schemeSchema = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('none'), ...common }).meta({ description: 'No spares.' }),
  z
    .strictObject({ kind: z.literal('spare-banks'), spareBanks: spareBanks(32, 2), coldSpares, ...common })
    .meta({ description: 'A bank is given up at its first fault.' }),
  z
    .strictObject({
      kind: z.literal('erftim'),
      ...twoLevels,
      narrowRegisters: z
        .boolean()
        .default(false)
        .meta({ description: "Use the paper's register width, which cannot repair the two outermost pairs of units." }),
    })
    .meta({ description: 'Units and banks shift towards a spare at either end, so there are at most two of each.' }),
  z
    .strictObject({ kind: z.literal('sbftim-1'), ...twoLevels })
    .meta({ description: 'One status word for a group, which retires a unit position in all its banks.' }),
  z.strictObject({ kind: z.literal('sbftim-2'), ...twoLevels }).meta({ description: 'A status word for each bank.' }),
  z
    .strictObject({ kind: z.literal('cbftim-1'), ...twoLevels })
    .meta({ description: 'One small CAM for a group, which retires a unit position in all its banks.' }),
  z
    .strictObject({
      kind: z.literal('cbftim-2'),
      pooledUnits: whole(0, 2048).default(10).meta({ description: 'Spare units in a group, each fit for any place.' }),
      coldSpares,
      ...common,
    })
    .meta({ description: 'A CAM word for every unit of a group.' }),
]);

export type Params = z.output<typeof paramsSchema>;
export type Scheme = z.output<typeof schemeSchema>;
