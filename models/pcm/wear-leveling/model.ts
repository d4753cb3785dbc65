import { defineModel } from '../../../shared/model.js';
import { assumptionsOf } from './assumptions.js';
import { evaluate } from './evaluate.js';
import { appliesTo, METRICS } from './metrics.js';
import { paramsSchema } from './params.js';
import { createSampler } from './sampler.js';
import { schemeSchema } from './schemes/schemes.js';
import { setUp } from './setup.js';

export default defineModel({
  id: 'wear-leveling',
  version: 1,
  summary:
    'Writes until a frame wears out under skewed or worst-case traffic, and the extra writes that leveling costs',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: METRICS,
  defaultMetrics: ['normalizedEndurance', 'overhead', 'lifetimeMonths'],
  async prepare(point) {
    const setup = await setUp(point);
    const { lines, lineBytes } = point.params;
    return {
      assumptions: assumptionsOf(setup),
      storageOverhead: setup.schemes.map(
        ({ storageOverhead, spareFrames, stateBits }) =>
          storageOverhead ?? (spareFrames + stateBits / (8 * lineBytes)) / lines,
      ),
      sampler: createSampler(setup),
      evaluate: () => evaluate(setup, point),
      applies: (scheme, metric) => appliesTo(setup.schemes[scheme], metric),
    };
  },
});
