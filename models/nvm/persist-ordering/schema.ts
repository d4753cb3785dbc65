import { z } from 'zod';
import { inputFile, probability, whole } from '../../../shared/campaign/fields.js';
import { MOST_OPERATIONS } from './program/program.js';

const cycles = (least: number, usual: number, description: string): z.ZodDefault<z.ZodNumber> =>
  whole(least, 1e9).default(usual).meta({ description, unit: 'cycles' });

const generatorSchema = z
  .strictObject({
    kind: z.literal('locktx'),
    seed: whole(1, 2 ** 31 - 2)
      .optional()
      .meta({ description: 'Fixes one program, by a portable generator; default: every trial draws its own.' }),
    transactions: whole(1, MOST_OPERATIONS).default(200).meta({ description: 'How many, over all cores.' }),
    locks: whole(1, 1e6).default(4).meta({ description: 'A transaction holds one of these locks.' }),
    pages: whole(1, 1e9).default(64).meta({ description: 'A store goes to one of these pages.' }),
    storesPerPhase: whole(1, MOST_OPERATIONS)
      .default(3)
      .meta({ description: "The stores before a transaction's fence, and again after it." }),
    gapCycles: whole(0, 1e6)
      .default(200)
      .meta({ description: 'The time from one operation to the next, over all cores.', unit: 'cycles' }),
    localShare: probability()
      .default(0)
      .meta({ description: "The share of stores that are steered to the core's own socket, in steps of 0.001." }),
    persistentReleaseShare: probability()
      .default(0)
      .meta({ description: 'The share of transactions that end in PREL, in steps of 0.001.' }),
  })
  .meta({ description: 'Synthetic transactions: acquire, stores, fence, stores, release.' });

const programSchema = z.discriminatedUnion('kind', [
  generatorSchema,
  z
    .strictObject({
      kind: z.literal('text'),
      text: z.string().meta({
        description: 'Lines of TIME CORE and one of: ST PAGE, FENCE, ACQ LOCK, REL LOCK, PREL LOCK PAGE.',
      }),
    })
    .meta({ description: 'Your own program, inside the campaign.' }),
  z
    .strictObject({ kind: z.literal('file'), file: inputFile().meta({ description: 'The text of the program.' }) })
    .meta({ description: 'Your own program, in a file.' }),
]);

export const paramsSchema = z.strictObject({
  program: programSchema.prefault({ kind: 'locktx' }).meta({ description: 'What the cores do.' }),
  sockets: whole(1, 64).default(2).meta({ description: 'They form a ring, and share cores and controllers equally.' }),
  cores: whole(1, 128).default(8).meta({ description: 'Over all sockets.' }),
  controllers: whole(1, 64)
    .default(4)
    .meta({ description: 'Memory controllers over all sockets. Page p belongs to number p mod controllers.' }),
  persistCycles: cycles(1, 600, 'How long a controller takes to make one store durable.'),
  messageCycles: cycles(0, 20, 'The least delay of any message.'),
  hopCycles: cycles(0, 400, 'The added delay for each hop between sockets.'),
  jitterCycles: cycles(0, 400, 'Each message is further delayed by a uniform time up to this.'),
  broadcastCycles: cycles(1, 200, 'A controller announces its progress at the next multiple of this.'),
  timeoutCycles: z
    .union([whole(1, 1e9), z.literal('none')])
    .default(5000)
    .meta({ description: 'How long a chunk or an epoch may stay open.', unit: 'cycles' }),
});

const PROTOCOL_NAMES = [
  ...(['none', 'cpu-sync', 'vorpal-0', 'vorpal-chunk', 'vorpal-chunk+', 'vorpal-h'] as const),
  ...(['timer-tick', 'release-joins', 'eager-chain', 'lastbit', 'no-merge'] as const),
] as const;

export const schemeSchema = z.strictObject({
  kind: z.enum(PROTOCOL_NAMES).meta({
    description:
      'The protocol. none is unsafe. timer-tick, release-joins, eager-chain, lastbit and no-merge are faulty on purpose.',
  }),
});

export type Params = z.output<typeof paramsSchema>;
export type Scheme = z.output<typeof schemeSchema>;
export type GeneratorSettings = z.output<typeof generatorSchema>;
