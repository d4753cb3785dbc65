import { z } from 'zod';
import { fileReference, whole } from '../../../shared/campaign/fields.js';
import { isRecord } from '../../../shared/json.js';
import { nodeSchema, protectionSchema, rateOptions } from '../../parts/dram/schema.js';
import { repairSchema, type RepairSettings } from './repair/repairs.js';

/** One 40-bit subchannel of 16 Gb x4 devices. */
const DDR5 = { devices: 10, width: 4, banks: 32, rows: 65536, columns: 2048, burst: 16 };

const { rates, scale, extents, years, ...hardwareKeys } = nodeSchema.shape;

const paramsSchema = z.strictObject({
  rates,
  scale,
  extents,
  years,
  horizonYears: z.number().positive().default(1e6).meta({
    description: 'How long a node is followed for mttfHours. One that outlives it makes the MTTF a lower bound.',
    unit: 'years',
  }),
  nodes: whole(1).default(16384).meta({ description: 'The size of the fleet; it scales the fleet metrics only.' }),
  ...hardwareKeys,
});

export const fieldParamsSchema = z.preprocess(
  (given) => (isRecord(given) && given.preset === 'ddr5' ? { ...DDR5, ...given } : given),
  paramsSchema.extend({
    rates: z
      .union([...rateOptions, fileReference()])
      .default('cielo')
      .meta({
        description:
          "A field study's fault rates, your own by mode, or { file: rates.csv }. A mode left out has rate 0.",
      }),
    preset: z.enum(['ddr5']).optional().meta({
      description: 'ddr5 changes the defaults to 10 x4 devices of 32 banks, a burst of 16, and on-die ECC.',
    }),
  }),
);

export const schemeSchema = z.strictObject({
  ...protectionSchema.shape,
  onDieEcc: z
    .union([
      z.boolean(),
      z.strictObject({
        spread: z.boolean().default(false).meta({ description: 'An exposed bit spoils its whole on-die word.' }),
      }),
    ])
    .optional()
    .meta({ description: 'Each device corrects one bit in 128; default: only with preset: ddr5.' }),
  repair: repairSchema.optional().meta({ description: 'What remaps permanent faults; default: nothing.' }),
  replacement: z.enum(['never', 'afterUe', 'afterPermanent']).default('never').meta({
    description: 'Swap a DIMM when a permanent fault causes a UE (afterUe), or also when one stays unrepaired.',
  }),
  newDimm: z.enum(['inherit', 'fresh']).default('inherit').meta({
    description: "Whether the DIMM that replaces a hot one keeps the slot's rate, or has the ordinary rate.",
  }),
  faultsimQuirks: z
    .union([z.boolean(), z.enum(['stopAtFirstUe'])])
    .optional()
    .meta({
      description: "Repeats FaultSim's mistakes, to check old results. stopAtFirstUe is its continue_running = 0.",
    }),
});

export type Params = z.output<typeof paramsSchema>;
/** With any file of rates read. */
export type FieldParams = Omit<z.output<typeof fieldParamsSchema>, 'rates'> & Params;
export type Scheme = Omit<z.output<typeof schemeSchema>, 'repair'> & { repair?: RepairSettings };
