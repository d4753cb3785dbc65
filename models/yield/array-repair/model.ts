import { z } from 'zod';
import { InputError } from '../../../shared/errors.js';
import { isRecord } from '../../../shared/json.js';
import { defineModel, type AddedScheme, type ModelOf, type Note } from '../../../shared/model.js';
import { addedVariants } from '../../parts/added-schemes.js';
import { Defaults } from '../../parts/defaults.js';
import { densityOf } from '../../parts/defects/density.js';
import { idleClustering, UNCLUSTERED } from '../../parts/defects/schema.js';
import { readFailMaps, type Size } from '../../parts/fail-maps/fail-maps.js';
import { checkFaultSource, RandomFaults } from '../../parts/fail-maps/random-faults.js';
import { gridOf } from '../../parts/spares/schema.js';
import { AddedSolver, type AllocatorPlugin } from './added.js';
import { RepairScheme, relativeArea } from './design.js';
import { evaluate } from './evaluate.js';
import { evaluateFailMaps } from './measured.js';
import { applies, METRICS } from './metrics.js';
import { createSampler } from './sampler.js';
import { paramsSchema, schemeSchema, type Params } from './schema.js';

function repairModel(
  added: readonly AllocatorPlugin[],
): ModelOf<typeof paramsSchema, typeof schemeSchema, typeof METRICS> {
  return defineModel({
    id: 'array-repair',
    version: 2,
    summary: 'The yield of a memory array with spare rows and columns, and what a repair algorithm throws away',
    params: paramsSchema,
    scheme: schemeSchemaWith(added),
    metrics: METRICS,
    defaultMetrics: ['yield', 'undecided'],
    withSchemes: (schemes) => repairModel(schemes as readonly (AddedScheme & AllocatorPlugin)[]),
    async prepare(point) {
      const { params, metrics } = point;
      const widths = { rows: params.spareRowWidth, columns: params.spareColumnWidth };
      const grid = gridOf(params, widths, (key) => ['params', key]);
      const designs = point.schemes.map((scheme) => new RepairScheme(scheme, params, bind(added, scheme.solver, grid)));
      checkFaultSource(params);
      checkMetrics(params, designs, metrics);
      const common = {
        assumptions: assumptionsOf(params, designs, metrics),
        storageOverhead: designs.map((design) => relativeArea(params, design) - 1),
        applies: (scheme: number, metric: string) => applies(designs[scheme], metric),
      };
      if (params.failMaps) {
        const dies = await readFailMaps(point, params.failMaps, params);
        return { ...common, evaluate: () => evaluateFailMaps(params, dies, designs, () => point.random('coins')) };
      }
      const faults = new RandomFaults(params.faults ?? { cells: 25 }, grid, densityOf(params.clustering));
      return {
        ...common,
        sampler: createSampler(faults, designs, params.candidates, metrics),
        evaluate: () => evaluate(params, faults, designs, metrics),
      };
    },
  });
}

export default repairModel([]);

/** Typed as the plain schema: an added solver is a mapping, which equals none of the built-in names. */
function schemeSchemaWith(added: readonly AllocatorPlugin[]): typeof schemeSchema {
  if (added.length === 0) return schemeSchema;
  const { solver } = schemeSchema.shape;
  const [first, ...others] = addedVariants(added, solver.unwrap().options, 'solver');
  const either = z.union([solver.unwrap(), z.discriminatedUnion('kind', [first, ...others])]);
  const schema: z.ZodType = schemeSchema.extend({ solver: either.default('optimal').meta({ ...solver.meta() }) });
  return schema as typeof schemeSchema;
}

function bind(added: readonly AllocatorPlugin[], solver: unknown, grid: Size): RepairScheme['added'] {
  if (!isRecord(solver)) return undefined;
  const plugin = added.find(({ kind }) => kind === solver.kind);
  return plugin && { kind: plugin.kind, solverFor: (map) => new AddedSolver(plugin, solver, grid, map) };
}

function checkMetrics(
  { candidates, failMaps }: Params,
  designs: readonly RepairScheme[],
  metrics: readonly string[],
): void {
  if (candidates && failMaps)
    throw new InputError('candidates need random faults; with failMaps, sweep the spares', ['params', 'candidates']);
  metrics.forEach((metric, index) => {
    if (metric.startsWith('best') && !candidates)
      throw new InputError(`${metric} needs params.candidates, the spare counts to choose among`, ['metrics', index]);
    if (metric !== 'undecided' && !designs.some((design) => applies(design, metric)))
      throw new InputError(`${metric} needs a scheme with solver: leading-elements`, ['metrics', index]);
  });
}

function assumptionsOf(params: Params, designs: readonly RepairScheme[], metrics: readonly string[]): Note[] {
  const uses = (solver: string): boolean => designs.some(({ scheme }) => scheme.solver === solver);
  return [
    'Spare lines never fail.',
    idleClustering(params.clustering, paramsSchema.parse({}).clustering),
    params.clustering.kind === 'none' &&
      Object.keys(params.faults ?? {}).some((key) => key.startsWith('mean')) &&
      UNCLUSTERED,
    ...designs.map(({ scheme, searches, added }) => {
      const isQuick = scheme.solver === 'leading-elements';
      const keys = [!isQuick && 'selection', !isQuick && 'handOver', !searches && 'maxNodes'] as const;
      return new Defaults(scheme, schemeSchema.parse({})).changedInVain(
        keys,
        `the solver is ${added?.kind ?? scheme.solver}`,
      );
    }),
    !params.faults && !params.failMaps && 'No faults were given, so each die has an illustrative 25 faulty cells.',
    designs.some(({ searches }) => searches) &&
      'A die on which a solver gives up counts as not repaired; the metric undecided is their share.',
    uses('local-repair-most') && 'Local repair-most is our reading of a method that its source only cites.',
    uses('online') &&
      params.failMaps &&
      "The online scheme takes faults in the file's order, with coins from the seed.",
    (params.candidates !== undefined || metrics.includes('profit')) &&
      `A good die sells for ${params.price}; a die costs ${params.cost} times its area with spares over that without.`,
    (params.candidates !== undefined || metrics.includes('inductionYield')) &&
      "Chao's formula assumes the online scheme, and that faulty lines take spares but leave the array its size.",
  ];
}
