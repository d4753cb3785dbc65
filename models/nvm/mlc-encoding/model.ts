import { higherIsBetter, lowerIsBetter } from '../../../shared/declare.js';
import { defineModel } from '../../../shared/model.js';
import { Defaults } from '../../parts/defaults.js';
import { idleEnduranceKeys } from '../../parts/endurance/idle-keys.js';
import { enduranceLaw } from '../../parts/endurance/law.js';
import { DATA_CELLS, TAG_CELLS } from './encoding.js';
import { paramsSchema, schemeSchema } from './schema.js';
import { symbolsExperiment } from './symbols.js';
import { traceExperiment } from './trace.js';

export default defineModel({
  id: 'mlc-encoding',
  version: 2,
  summary: 'What encoding and data-comparison write do to the write energy and wear of 2-bit PCM',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: {
    writePicojoules: lowerIsBetter("the array's energy for a write, tags included", 'pJ'),
    codecPicojoules: lowerIsBetter('energy of encoder and decoder, per write', 'pJ'),
    programmedCells: lowerIsBetter('cells programmed by a write, tags included', 'cells'),
    lowEnergyShare: higherIsBetter('share of 00 and 11 among programmed data cells', 'share'),
    lifetimeWrites: higherIsBetter('writes until the first cell wears out', 'writes'),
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
    const defaults = new Defaults(params, paramsSchema.parse({}));
    const assumptions = [
      ...(experiment.assumptions ?? []),
      defaults.stillAt(['workload', metrics.includes('writePicojoules') && 'programPicojoules']),
      !schemes.some(({ dataComparison }) => dataComparison) &&
        defaults.changedInVain(['readPicojoules'], 'no scheme compares data'),
      !schemes.some(({ encode }) => encode) &&
        defaults.changedInVain(['encoderPicojoules', 'decoderPicojoules'], 'no scheme encodes'),
      idleEnduranceKeys(defaults, params),
    ];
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
