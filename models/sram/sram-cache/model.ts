import { InputError } from '../../../shared/errors.js';
import { defineModel, type Note, type Point } from '../../../shared/model.js';
import { checkGeometry } from '../../parts/cache/geometry.js';
import { Defaults } from '../../parts/defaults.js';
import { keptInMemory } from '../../parts/traces/kept.js';
import { openWorkload, type Workload } from '../../parts/traces/workload.js';
import { C1_ASSUMPTION, CELLS } from '../../parts/sram/cells.js';
import { ESTIMANDS, METRICS, OBSERVABLES } from './metrics.js';
import { paramsSchema, schemeSchema, type Params, type Scheme } from './schema.js';
import { cellNameOf, DEFAULT_CELL, runTrial } from './trial.js';

/** Over all schemes, which run side by side: about 22 bytes each. */
const MOST_ENTRIES = 2 ** 25;
const MOST_L1_LINES = 2 ** 16;

export default defineModel({
  id: 'sram-cache',
  version: 2,
  summary:
    'Off-chip misses of a multi-core cache whose last level has faulty SRAM cells, under disabling and operational tags',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: METRICS,
  defaultMetrics: ['misses', 'inclusionVictims', 'writebacks'],
  async prepare(point) {
    const { params, schemes, metrics } = point;
    checkPoint(point);
    const open = (random: Point['random']): Promise<Workload> =>
      openWorkload(params.workload, { ...point, random }, { drives: 'core', sets: params.sets });
    const workload = keptInMemory(await open((purpose) => point.random(purpose)));
    if (metrics.includes('mpki') && !workload.has.instructions) {
      throw new InputError('mpki needs a trace that counts instructions; use misses, which is per access', ['metrics']);
    }
    return {
      assumptions: [...assumptionsOf(point, workload), ...workload.assumptions],
      sampler: {
        strata: [
          { name: 'fault maps', weight: 1, blockTrials: 1, isCertain: (at, name) => isFixed(schemes[at], name) },
        ],
        observables: OBSERVABLES,
        estimands: ESTIMANDS,
        // A synthetic workload is drawn anew for each map, so that the intervals cover that draw too.
        runBlock: async (block, recorder) =>
          runTrial(
            point,
            workload.synthetic ? await open((purpose) => block.random(purpose)) : workload,
            block,
            recorder,
          ),
      },
      // Reading a trace once finds its bad lines and its warnings before any trial.
      evaluate: async () => ({
        schemes: [],
        assumptions: workload.synthetic ? [] : (await workload.replay(() => undefined)).warnings,
      }),
      applies: (scheme, metric) => metric !== 'poweredArea' || schemes[scheme].kind !== 'robust',
    };
  },
});

function checkPoint({ params, schemes }: Point<Params, Scheme>): void {
  checkGeometry(params, ['params', 'sets'], Math.floor(MOST_ENTRIES / (schemes.length + 2)));
  checkGeometry(params.l1, ['params', 'l1'], MOST_L1_LINES);
  if (params.cell !== undefined && params.cellFailure !== undefined) {
    throw new InputError('cell and cellFailure both set how often a cell fails; remove one', ['params', 'cellFailure']);
  }
  const paired = schemes.findIndex(({ kind }) => kind === 'word-disable');
  if (paired >= 0 && params.ways % 2 !== 0) {
    throw new InputError(`word disabling pairs the ways, but params.ways is ${params.ways}`, [
      'schemes',
      paired,
      'kind',
    ]);
  }
}

function isFixed(scheme: Scheme, observable: string): boolean {
  const keepsTags = scheme.kind === 'operational-tags';
  if (observable === 'promotions') return !(keepsTags && scheme.faultAware);
  if (observable === 'poweredArea') return !('gateFaulty' in scheme && scheme.gateFaulty);
  return observable === 'transfers' ? !keepsTags : observable === 'capacity' && scheme.kind === 'robust';
}

function assumptionsOf({ params, schemes, metrics }: Point<Params, Scheme>, workload: Workload): Note[] {
  return [
    'Data cells of the last level fail independently and permanently. Tags and L1 caches never fail.',
    schemes.some((scheme) => cellNameOf(params, scheme) === 'C1') && C1_ASSUMPTION,
    schemes.every((scheme) => scheme.kind === 'robust' || scheme.cell)
      ? new Defaults(params, paramsSchema.parse({})).changedInVain(
          ['cell', 'cellFailure'],
          'every scheme is robust or names its own cell',
        )
      : params.cell === undefined &&
        params.cellFailure === undefined &&
        `The cell is ${DEFAULT_CELL}, faulty with the chance ${CELLS[DEFAULT_CELL].failure}.`,
    params.forceOneWay && 'A set with no usable entry has one repaired, which no real die is promised.',
    !workload.has.cores && 'The workload names no cores, so one core makes every access.',
    metrics.includes('costPerAccess') && 'costPerAccess adds up fixed costs with no overlap; it is not a run time.',
  ];
}
