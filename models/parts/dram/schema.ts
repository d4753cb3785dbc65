/** The campaign keys that describe a DRAM node, and the code and scrubbing that protect it. */
import { z } from 'zod';
import { duration, probability, whole } from '../../../shared/campaign/fields.js';
import { codeSchema } from '../codes/code.js';
import { MODES } from './rates.js';

const countedRate = z.strictObject({
  faults: z.number().min(0).meta({ description: 'The faults of this mode that a fleet had.' }),
  deviceHours: z.number().positive().meta({ description: 'Its devices, times the hours that they were watched.' }),
});

const modeRates = z
  .partialRecord(z.enum(MODES), z.union([z.number().min(0), countedRate]))
  .default({})
  .meta({ unit: 'FIT per device' });

export const rateOptions = [
  z.enum(['cielo', 'jaguar', 'hopper-approx']),
  z.strictObject({ transient: modeRates, permanent: modeRates }),
] as const;

export const nodeSchema = z.strictObject({
  rates: z
    .union(rateOptions)
    .default('cielo')
    .meta({ description: "A field study's fault rates, or your own by mode. A mode left out has rate 0." }),
  scale: z.number().min(0).default(1).meta({ title: 'fault rate multiplier', description: 'Multiplies every rate.' }),
  extents: z.enum(['full', 'subarray']).default('full').meta({
    description: 'How far a fault reaches: full is the worst case; subarray is fitted to published repair results.',
  }),
  years: z
    .number()
    .positive()
    .default(6)
    .meta({ title: 'service life', description: 'The service life.', unit: 'years' }),
  dimms: whole(1, 256).default(8).meta({ description: 'DIMMs in a node.' }),
  channels: whole(1, 256).default(4).meta({ description: 'Channels in a node; DIMM i is on channel i mod channels.' }),
  ranks: whole(1, 16).default(1).meta({ description: 'Ranks in a DIMM.' }),
  devices: whole(1, 255).default(18).meta({ description: 'Devices in a rank, check devices included.' }),
  width: whole(1, 32).default(4).meta({ description: 'Data pins of a device.', unit: 'bits' }),
  banks: whole(1, 32).default(8).meta({ description: 'Banks in a device.' }),
  rows: whole(1, 2 ** 24)
    .default(65536)
    .meta({ description: 'Rows in a bank.' }),
  columns: whole(1, 2 ** 16)
    .default(2048)
    .meta({ description: 'Columns in a row; a column is one beat of a device.' }),
  burst: whole(1, 64).default(8).meta({ description: 'Columns that make up one 64 B line.' }),
  variation: z
    .strictObject({
      acceleration: z.number().min(1).default(100).meta({ description: 'How much faster hot hardware fails.' }),
      nodeFraction: probability().default(0.001).meta({ description: 'The share of nodes that are hot.' }),
      dimmFraction: probability()
        .default(0.001)
        .meta({ description: 'The share of DIMMs that are hot in other nodes.' }),
      cv: z
        .number()
        .min(0)
        .max(5)
        .default(0.5)
        .meta({ title: 'device rate variation', description: "The spread of each device's rates, over their mean." }),
    })
    .optional()
    .meta({ description: 'Uneven rates with the same mean. Left out, every device has the same rates.' }),
  llc: z
    .strictObject({
      sets: whole(2, 2 ** 22)
        .default(8192)
        .meta({ description: 'A power of two.' }),
      ways: whole(1, 1024).default(16).meta({ description: 'Lines in a set.' }),
    })
    .prefault({})
    .meta({ description: 'The last-level cache, in which FreeFault and RelaxFault lock lines.' }),
});

export const protectionSchema = z.strictObject({
  code: codeSchema.default('chipkill-18'),
  symbol: z.enum(['device', 'pin']).optional().meta({
    description:
      'What a Reed-Solomon symbol is cut from; default: a pin if the code has one symbol for each, else a device.',
  }),
  beats: whole(1, 64).optional().meta({
    description: 'Aligned columns that a Reed-Solomon code judges as one word; default: those of one codeword.',
  }),
  detect: whole(0)
    .optional()
    .meta({ description: 'Credit the code with detecting this many bad symbols; default: what it guarantees.' }),
  sdcModel: z.enum(['expected', 'worstCase', 'decode']).default('expected').meta({
    description:
      "How a UE splits. expected: by the decoder's miscorrection share. decode: by running the decoder. worstCase: silent whenever past detect.",
  }),
  scrub: z
    .union([z.enum(['immediate', 'never']), duration()])
    .default('immediate')
    .meta({ description: 'When transient faults are cleared: at once, never, or with a period such as 24h.' }),
});

export type NodeParams = z.output<typeof nodeSchema>;
export type ProtectionSettings = z.output<typeof protectionSchema>;
