import { InputError } from '../../../shared/errors.js';
import { defineModel } from '../../../shared/model.js';
import { Defaults } from '../../parts/defaults.js';
import { evaluate, TIMED_METRICS } from './evaluate.js';
import type { RetirementScheme } from './memory-trial.js';
import { memoryOf } from './memory.js';
import { MEMORY_METRICS, REMAP_METRICS, SWAP_METRICS } from './metrics.js';
import { designRemap } from './remap-design.js';
import { createSampler } from './sampler.js';
import { paramsSchema, schemeSchema } from './schema.js';
import { Recycler } from './swap/recycler.js';

export default defineModel({
  id: 'page-remapping',
  version: 2,
  summary: 'Retiring DRAM pages with weak cells: fragmentation, the remap table, and reusing them for compressed swap',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: { ...MEMORY_METRICS, ...REMAP_METRICS, ...SWAP_METRICS },
  defaultMetrics: ['longestCleanRun', 'yield', 'capacityLost', 'capacityRegained'],
  async prepare(point) {
    const { params, schemes, metrics, estimator } = point;
    const memory = await memoryOf(params, point);
    const designs = schemes.map(({ remap, recycle }, index): RetirementScheme => {
      if (recycle && memory.badPageRate === 0) {
        throw new InputError('no page is bad, so none can be recycled; raise the rate', ['schemes', index, 'recycle']);
      }
      return {
        remap: remap && designRemap(remap, memory, ['schemes', index, 'remap']),
        recycler: recycle && new Recycler(recycle, memory, ['schemes', index, 'recycle']),
      };
    });
    const defaults = new Defaults(params, paramsSchema.parse({}));
    const recycles = designs.some(({ recycler }) => recycler);
    const assumptions = [
      ...memory.assumptions,
      defaults.stillAt(['criticalBytes', recycles && 'objectSizes']),
      !recycles &&
        defaults.changedInVain(
          ['activation', 'softErrorRate', 'objectSizes', 'rawAboveBytes', 'groupPages', 'crcMicroseconds'],
          'no scheme recycles pages',
        ),
    ];
    if (recycles) {
      assumptions.push('Each group of retired pages is filled with objects of one size, and its spare end is unused.');
      if (params.activation === 1) assumptions.push('Every weak cell is wrong in every read, which is the worst case.');
      if (metrics.some((metric) => TIMED_METRICS.includes(metric))) {
        // Refuses a code with no known times now, and not when the point's turn comes.
        for (const { recycler } of designs) recycler?.times();
        assumptions.push(
          "Times are proportional to an object's size, and by default are those measured in software by Wang 2017. " +
            'The second CRC check is not charged.',
        );
      }
    }
    return {
      assumptions,
      storageOverhead: designs.map(({ recycler }) => recycler?.overhead ?? null),
      sampler: createSampler(memory, designs, metrics, estimator === 'plain'),
      evaluate: () => evaluate(memory, designs, metrics),
      applies(index, metric) {
        const { remap, recycle } = schemes[index];
        if (metric === 'breakEvenShare') return recycle?.kind === 'crc-first';
        return metric in MEMORY_METRICS || (metric in REMAP_METRICS ? remap : recycle) !== undefined;
      },
    };
  },
});
