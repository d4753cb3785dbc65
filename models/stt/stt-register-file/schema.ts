import { z } from 'zod';
import { tableFile, probability, whole } from '../../../shared/campaign/fields.js';
import { enduranceFields } from '../../parts/endurance/law.js';

const { cov, distribution, negative } = enduranceFields(0.15);
const thousandths = (usual: number, description: string): z.ZodDefault<z.ZodNumber> =>
  probability()
    .multipleOf(0.001)
    .default(usual)
    .meta({ description: `${description}, in steps of 0.001.` });

const generatorSchema = z
  .strictObject({
    kind: z.literal('regs'),
    seed: whole(1, 2 ** 31 - 2)
      .default(1)
      .meta({ description: "Starts its own portable generator; the campaign's seed plays no part." }),
    accesses: whole(1, 1e8).default(100_000).meta({ description: 'One a cycle.' }),
    warps: whole(1, 1024).default(48).meta({ description: 'Active and queued ones together.' }),
    activeWarps: whole(1, 1024).default(6).meta({ description: "The slots of the scheduler's active set." }),
    registersPerWarp: whole(1, 1024).default(16).meta({ description: 'An access goes to any of them alike.' }),
    writeShare: thousandths(0.33, 'The share of accesses that write'),
    demoteShare: thousandths(0.02, 'The share of accesses after which the warp leaves the active set'),
  })
  .meta({ description: 'Synthetic accesses by a two-level warp scheduler.' });

const traceSchema = z
  .strictObject({
    kind: z.literal('trace'),
    file: tableFile().meta({ description: 'A table of cycle, warp, register and op: R, W, or D for a demoted warp.' }),
  })
  .meta({ description: 'Your own register accesses.' });

export const paramsSchema = z.strictObject({
  workload: z
    .discriminatedUnion('kind', [generatorSchema, traceSchema])
    .prefault({ kind: 'regs' })
    .meta({ description: 'The accesses of one GPU core.' }),
  registers: whole(1, 65536).default(1024).meta({ description: 'The warp registers in the file, of 1024 bits each.' }),
  banks: whole(1, 1024).default(16).meta({ description: 'A register is in bank (warp + register) mod banks.' }),
  writeCycles: whole(1, 1000).default(3).meta({ description: 'An STT-RAM write holds its bank.', unit: 'cycles' }),
  clockGHz: z.number().min(1e-3).max(1e3).default(0.7).meta({ description: "The core's clock.", unit: 'GHz' }),
  endurance: z.number().min(1).max(1e18).default(4e12).meta({ description: 'The mean life of a cell.', unit: 'flips' }),
  flipProbability: probability().min(1e-6).default(0.5).meta({ description: 'The chance that a write flips a cell.' }),
  cov,
  distribution,
  negative,
});

export const schemeSchema = z.strictObject({
  kind: z.enum(['stt-ram', 'sram']).default('stt-ram').meta({ description: 'What the array is made of.' }),
  splitBanks: z.boolean().default(false).meta({ description: 'SBW: a write holds only its half of the bank.' }),
  poolEntries: whole(0, 1024).default(0).meta({ description: 'WPool: SRAM registers that take writes first.' }),
});

export type Params = z.output<typeof paramsSchema>;
export type Scheme = z.output<typeof schemeSchema>;
export type GeneratorSettings = z.output<typeof generatorSchema>;
