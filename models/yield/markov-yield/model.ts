import { InputError } from '../../../shared/errors.js';
import { defineModel } from '../../../shared/model.js';
import { assumptionsOf, notesOnDefaults } from './assumptions.js';
import { designOf } from './design.js';
import { evaluate } from './evaluate.js';
import { appliesTo, ESTIMANDS, METRICS } from './metrics.js';
import { createSampler } from './sampler.js';
import { paramsSchema, schemeSchema } from './schema.js';

const MOST_MEAN_FAULTS = 1e5;

export default defineModel({
  id: 'markov-yield',
  version: 2,
  summary:
    'How many spares, and which repair policy, give the most good RAMs or processor grids under clustered faults',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: METRICS,
  defaultMetrics: ['yield'],
  prepare(point) {
    const { params, schemes, metrics, estimator } = point;
    const designs = schemes.map((scheme, index) => {
      const path = ['schemes', index];
      const design = designOf(params, scheme, path);
      if (design.leafMean > MOST_MEAN_FAULTS) {
        const mean = design.leafMean.toPrecision(3);
        throw new InputError(
          `${mean} faults per array are above the limit of ${MOST_MEAN_FAULTS}; lower the means`,
          path,
        );
      }
      const needsChain = metrics.some((metric) => metric in ESTIMANDS && metric !== 'interconnectYield');
      if (estimator === 'exact' && needsChain && design.unit.fit === 'approximate')
        throw new InputError('the chain is exact only for pairs: random; set that, or use estimator: auto', [
          'params',
          'pairs',
        ]);
      return design;
    });
    const unused = metrics.findIndex((metric) => !schemes.some((scheme) => appliesTo(scheme, metric)));
    if (unused >= 0)
      throw new InputError(`${metrics[unused]} applies to none of these schemes; remove it`, ['metrics', unused]);
    return {
      assumptions: [...schemes.flatMap((scheme) => assumptionsOf(params, scheme)), ...notesOnDefaults(point)],
      storageOverhead: designs.map((design) => design.storageOverhead),
      sampler: createSampler(point, designs),
      evaluate: () => evaluate(point, designs),
      applies: (scheme, metric) => appliesTo(schemes[scheme], metric),
    };
  },
});
