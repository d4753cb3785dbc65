import { z } from 'zod';
import { whole } from '../../../shared/campaign/fields.js';
import { clusteringSchema } from '../../parts/defects/schema.js';
import { failMapsSchema } from '../../parts/fail-maps/fail-maps.js';
import { faultsSchema } from '../../parts/fail-maps/random-faults.js';
import { MOST_SPARES } from '../../parts/spares/cover.js';
import { maxNodesSchema } from '../../parts/spares/frontier.js';
import { lineCount, ownSpares } from '../../parts/spares/schema.js';
import { SELECTIONS } from '../../parts/spares/solvers/leading.js';

const spareCounts = z.array(whole(0, MOST_SPARES)).min(1).max(33);

export const paramsSchema = z.strictObject({
  rows: lineCount(100, 'Rows in the array, without spares.'),
  columns: lineCount(100, 'Columns in the array, without spares.'),
  spareRows: whole(0, MOST_SPARES).default(10).meta({ description: 'Spares that replace rows. They never fail.' }),
  spareColumns: whole(0, MOST_SPARES).default(10).meta({ description: 'Spares that replace columns.' }),
  spareRowWidth: lineCount(1, 'The aligned rows that one spare replaces. Random faults are counted in such groups.'),
  spareColumnWidth: lineCount(1, 'The aligned columns that one spare replaces.'),
  faults: faultsSchema.optional().meta({ description: 'The random faults of a die; default: 25 cells.' }),
  clustering: clusteringSchema({ scopes: ['die'], scopeDescription: 'One draw scales all the means of a die.' }),
  failMaps: failMapsSchema,
  price: z.number().min(0).max(1e12).default(3).meta({ description: 'What a good die sells for.' }),
  cost: z.number().min(0).max(1e12).default(1).meta({ description: 'What a die without spares costs to make.' }),
  candidates: z
    .strictObject({
      spareRows: spareCounts.meta({ description: 'Counts of spare rows to try.' }),
      spareColumns: spareCounts.meta({ description: 'Counts of spare columns to try with each.' }),
    })
    .optional()
    .meta({ description: 'A grid of spare counts: for the most profitable one, and the yield curves of optimal.' }),
});

export const schemeSchema = z.strictObject({
  solver: z
    .enum(['optimal', 'repair-most', 'local-repair-most', 'online', 'leading-elements'])
    .default('optimal')
    .meta({ description: 'How the spare lines are chosen.' }),
  spareRows: ownSpares('spareRows'),
  spareColumns: ownSpares('spareColumns'),
  maxNodes: maxNodesSchema(),
  selection: z.enum(SELECTIONS).default('matching').meta({
    description: 'For leading-elements: a maximum matching, or one of two baselines that can only rule a die out.',
  }),
  handOver: z.boolean().default(true).meta({
    description: 'For leading-elements: a map that it cannot settle goes to the exact solver, or else is undecided.',
  }),
});

export type Params = z.output<typeof paramsSchema>;
export type Scheme = z.output<typeof schemeSchema>;
export type Candidates = NonNullable<Params['candidates']>;
