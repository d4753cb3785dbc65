import { z } from 'zod';
import { whole } from '../../../shared/campaign/fields.js';
import { clusteringSchema, countTableSchema } from '../../parts/defects/schema.js';
import { failMapsSchema } from '../../parts/fail-maps/fail-maps.js';
import { maxNodesSchema } from '../../parts/spares/frontier.js';
import { lineCount, ownSpares } from '../../parts/spares/schema.js';

const MOST_SETS = 63;
const MOST_WIDTH = 1024;

const extent = (description: string): z.ZodDefault<z.ZodNumber> =>
  whole(1, 64).default(1).meta({ description, unit: 'bits' });
const size = { rows: extent('The rows that the failure spans.'), columns: extent('The columns that it spans.') };

const failureSchema = z.strictObject({
  kind: z.enum(['bit', 'word-line', 'bit-line', 'cross']).meta({
    description: 'A block of cells, which rows or columns repair; whole rows; whole columns; or both at once.',
  }),
  ...size,
  sizes: z
    .array(
      z.strictObject({ ...size, weight: z.number().positive().max(1e12).meta({ description: 'How common it is.' }) }),
    )
    .min(1)
    .max(256)
    .optional()
    .meta({ description: 'A table of sizes, in place of rows and columns.' }),
  mean: z.number().min(0).max(1000).optional().meta({ description: 'The Poisson mean in one minimum unit.' }),
  table: countTableSchema()
    .optional()
    .meta({ description: 'The chances of 0, 1, 2, ... in one minimum unit, in place of mean.' }),
});

export const paramsSchema = z.strictObject({
  analysisUnits: whole(1, 4096).default(1).meta({ description: 'Parts of the chip that share no spares.' }),
  rowStrips: whole(1, 64).default(2).meta({
    description: 'Minimum units along the row addresses of an analysis unit. Each strip has its own spare rows.',
  }),
  columnStrips: whole(1, 64)
    .default(2)
    .meta({ description: 'Minimum units along its column addresses. Each strip has its own spare columns.' }),
  spareRows: whole(0, MOST_SETS).default(2).meta({ description: 'Sets of spare rows in a row strip.' }),
  spareColumns: whole(0, MOST_SETS).default(4).meta({ description: 'Sets of spare columns in a column strip.' }),
  spareRowWidth: whole(1, MOST_WIDTH).default(2).meta({ description: 'The aligned rows that one set replaces.' }),
  spareColumnWidth: whole(1, MOST_WIDTH).default(8).meta({ description: 'The aligned columns that one set replaces.' }),
  rows: lineCount(512, 'Rows in a minimum unit. Only geometric depends on it.'),
  columns: lineCount(512, 'Columns in a minimum unit. Only geometric depends on it.'),
  failures: z
    .array(failureSchema)
    .min(1)
    .max(64)
    .optional()
    .meta({ description: 'The kinds of failure; default: an illustrative mix with a mean of 1 per minimum unit.' }),
  scale: z
    .number()
    .min(0)
    .max(1000)
    .default(1)
    .meta({ title: 'fault count multiplier', description: 'Multiplies every mean.' }),
  clustering: clusteringSchema({
    scopes: ['chip', 'analysis-unit', 'minimum-unit'],
    scopeDescription: 'The region whose means are scaled by one draw.',
  }),
  failMaps: failMapsSchema,
  maxWork: whole(1, 1e9).default(2e7).meta({
    description: 'The most sums of repair choices that the exact method may form. Past it the yield is only sampled.',
  }),
  maxNodes: maxNodesSchema(),
});

const ownWidth = (key: string): z.ZodOptional<z.ZodNumber> =>
  whole(1, MOST_WIDTH)
    .optional()
    .meta({ description: `For this scheme alone; default: params.${key}.` });

export const schemeSchema = z.strictObject({
  kind: z.enum(['rm', 'geometric', 'conv1', 'conv2', 'conv3', 'conv4']).default('rm').meta({
    description:
      'rm: repairable matrices. geometric: failures may also share a spare. Baselines: conv1 takes the column sets needed for both kinds, conv2 the row sets; conv3 gives every minimum unit all the spares, conv4 pools one strip of them for the whole analysis unit.',
  }),
  spareRows: ownSpares('spareRows', MOST_SETS),
  spareColumns: ownSpares('spareColumns', MOST_SETS),
  spareRowWidth: ownWidth('spareRowWidth'),
  spareColumnWidth: ownWidth('spareColumnWidth'),
});

export type Params = z.output<typeof paramsSchema>;
export type Scheme = z.output<typeof schemeSchema>;
export type FailureSpec = z.output<typeof failureSchema>;
/** A scheme with every setting settled. */
export type SpareLayout = Required<Scheme>;
