import { defineModel } from '../../../shared/model.js';
import { enduranceLaw } from '../../parts/endurance/law.js';
import { DATA_CELLS, TAG_CELLS } from './encoding.js';
import { paramsSchema, schemeSchema } from './schema.js';
import { symbolsExperiment } from './symbols.js';
import { traceExperiment } from './trace.js';

export default defineModel({
  id: 'mlc-encoding',
  version: 1,
  summary: 'What encoding and data-comparison write do to the write energy and wear of 2-bit PCM',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: {
    writePicojoules: { label: "the array's energy for a write, tags included", unit: 'pJ', better: 'lower' },
    codecPicojoules: { label: 'energy of encoder and decoder, per write', unit: 'pJ', better: 'lower' },
    programmedCells: { label: 'cells programmed by a write, tags included', unit: 'cells', better: 'lower' },
    lowEnergyShare: { label: 'share of 00 and 11 among programmed data cells', unit: 'share', better: 'higher' },
    lifetimeWrites: { label: 'writes until the first cell wears out', unit: 'writes', better: 'higher' },
  },
  defaultMetrics: ['writePicojoules', 'programmedCells', 'lifetimeWrites'],
  async prepare(point) {
    const { params, schemes, metrics } = point;
    const { workload, endurance, cov, distribution } = params;
    const law = enduranceLaw({ ...params, flipProbability: 1 });
    const experiment =
      workload.kind === 'symbols'
        ? symbolsExperiment(point, workload, law)
        : await traceExperiment(point, workload, law);
    const assumptions = [...(experiment.assumptions ?? [])];
    if (schemes.some(({ encode }) => encode)) assumptions.push('Of equally good mappings, the first is taken.');
    if (params.readPicojoules === 0 && schemes.some(({ dataComparison }) => dataComparison)) {
      assumptions.push('The read before a data-comparison write is free; set readPicojoules to charge for it.');
    }
    if (metrics.includes('lifetimeWrites')) {
      assumptions.push(
        `Assumed: a cell lasts ${endurance} programs of any symbol on average (${distribution}, cov ${cov}), and no error is corrected.`,
      );
    }
    const storageOverhead = schemes.map(({ encode }) => (encode ? TAG_CELLS / DATA_CELLS : 0));
    return { ...experiment, assumptions, storageOverhead };
  },
});
