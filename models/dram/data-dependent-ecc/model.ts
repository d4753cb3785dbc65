import { warning } from '../../../shared/declare.js';
import { InputError } from '../../../shared/errors.js';
import { defineModel, type Note, type Point } from '../../../shared/model.js';
import { Defaults } from '../../parts/defaults.js';
import { evaluateLayout } from './evaluate.js';
import { layoutOf } from './layout.js';
import { METRICS } from './metrics.js';
import { createSampler } from './sampler.js';
import { paramsSchema, schemeSchema, type Params, type Scheme } from './schema.js';
import { technologyOf, type Technology } from './technology.js';

export default defineModel({
  id: 'data-dependent-ecc',
  version: 2,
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
    const assumptions = [...technology.assumptions, ...notesOnDefaults(point, technology)];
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

function notesOnDefaults({ params, schemes }: Point<Params, Scheme>, { target }: Technology): Note[] {
  const { technology } = params;
  const usual = paramsSchema.parse({ technology: { kind: technology.kind } });
  const usualCells = usual.technology;
  const isStt = technology.kind === 'stt-ram' && usualCells.kind === 'stt-ram';
  return [
    params.target === undefined && `A word may fail with the chance ${target}, unless its class has a target.`,
    new Defaults(params, usual).stillAt(['capacityBytes', 'mappingTable']),
    isStt &&
      new Defaults(technology, usualCells).stillAt([
        'cell',
        'readPulseNanoseconds',
        'resistanceSigma',
        'senseOffsetMv',
      ]),
    ...schemes.map(
      (scheme) =>
        !isStt &&
        (scheme.sizing === 'interval' || (scheme.kind === 'per-class' && !scheme.ownCurrent)) &&
        warning(`sizing and ownCurrent have no effect in "${scheme.name}", since reads do not disturb DRAM.`),
    ),
  ];
}
