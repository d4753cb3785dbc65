import { defineModel } from '../../../shared/model.js';
import { Defaults } from '../../parts/defaults.js';
import { idleClustering } from '../../parts/defects/schema.js';
import { readFailMaps } from '../../parts/fail-maps/fail-maps.js';
import { checkFaultSource } from '../../parts/fail-maps/random-faults.js';
import { METRICS, storageForms } from './metrics.js';
import { paramsSchema, schemeSchema } from './schema.js';
import { createSampler, evaluateFailMaps } from './selection.js';

export default defineModel({
  id: 'die-selection',
  version: 2,
  summary: 'The yield of two-die stacks whose dies lend each other spares, by how the dies are paired',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: METRICS,
  defaultMetrics: ['yield', 'noSharing'],
  async prepare(point) {
    const { params, schemes } = point;
    checkFaultSource(params);
    const designs = schemes.map(({ pairing, spareRows = params.spareRows, spareColumns = params.spareColumns }) => ({
      pairing,
      spareRows,
      spareColumns,
    }));
    const usual = paramsSchema.parse({});
    const common = {
      storageOverhead: designs.map(
        ({ spareRows, spareColumns }) => (1 + spareRows / params.rows) * (1 + spareColumns / params.columns) - 1,
      ),
      assumptions: [
        'Spares never fail, and stacking harms no die.',
        'Each die is held to one point of its repair frontier; the optimal pairing is the best given those points.',
        'A die on which the solver gives up is scrapped; the metric undecided is their share.',
        !params.failMaps &&
          typeof params.faults !== 'object' &&
          `The fault set ${params.faults ?? 'DL'} is synthetic, fitted to the yields without sharing in Lee, Park and Kang 2011.`,
        designs.some(({ pairing }) => pairing === 'cond12' || pairing === 'exactMatch') &&
          'How cond12 and exactMatch give lone faults to rows and columns is our choice; the paper does not say.',
        params.failMaps && new Defaults(params, usual).changedInVain(['dies'], 'the measured dies are the lot'),
        idleClustering(params.clustering, usual.clustering),
      ],
    };
    if (params.failMaps) {
      const dies = await readFailMaps(point, params.failMaps, params);
      return { ...common, evaluate: () => evaluateFailMaps(params, designs, dies) };
    }
    return {
      ...common,
      sampler: createSampler(params, designs),
      evaluate: () => ({ schemes: designs.map((design) => ({ metrics: storageForms(params, design) })) }),
    };
  },
});
