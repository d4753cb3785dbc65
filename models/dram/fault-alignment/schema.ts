import { z } from 'zod';
import { whole } from '../../../shared/campaign/fields.js';

export const USUAL_TRIES = 4;

const fit = z.number().min(0);

const rate = z.union([
  fit,
  z
    .array(
      z.strictObject({
        fromHours: z.number().min(0).meta({ description: 'The age at which this rate begins.', unit: 'hours' }),
        fit: fit.meta({ description: 'The rate until the next step.', unit: 'FIT' }),
      }),
    )
    .min(1)
    .max(100),
]);

const weight = (what: string): z.ZodDefault<z.ZodNumber> =>
  z
    .number()
    .min(0)
    .max(1e9)
    .default(0)
    .meta({ description: `The weight of faults that spoil ${what}.` });

export const paramsSchema = z.strictObject({
  cards: whole(2, 256).default(18).meta({ description: 'Cards in the memory, each replaced as a whole.' }),
  columnsPerCard: whole(1, 32)
    .default(4)
    .meta({ description: 'Bits of a word that come from one card, each from its own column of chips.' }),
  rows: whole(1, 256).default(32).meta({ description: 'Chips in a column; a power of two.' }),
  wordLines: whole(1, 2 ** 16)
    .default(128)
    .meta({ description: 'Word-lines in a chip.' }),
  bitLines: whole(1, 2 ** 16)
    .default(128)
    .meta({ description: 'Bit-lines in a chip.' }),
  pageWordLines: whole(1, 2 ** 16)
    .default(4)
    .meta({ description: 'Word-lines in a page.' }),
  chipFit: rate
    .default(200)
    .meta({ description: 'How often a chip gets a fault, or steps of that by age.', unit: 'FIT per chip' }),
  cardFit: rate
    .default(200)
    .meta({ description: "How often a card's logic fails, or steps of that by age.", unit: 'FIT per card' }),
  modes: z
    .strictObject({
      cell: weight('one cell'),
      wordLine: weight('a word-line'),
      bitLine: weight('a bit-line'),
      chipKill: weight('a whole chip'),
    })
    .default({ cell: 0.35, wordLine: 0.12, bitLine: 0.18, chipKill: 0.35 })
    .meta({ description: 'The mix of chip faults, in any scale. A mode left out never happens.' }),
  hours: z.number().positive().max(1e9).default(40_000).meta({ description: 'The power-on life.', unit: 'hours' }),
  service: z
    .strictObject({
      atHours: z.number().min(0).default(200).meta({ description: 'When it happens; 0 for never.', unit: 'hours' }),
      maxBadBits: whole(0).default(2).meta({ description: 'A card with more is replaced.', unit: 'bits' }),
    })
    .prefault({})
    .meta({ description: 'One early visit that weeds out faulty cards.' }),
  maxLostPages: whole(0)
    .default(32)
    .meta({ description: 'Pages that may be deallocated before a repair is called for.' }),
  chipKills: whole(1, 512).default(6).meta({ description: 'Dead chips placed at random, for the metric separable.' }),
});

const corrects = whole(1, 2)
  .default(1)
  .meta({ description: 'Bad bits that the code corrects in a word: 1 for SEC-DED, 2 for DEC-TED.' });

const registers = {
  corrects,
  registerBits: whole(0, 8)
    .optional()
    .meta({ description: 'Low bits of the row that a register flips; default: all.' }),
  registerPer: z
    .enum(['column', 'card'])
    .default('column')
    .meta({ description: 'What has a register of its own. One for each card cannot part faults on the same card.' }),
};

export const schemeSchema = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('none'), corrects }).meta({ description: 'Aligned faults stay until a card goes.' }),
  z
    .strictObject({
      kind: z.literal('search'),
      ...registers,
      map: z.enum(['exact', 'five', 'three']).default('exact').meta({
        description: "What is known of a chip's faults: their positions, or only one of five or three categories.",
      }),
      tries: whole(1, 64).default(USUAL_TRIES).meta({ description: 'Searches in one call with a partial map.' }),
      backtracks: whole(0, 1000)
        .default(0)
        .meta({ description: 'How often a search may take back a register; 0 is the greedy search.' }),
      avoidDoubles: z
        .boolean()
        .default(false)
        .meta({ description: 'With corrects: 2, first look for registers that leave no two faults in a word.' }),
    })
    .meta({ description: 'Registers are chosen from a map of the faults.' }),
  z
    .strictObject({ kind: z.literal('latin-squares'), ...registers })
    .meta({ description: 'Registers step through orthogonal permutations, with no map.' }),
  z
    .strictObject({ kind: z.literal('card-swap'), corrects })
    .meta({ description: 'Cards are exchanged with a second, equal memory.' }),
  z
    .strictObject({ kind: z.literal('fixed-skew'), corrects })
    .meta({ description: 'Each slot is wired to flip the row by its own number, and cards change slots.' }),
]);

export type Params = z.output<typeof paramsSchema>;
export type Scheme = z.output<typeof schemeSchema>;
export type Rate = Params['chipFit'];
export type SchemeOf<Kind extends Scheme['kind']> = Extract<Scheme, { kind: Kind }>;
