import { z } from 'zod';
import { inputFile, probability, whole } from '../../../shared/campaign/fields.js';
import { defectCountSchema } from '../../parts/defects/schema.js';
import { ageingSchema } from './ageing.js';
import { esenSettings } from './families/esen.js';
import { fatTreeSettings } from './families/fat-tree.js';
import { meshSettings } from './families/mesh.js';
import { msSettings } from './families/ms.js';
import { SOLVER_NAMES } from './solvers/solvers.js';

export const paramsSchema = z.strictObject({
  defects: defectCountSchema({ scopes: ['chip'], alpha: 3, mean: 2 }),
  solver: z.enum(SOLVER_NAMES).default('robdd').meta({
    description:
      'robdd is the fastest with a guaranteed error; the others are baselines. With none, chips are sampled.',
  }),
  tolerance: z
    .number()
    .min(1e-12)
    .max(0.1)
    .default(1e-9)
    .meta({ description: 'The largest absolute error that a solver may leave.', unit: 'probability' }),
  maxNodes: whole(16, 8_000_000)
    .default(2_000_000)
    .meta({ description: 'The most diagram nodes that a solver may make before sampling takes over.', unit: 'nodes' }),
  ageing: ageingSchema.optional().meta({ description: 'How components fail in the field. Reliability needs it.' }),
  ageingLaws: z
    .record(z.string(), ageingSchema)
    .default({})
    .meta({ description: "Further laws, which a tree's components pick by name." }),
  years: z
    .number()
    .gt(0)
    .max(1e6)
    .default(5)
    .meta({ description: 'The age at which reliability is read.', unit: 'years' }),
  curvePoints: whole(1, 100)
    .default(8)
    .meta({ description: 'Ages on the reliability curve. Each takes a solver pass.' }),
  deadComponentsAge: z
    .boolean()
    .default(true)
    .meta({ description: 'Whether a component that a defect has killed can still have an uncovered failure.' }),
});

const common = {
  lethalShare: z
    .number()
    .min(1e-9)
    .max(1)
    .default(0.5)
    .meta({ description: 'The chance that a defect kills some component, where components are given by weight.' }),
  coverage: probability()
    .default(1)
    .meta({ description: 'The chance that a failure in the field is contained. Any other downs the chip at once.' }),
};

const treeSettings = z.strictObject({
  kind: z.literal('tree').meta({ description: 'Your own fault tree.' }),
  tree: z.string().optional().meta({ description: 'The text of the tree.' }),
  treeFile: inputFile()
    .optional()
    .meta({ description: "A file that holds the tree, in Faultline's, Galileo's or Open-PSA's format." }),
  top: z.string().optional().meta({ description: "The gate that means the chip is down; default: the tree's own." }),
});

export const schemeSchema = z.discriminatedUnion('kind', [
  treeSettings.extend(common),
  msSettings.extend(common),
  esenSettings.extend(common),
  meshSettings.extend(common),
  fatTreeSettings.extend(common),
]);

export type Params = z.output<typeof paramsSchema>;
export type Scheme = z.output<typeof schemeSchema>;
