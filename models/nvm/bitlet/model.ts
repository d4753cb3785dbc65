import { HOURS_PER_YEAR } from '../../../shared/campaign/quantities.js';
import { exact, higherIsBetter, lowerIsBetter } from '../../../shared/declare.js';
import { InputError } from '../../../shared/errors.js';
import { defineModel, type ClosedForm } from '../../../shared/model.js';
import { Defaults } from '../../parts/defaults.js';
import { OPERATION_CYCLES, paramsSchema, schemeSchema, type Params } from './schema.js';

export default defineModel({
  id: 'bitlet',
  version: 1,
  summary: 'When processing in memory has a higher throughput limit than a CPU, and how soon it wears out',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: {
    peakGops: higherIsBetter('limit on throughput from parallelism, bandwidth and power', 'GOPS'),
    operationPicojoules: lowerIsBetter('energy of an operation', 'pJ'),
    crossoverCycles: higherIsBetter("operation length at which memory's limit is the CPU's", 'cycles'),
    breakEvenCycles: higherIsBetter("operation length at which memory's energy is the CPU's", 'cycles'),
    usableArrays: higherIsBetter('arrays that can compute within the power budget', 'arrays'),
    lifetimeYears: higherIsBetter('life of the scratch cells at the throughput limit', 'years'),
  },
  defaultMetrics: ['peakGops', 'operationPicojoules', 'crossoverCycles'],
  prepare({ params, schemes, metrics }) {
    const values = solve(params);
    const byFormula = (value: number): ClosedForm => exact(value, 'the Bitlet formulas');
    const wear = `Assumed: each step writes one cell of a row, in turn among ${params.scratchCells} cells that last ${params.endurance} writes, and arrays share the work evenly.`;
    return {
      assumptions: [
        'Throughputs are limits, not measured performance: operands are already aligned in every row, and the CPU is held back only by moving bits.',
        new Defaults(params, paramsSchema.parse({})).stillAt([
          'rows',
          'arrays',
          'cycleNanoseconds',
          'pimPicojoules',
          'cpuPicojoules',
          'bandwidthGbps',
        ]),
        metrics.includes('lifetimeYears') && wear,
      ],
      evaluate: () => ({
        schemes: schemes.map(({ kind }) => ({
          metrics: Object.fromEntries(Object.entries(values[kind]).map(([name, value]) => [name, byFormula(value)])),
        })),
      }),
      applies: (scheme, metric) => metric in values[schemes[scheme].kind],
    };
  },
});

function solve(params: Params): Record<'cpu' | 'pim', Record<string, number>> {
  const { operation, bits, bitsMoved = 3 * bits, rows, arrays, cycleNanoseconds, pimPicojoules } = params;
  const cycles = typeof operation === 'number' ? operation : OPERATION_CYCLES[operation](bits);
  if (!(cycles > 0)) {
    const message = `the cycles of ${operation} are not known for ${bits} bits; give them as a number`;
    throw new InputError(message, ['params', 'operation']);
  }
  // Everything is per nanosecond, which makes rates GOPS and power pJ.
  const power = 1000 * (params.powerWatts ?? Infinity);
  const usableArrays = Math.min(arrays, (power * cycleNanoseconds) / (pimPicojoules * rows));
  const steps = (usableArrays * rows) / cycleNanoseconds;
  const cpuEnergy = params.cpuPicojoules * bitsMoved;
  const cpuRate = Math.min(params.bandwidthGbps / bitsMoved, power / cpuEnergy);
  const busyNanoseconds = params.endurance * params.scratchCells * cycleNanoseconds;
  return {
    cpu: { peakGops: cpuRate, operationPicojoules: cpuEnergy },
    pim: {
      peakGops: steps / cycles,
      operationPicojoules: pimPicojoules * cycles,
      crossoverCycles: steps / cpuRate,
      breakEvenCycles: cpuEnergy / pimPicojoules,
      usableArrays,
      lifetimeYears: (busyNanoseconds * arrays) / usableArrays / (3600e9 * HOURS_PER_YEAR),
    },
  };
}
