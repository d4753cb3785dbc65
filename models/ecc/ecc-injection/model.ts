import { defineModel } from '../../../shared/model.js';
import { assumptionsOf } from './assumptions.js';
import { evaluate } from './evaluate.js';
import { Injection } from './injection.js';
import { METRICS } from './metrics.js';
import { createSampler } from './sampler.js';
import { paramsSchema, schemeSchema, schemeSchemaFor } from './schema.js';

export default defineModel({
  id: 'ecc-injection',
  version: 2,
  summary: 'How often a real decoder corrects, flags or silently accepts a class of error patterns',
  params: paramsSchema,
  scheme: schemeSchema,
  schemeFor: schemeSchemaFor,
  metrics: METRICS,
  defaultMetrics: ['corrected', 'due', 'sdc'],
  prepare({ params, schemes, estimator }) {
    const injection = new Injection(params, schemes);
    return {
      assumptions: assumptionsOf(injection, params, schemes),
      storageOverhead: injection.targets.map((target) => target.storageOverhead),
      sampler: createSampler(injection, estimator),
      evaluate: () => evaluate(injection, estimator),
    };
  },
});
