import { z } from 'zod';
import { whole } from '../../../shared/campaign/fields.js';
import { codeSchema } from '../../parts/codes/code.js';
import { partSchema } from './patterns/parts.js';

export const paramsSchema = z.strictObject({
  layout: z
    .union([
      z.enum(['ddr4-x4', 'ddr4-x8', 'ddr4-lockstep', 'ddr5-x4']),
      z.strictObject({
        chips: whole(1, 256).default(18).meta({ description: 'Chips that serve a line, check chips included.' }),
        width: whole(1, 32).default(4).meta({ description: 'Data pins of a chip.', unit: 'bits' }),
        beats: whole(1, 64).default(8).meta({ description: 'Transfers that make up a line.' }),
        hiddenBits: whole(0, 1024).default(0).meta({
          description:
            "Cells of each chip that the line does not carry: the rest of its on-die word, with that word's checks.",
          unit: 'bits',
        }),
      }),
    ])
    .optional()
    .meta({ description: "The line that is hit. Left out, the pattern is placed in each scheme's own codeword." }),
  pattern: z
    .union([partSchema, z.array(partSchema).min(1).max(8)])
    .default({ kind: 'bits', count: 2 })
    .meta({ description: 'The errors of one trial. The parts of a list are placed independently and XORed.' }),
  erasures: whole(0, 255).default(0).meta({
    description: 'Symbols, or with a layout chips, that the decoder knows to be bad. The pattern falls on the others.',
  }),
});

export const schemeSchema = z.strictObject({
  code: codeSchema.default('secded-72'),
  symbol: z.enum(['chip', 'pin']).optional().meta({
    description:
      'What a Reed-Solomon symbol is cut from; default: a pin if the code has one symbol for each, else a chip.',
  }),
  onDieEcc: z
    .union([z.boolean(), codeSchema])
    .default(false)
    .meta({ description: 'A binary code inside each chip, decoded first and silently. true is sec-136.' }),
});

export type Params = z.output<typeof paramsSchema>;
export type Scheme = z.output<typeof schemeSchema>;
