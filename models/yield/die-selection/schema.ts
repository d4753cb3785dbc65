import { z } from 'zod';
import { whole } from '../../../shared/campaign/fields.js';
import { range } from '../../../shared/numerics/arrays.js';
import { clusteringSchema } from '../../parts/defects/schema.js';
import { failMapsSchema } from '../../parts/fail-maps/fail-maps.js';
import { faultsSchema, type FaultsSpec } from '../../parts/fail-maps/random-faults.js';
import { maxNodesSchema } from '../../parts/spares/frontier.js';
import { lineCount, ownSpares } from '../../parts/spares/schema.js';

const MOST_SPARES = 16;
const FAULT_SETS = ['DL', 'UL', 'IL', 'DH', 'UH', 'IH'] as const;

export const paramsSchema = z.strictObject({
  dies: whole(2, 1e6).default(10_000).meta({ description: 'Dies in a lot. A trial is one lot.' }),
  rows: lineCount(1024, 'Rows in a die, without spares.'),
  columns: lineCount(1024, 'Columns in a die, without spares.'),
  spareRows: whole(0, MOST_SPARES).default(2).meta({ description: 'Spare rows on each die.' }),
  spareColumns: whole(0, MOST_SPARES).default(2).meta({ description: 'Spare columns on each die.' }),
  faults: z
    .union([z.enum(FAULT_SETS), faultsSchema])
    .optional()
    .meta({
      description:
        'The random faults of a die, or a fitted set of 0 to 20 cells: the counts decrease (D), are uniform (U) or increase (I), and share lines at a low (L) or high (H) rate. Default: DL.',
    }),
  clustering: clusteringSchema({
    scopes: ['die', 'lot'],
    scopeDescription: 'Each die has its own draw, or all the dies of a lot share one.',
  }),
  failMaps: failMapsSchema,
  maxNodes: maxNodesSchema(),
});

export const schemeSchema = z.strictObject({
  pairing: z.enum(['cond123', 'cond12', 'exactMatch', 'optimal']).default('cond123').meta({
    description:
      'cond123: neediest die first, lone faults left open. cond12: the same with them fixed. exactMatch: only exact complements. optimal: the most stacks.',
  }),
  spareRows: ownSpares('spareRows', MOST_SPARES),
  spareColumns: ownSpares('spareColumns', MOST_SPARES),
});

export type Params = z.output<typeof paramsSchema>;
export type Scheme = z.output<typeof schemeSchema>;

/** The sets stand in for those of Lee, Park and Kang, and are fitted to their yields without sharing. */
export function faultsOf({ faults = 'DL' }: Params): FaultsSpec {
  if (typeof faults !== 'string') return faults;
  const [trend, sharing] = faults;
  return {
    cellTable: range(21).map((cells) => (trend === 'D' ? 25 - cells : trend === 'I' ? 5 + cells : 15) / 315),
    window: sharing === 'H' ? 32 : 100,
  };
}
