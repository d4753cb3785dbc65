import { z } from 'zod';
import { probability, whole } from '../../../shared/campaign/fields.js';
import { clusteringSchema, countTableSchema, meanDefects } from '../../parts/defects/schema.js';
import { PAIRINGS, type FaultMeans, type FaultType } from './ram/faults.js';
import { RAM_POLICIES } from './ram/ram.js';
import { GRID_POLICIES } from './systems/grid.js';
import { treeRamSchema } from './tree-ram/schema.js';

const MOST_SPARE_LINES = 64;
export const MOST_FAULTS = 1_000_000;

/** Ciciani and Iazeolla 1991, Table VI. */
export const PUBLISHED_MEANS: FaultMeans = {
  cell: 0.58,
  twoCellsInRow: 0.07,
  twoCellsInColumn: 0.07,
  row: 0.56,
  twoRows: 0.21,
  column: 0.44,
  twoColumns: 0.21,
  chipKill: 0.02,
};

function faultMeans(usual: (type: FaultType) => number): z.ZodObject<Record<FaultType, z.ZodDefault<z.ZodNumber>>> {
  const mean = (type: FaultType, what: string): z.ZodDefault<z.ZodNumber> =>
    meanDefects()
      .default(usual(type))
      .meta({ description: `The mean number of faults ${what}.`, unit: 'faults' });
  return z.strictObject({
    cell: mean('cell', 'on one cell'),
    twoCellsInRow: mean('twoCellsInRow', 'on two cells of a row'),
    twoCellsInColumn: mean('twoCellsInColumn', 'on two cells of a column'),
    row: mean('row', 'on one word line'),
    twoRows: mean('twoRows', 'on two word lines'),
    column: mean('column', 'on one bit line'),
    twoColumns: mean('twoColumns', 'on two bit lines'),
    chipKill: mean('chipKill', 'that no spare can repair'),
  });
}

export const paramsSchema = z.strictObject({
  clustering: clusteringSchema({
    scopes: ['leaf', 'chip'],
    alpha: 1,
    scopeDescription: 'In a tree RAM: a multiplier for each leaf and one for the interconnect, or one for the chip.',
  }),
  faultTable: countTableSchema()
    .optional()
    .meta({ description: 'The chances of 0, 1, 2, ... faults on a chip, in place of its mean and clustering.' }),
  scale: z
    .number()
    .min(0)
    .max(1e6)
    .default(1)
    .meta({ title: 'fault count multiplier', description: 'Multiplies every mean number of faults.' }),
  grossYield: z
    .number()
    .gt(0)
    .max(1)
    .default(1)
    .meta({ description: 'The share of chips that escape losses of whole wafers.', unit: 'probability' }),
  tolerance: z
    .number()
    .min(1e-15)
    .max(0.5)
    .default(1e-6)
    .meta({ description: 'The chain runs until more faults are at most this likely.', unit: 'probability' }),
  maxFaults: whole(0, MOST_FAULTS)
    .optional()
    .meta({ description: 'Stops the chain after this many faults instead.', unit: 'faults' }),
  maxSpares: whole(0, MOST_SPARE_LINES)
    .default(16)
    .meta({ description: 'bestSpares and leastCost try every number of spares up to this one.' }),
  pairs: z.enum(PAIRINGS).default('adjacent').meta({
    description:
      "Where a RAM's double fault has its second line. The chain is exact for random, and close for adjacent.",
  }),
  cells: z
    .strictObject({
      needed: whole(1, 2 ** 30)
        .default(4)
        .meta({ description: 'The cells that must work.' }),
      meanFaultsPerCell: meanDefects().default(0.2).meta({ description: 'Spare cells too.', unit: 'faults' }),
    })
    .prefault({})
    .meta({ description: 'For m-of-n schemes: the cells.' }),
  ram: z
    .strictObject({
      size: whole(2, 2 ** 24)
        .default(1024)
        .meta({ description: 'The rows, and columns, that must work.' }),
      faults: faultMeans((type) => PUBLISHED_MEANS[type])
        .prefault({})
        .meta({ description: 'Mean faults per chip by type. A type left out keeps its default.' }),
    })
    .prefault({})
    .meta({ description: 'For ram schemes: the array.' }),
  grid: z
    .strictObject({
      size: whole(1, 2 ** 24)
        .default(15)
        .meta({ description: 'The rows, and columns, that must work.' }),
      meanFaults: meanDefects()
        .default(3)
        .meta({ description: 'On a grid with no spares and an area multiplier of 1.', unit: 'faults' }),
      busShare: probability().default(0.3).meta({ description: 'The share of faults that fall on buses.' }),
      areaMultiplier: z
        .number()
        .min(1)
        .max(1000)
        .default(2)
        .meta({ description: 'The area of a processor over a plain one.' }),
    })
    .prefault({})
    .meta({ description: 'For grid schemes: the processors.' }),
  treeRam: treeRamSchema,
});

const spareLines = whole(0, MOST_SPARE_LINES)
  .default(1)
  .meta({ description: 'The number of spare rows, and of spare columns.' });

const ramPolicy = z.enum(RAM_POLICIES).default('paper').meta({
  description:
    'paper and balanced repair faults one by one; optimal sees them all first; patterns takes no two to share a line.',
});

export const schemeSchema = z.discriminatedUnion('kind', [
  z.strictObject({
    kind: z.literal('ram').meta({ description: 'A RAM with spare word and bit lines.' }),
    spares: spareLines,
    policy: ramPolicy,
  }),
  z.strictObject({
    kind: z
      .literal('tree-ram')
      .meta({ description: 'A RAM split over the leaves of an H-tree, each with its spares.' }),
    leaves: whole(1, 4096).default(4).meta({ description: 'A power of 4.' }),
    spares: spareLines,
    policy: ramPolicy,
    leafFaults: faultMeans(() => 0)
      .optional()
      .meta({ description: "Mean faults per leaf by type, in place of the layout's. A type left out has none." }),
    interconnectFaults: meanDefects()
      .optional()
      .meta({ description: "Mean faults in the interconnect, in place of the layout's.", unit: 'faults' }),
  }),
  z.strictObject({
    kind: z.literal('grid').meta({ description: 'A processor grid with spare rows and columns.' }),
    spares: spareLines,
    policy: z.enum(GRID_POLICIES).default('bypass').meta({
      description:
        "bypass retires the lines of each fault; counts is Koren and Breuer's baseline, which only counts them.",
    }),
  }),
  z.strictObject({
    kind: z.literal('m-of-n').meta({ description: 'Identical cells, of which some are spare.' }),
    spares: whole(0, 100_000).default(1).meta({ description: 'The number of spare cells.' }),
  }),
  z.strictObject({
    kind: z.literal('chain').meta({ description: 'Your own Markov chain.' }),
    meanFaults: meanDefects().default(1).meta({ description: 'Per chip.', unit: 'faults' }),
    states: z.record(z.string(), z.record(z.string(), probability())).meta({
      description:
        'For each working state, the chance that a fault leads to each working state. The rest of 1 is a loss.',
    }),
    start: z.string().meta({ description: 'The state with no faults.' }),
  }),
]);

export type Params = z.output<typeof paramsSchema>;
export type Scheme = z.output<typeof schemeSchema>;
