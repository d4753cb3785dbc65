import { z } from 'zod';
import { probability, whole } from '../../../shared/campaign/fields.js';
import { enduranceFields } from '../../parts/endurance/law.js';
import { traceSchema } from '../../parts/traces/trace-source.js';

const picojoules = (): z.ZodNumber => z.number().min(0).max(1e9);
const { endurance, cov, distribution, negative } = enduranceFields(0.15);

const symbolsSchema = z
  .strictObject({
    kind: z.literal('symbols'),
    probabilities: z
      .array(probability())
      .length(4)
      .default([0.25, 0.25, 0.25, 0.25])
      .meta({ description: 'The chances that a cell is drawn as 00, 01, 10 and 11.' }),
    redraw: probability().default(1).meta({ description: 'The chance that a write draws a given cell anew.' }),
    writes: whole(1, 1e6).default(1000).meta({ description: 'The counted writes to the line in a trial.' }),
    warmup: whole(1, 1e6).default(200).meta({ description: 'The uncounted writes before them.' }),
    readsPerWrite: z.number().min(0).max(1e6).default(1).meta({ description: "For the decoder's energy." }),
  })
  .meta({ description: 'Synthetic data for one line.' });

export const paramsSchema = z.strictObject({
  workload: z
    .discriminatedUnion('kind', [symbolsSchema, traceSchema])
    .prefault({ kind: 'symbols' })
    .meta({ description: 'What is written: random symbols, or a trace with data.' }),
  programPicojoules: z
    .array(picojoules())
    .length(4)
    .default([36, 307, 547, 20])
    .meta({ description: 'The energy to program a cell to 00, 01, 10 and 11.', unit: 'pJ' }),
  readPicojoules: picojoules().default(0).meta({ description: 'Reading a line to compare with it.', unit: 'pJ' }),
  encoderPicojoules: picojoules().default(0.971).meta({ description: 'Encoding a line.', unit: 'pJ' }),
  decoderPicojoules: picojoules().default(0.449).meta({ description: 'Decoding a line.', unit: 'pJ' }),
  endurance,
  cov,
  distribution,
  negative,
});

export const schemeSchema = z.strictObject({
  encode: z.boolean().default(false).meta({ description: 'Store the two commonest symbols of a line as 00 and 11.' }),
  dataComparison: z.boolean().default(false).meta({ description: 'Read first, and program only cells that change.' }),
});

export type Params = z.output<typeof paramsSchema>;
export type Scheme = z.output<typeof schemeSchema>;
export type Symbols = z.output<typeof symbolsSchema>;
