import { InputError } from '../../../shared/errors.js';
import { defineModel } from '../../../shared/model.js';
import { evaluateLayout } from './evaluate.js';
import { layoutOf } from './layout.js';
import { METRICS } from './metrics.js';
import { createSampler } from './sampler.js';
import { paramsSchema, schemeSchema } from './schema.js';
import { technologyOf } from './technology.js';

export default defineModel({
  id: 'data-dependent-ecc',
  version: 1,
  summary: "The capacity that an SSD's DRAM or STT-RAM buffer gains when each class of data has a code of its own",
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: METRICS,
  defaultMetrics: ['pages', 'capacityGain', 'efficiency', 'correctableBits', 'wordFailure', 'yield'],
  async prepare(point) {
    const { params, schemes, metrics } = point;
    if (params.capacityBytes < 1 || params.capacityBytes > 2 ** 44) {
      throw new InputError('must be from 1 B to 16 TiB', ['params', 'capacityBytes']);
    }
    if (metrics.includes('effectiveDensity') && params.densityGain === undefined) {
      throw new InputError('effectiveDensity needs the gain from scaling; give params.densityGain', ['metrics']);
    }
    const technology = await technologyOf(params, point);
    const layouts = schemes.map((scheme, index) => layoutOf(scheme, params, technology, ['schemes', index]));
    const assumptions = [...technology.assumptions];
    if (params.technology.kind === 'stt-ram') {
      assumptions.push('Failures are those of one write interval of every word.');
      if (!params.classes) assumptions.push('Write buffer, clean cache and other data each have a third of the cells.');
    }
    if (metrics.includes('sdc') || metrics.includes('misses')) {
      assumptions.push('A failure is silent with the chance that a uniform syndrome is decodable.');
    }
    return {
      assumptions,
      storageOverhead: layouts.map(({ checkBits }) => checkBits / (8 * params.capacityBytes - checkBits)),
      sampler: createSampler(layouts),
      evaluate: () => ({
        schemes: schemes.map(({ sizing }, index) => {
          const uniform = layoutOf({ kind: 'uniform', sizing }, params, technology, ['schemes', index]);
          return evaluateLayout(layouts[index], uniform.pages, params);
        }),
      }),
    };
  },
});
