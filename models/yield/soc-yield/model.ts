import { InputError } from '../../../shared/errors.js';
import { defineModel } from '../../../shared/model.js';
import { designOf, type SocDesign } from './design.js';
import { evaluate } from './evaluate.js';
import { METRICS } from './metrics.js';
import { createSampler } from './sampler.js';
import { paramsSchema, schemeSchema } from './schema.js';

export default defineModel({
  id: 'soc-yield',
  version: 1,
  summary: 'Yield and field reliability of a system-on-chip with any redundancy, from its fault tree',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: METRICS,
  defaultMetrics: ['yield'],
  async prepare(point) {
    if (point.params.solver === 'compounding' && point.params.defects.table)
      throw new InputError('compounding needs a mean and clustering, not a table; use robdd', ['params', 'solver']);
    const designs: SocDesign[] = [];
    for (const index of point.schemes.keys()) designs.push(await designOf(point, index));
    return {
      assumptions: designs.flatMap((design) => design.assumptions),
      sampler: createSampler(point, designs),
      evaluate: () => evaluate(point, designs),
    };
  },
});
