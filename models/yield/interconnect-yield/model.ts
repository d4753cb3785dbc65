import { InputError } from '../../../shared/errors.js';
import { defineModel } from '../../../shared/model.js';
import { Defaults } from '../../parts/defaults.js';
import { idleClustering } from '../../parts/defects/schema.js';
import { hasOneSpareColumn } from './array.js';
import { DefectModel } from './defect-model.js';
import { evaluate } from './evaluate.js';
import { evaluateArrays, readArrays } from './measured.js';
import { METRICS } from './metrics.js';
import { createSampler } from './sampler.js';
import { paramsSchema, schemeSchema, type Level, type Params, type Scheme } from './schema.js';

/** The metrics that only one level has. */
const LEVEL_OF: Record<string, Level | undefined> = {
  pattern1Loss: 'patterns',
  pattern2Loss: 'patterns',
  undecided: 'structural',
};

const RANDOM_KEYS = ['density', 'cellArea', 'bundleArea', 'clustering'] as const;

export default defineModel({
  id: 'interconnect-yield',
  version: 2,
  summary: 'The yield of a reconfigurable array of cells and wire bundles, and what its wiring limits cost',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: METRICS,
  defaultMetrics: ['yield', 'undecided'],
  async prepare(point) {
    const { params, schemes, metrics } = point;
    check(params, schemes, metrics);
    const usual = paramsSchema.parse({});
    const defaults = new Defaults(params, usual);
    const common = {
      storageOverhead: schemes.map(
        () => (params.columns * params.rows) / (params.logicalColumns * params.logicalRows) - 1,
      ),
      applies: (scheme: number, metric: string) =>
        (LEVEL_OF[metric] ?? schemes[scheme].level) === schemes[scheme].level,
      assumptions: [
        params.failMaps
          ? defaults.changedInVain(RANDOM_KEYS, 'the bad modules are measured')
          : defaults.stillAt(RANDOM_KEYS),
        idleClustering(params.clustering, usual.clustering),
        params.logicArea === 0 && 'The reconfiguration logic is free of faults.',
        params.scanArea === 0 && 'The scan chain is free of faults.',
        params.logicArea + params.scanArea > 0 &&
          'Defects in the logic and scan chain are independent from site to site.',
        schemes.some(({ level }) => level === 'structural') &&
          'The structural checks are our reconstruction and only necessary conditions, so their yield is an upper bound. An array on which they give up counts as lost; the metric undecided is their share.',
      ],
    };
    if (params.failMaps) {
      const arrays = await readArrays(point, params.failMaps, params);
      return { ...common, evaluate: () => evaluateArrays(params, arrays, schemes) };
    }
    const model = new DefectModel(params);
    return {
      ...common,
      sampler: createSampler(params, model, schemes),
      evaluate: () => evaluate(params, model, schemes, metrics),
    };
  },
});

function check(params: Params, schemes: readonly Scheme[], metrics: readonly string[]): void {
  for (const [built, needed] of [
    ['columns', 'logicalColumns'],
    ['rows', 'logicalRows'],
  ] as const) {
    if (params[built] < params[needed])
      throw new InputError(`${params[built]} ${built} cannot give ${params[needed]} ${needed}`, ['params', built]);
  }
  schemes.forEach(({ level }, index) => {
    if (level === 'patterns' && !hasOneSpareColumn(params)) {
      const message = 'the patterns are known only for an (N+1) x N array that gives N x N; use structural';
      throw new InputError(message, ['schemes', index, 'level']);
    }
  });
  metrics.forEach((metric, index) => {
    if (LEVEL_OF[metric] === 'patterns' && !schemes.some(({ level }) => level === 'patterns'))
      throw new InputError(`${metric} needs a scheme with level: patterns`, ['metrics', index]);
  });
}
