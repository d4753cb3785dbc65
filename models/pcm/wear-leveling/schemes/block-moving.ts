/** Ouroboros and its baselines: blocks move between epochs, and lines within their block's frame. */
import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import { atMost } from '../../../../shared/declare.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import type { Params } from '../params.js';
import { epochLife, omittedByEpochs, writesBlocksEvenly } from '../segments/epoch-life.js';
import { segmentLeveler, type Segments } from '../segments/leveler.js';
import { demandSwaps, Ouroboros, randomSwaps, usageSwaps } from '../segments/policies.js';
import { costKeys, sizeDesigns, sizingSchema, spaceOverhead, timeOverhead } from '../segments/sizing.js';
import type { Leveling } from './leveling.js';

const MOST_BLOCKS = 2 ** 22;

const blockKeys = {
  hotBlocks: whole(0, 256).default(10).meta({ description: 'The most blocks that are chosen to move after an epoch.' }),
  localInterval: whole(1, 1e9)
    .default(195)
    .meta({ description: 'Writes to a frame between moves of its own Start-Gap.', unit: 'writes' }),
  countMigrationWear: z.boolean().default(true).meta({
    description: 'Whether moving a block writes its new frame. The published evenness tables leave that out.',
  }),
  ...costKeys,
};

export const ouroborosSchema = z.strictObject({
  kind: z
    .literal('ouroboros')
    .meta({ description: 'Hot blocks go to little-used frames, displaced ones to random ones.' }),
  ...blockKeys,
  hotThreshold: z.number().min(0).default(0).meta({
    description: 'A block is hot with more writes than this since it last moved.',
    unit: 'writes',
  }),
  sizing: sizingSchema
    .optional()
    .meta({ description: "Lists, in the scheme's details, designs that meet these targets." }),
});

const swapping = <Kind extends string>(
  kind: Kind,
  description: string,
): z.ZodObject<{ kind: z.ZodLiteral<Kind> } & typeof blockKeys, z.core.$strict> =>
  z.strictObject({ kind: z.literal(kind).meta({ description }), ...blockKeys });

export const swappingSchemas = [
  swapping('duss', 'The most used frames trade blocks with the least used.'),
  swapping('russ', 'The most used frames trade blocks with random ones.'),
  swapping('ddss', 'The blocks in most demand trade places with those in the least used frames.'),
] as const;

type Scheme = z.output<typeof ouroborosSchema | (typeof swappingSchemas)[number]>;

export function checkBlocks({ lines, blockLines }: Params): number {
  if (lines % blockLines === 0 && lines / blockLines <= MOST_BLOCKS) return lines / blockLines;
  throw new InputError(`must split the ${lines} lines into at most ${MOST_BLOCKS} equal blocks`, [
    'params',
    'blockLines',
  ]);
}

export function blockMoving(scheme: Scheme, params: Params, path: CampaignPath): Leveling {
  const { hotBlocks, localInterval, countMigrationWear } = scheme;
  const blocks = checkBlocks(params);
  if (3 * hotBlocks > blocks) {
    throw new InputError(`must be at most a third of the ${blocks} blocks; lower it, or blockLines`, [
      ...path,
      'hotBlocks',
    ]);
  }
  const segments: Segments = { localInterval, countMigrationWear, policy: policyOf(scheme) };
  const blocksMoved = (scheme.kind === 'ouroboros' ? 3 : 2) * hotBlocks;
  const sizing = scheme.kind === 'ouroboros' && scheme.sizing;
  return {
    spareFrames: blocks,
    stateBits: 8 * scheme.descriptorBytes * blocks,
    storageOverhead: spaceOverhead(scheme, params.lineBytes, params.blockLines),
    movesBlocks: true,
    isDeterministic: (scheme.kind === 'duss' || scheme.kind === 'ddss') && writesBlocksEvenly(params),
    ownMetrics: ['blockMovesPerEpoch', 'timeOverhead'],
    assumptions: [
      'The defaults of descriptorBytes and copyTime are fitted to a published table, and hotThreshold is assumed.',
      ...(countMigrationWear ? [] : ['With countMigrationWear off, moving a block adds neither wear nor overhead.']),
    ],
    approximations: [
      'Where blocks move, the fast engine gives each its expected writes in an epoch, cuts a trace into whole epochs, ' +
        "and spreads a frame's wear evenly over its lines, but for the hottest lines of each block.",
    ],
    closedForms: {
      timeOverhead: atMost(
        timeOverhead(scheme, { ...params, blocksMoved, localInterval }),
        'the most moves in every epoch',
      ),
    },
    leveler: (trial, memory) => segmentLeveler(segments, trial, memory),
    omission: (traffic) => omittedByEpochs(segments, params, traffic),
    fastLife: (trial) => epochLife(segments, trial),
    details: sizing ? () => ({ designs: sizeDesigns(sizing, scheme, params) }) : undefined,
  };
}

function policyOf(scheme: Scheme): Segments['policy'] {
  const { hotBlocks } = scheme;
  switch (scheme.kind) {
    case 'ouroboros':
      return (table, trial) => new Ouroboros(table, hotBlocks, scheme.hotThreshold, trial.random('frames'));
    case 'duss':
      return (table) => usageSwaps(table, hotBlocks);
    case 'russ':
      return (table, trial) => randomSwaps(table, hotBlocks, trial.random('frames'));
    case 'ddss':
      return (table) => demandSwaps(table, hotBlocks);
  }
}
