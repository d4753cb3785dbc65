import { InputError } from '../../../shared/errors.js';
import { defineModel } from '../../../shared/model.js';
import { sum } from '../../../shared/numerics/arrays.js';
import { MOST_FRAMES } from '../../parts/cache/cache.js';
import { openWorkload } from '../../parts/traces/workload.js';
import { assumptionsOf } from './assumptions.js';
import { designOf } from './design.js';
import { evaluate } from './evaluate.js';
import { DATA_CELLS, HARD_ERRORS } from './life/hard-errors.js';
import { METRICS, needsLife } from './metrics.js';
import { createSampler } from './sampler.js';
import { paramsSchema, schemeSchema, type Scheme } from './schema.js';
import { Study } from './study.js';

const HOLF_COUNTER_BITS = 20;

export default defineModel({
  id: 'nvm-cache',
  version: 2,
  summary: 'How long a cache of limited write endurance lasts, and what leveling, repair and bypass cost in traffic',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: METRICS,
  defaultMetrics: ['lifetimeYears', 'hottestFrameYears', 'arrayWrites', 'misses', 'memoryWrites'],
  async prepare(point) {
    const { params, schemes, metrics } = point;
    const designs = schemes.map((scheme, index) => designOf(params, scheme, ['schemes', index]));
    if (sum(designs.map(({ sets, ways }) => sets * ways)) > MOST_FRAMES) {
      throw new InputError(`together these caches hold over ${MOST_FRAMES} lines; list fewer schemes`, ['schemes']);
    }
    if (params.capacitySteps.length > 0 && metrics.includes('readDelayCycles')) {
      throw new InputError('readDelayCycles needs steady wear; remove it, or params.capacitySteps', ['metrics']);
    }
    const workload = await openWorkload(params.workload, point, {
      drives: 'cache',
      clockGHz: params.l2 ? 4 : 3,
      sets: params.sets,
    });
    const study = new Study(point, designs, workload);
    return {
      assumptions: assumptionsOf(point, designs, workload),
      storageOverhead: schemes.map(storageOverhead),
      sampler: needsLife(metrics) ? createSampler(study) : undefined,
      evaluate: () => evaluate(study),
      applies(index, metric) {
        if (metric === 'readDelayCycles') return schemes[index].hardErrors.startsWith('pad');
        return metric !== 'rotations' || schemes[index].swapShift !== undefined;
      },
    };
  },
});

function storageOverhead({ hardErrors, flush }: Scheme): number {
  return HARD_ERRORS[hardErrors].storageOverhead + (flush?.kind === 'holf' ? HOLF_COUNTER_BITS / DATA_CELLS : 0);
}
