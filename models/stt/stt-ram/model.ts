import { InputError } from '../../../shared/errors.js';
import { defineModel, type Note, type Point } from '../../../shared/model.js';
import { once } from '../../../shared/once.js';
import { openWorkload } from '../../parts/traces/workload.js';
import { assumptionsOf, UNSETTLED_WARNING } from './assumptions.js';
import { missionSeconds } from './chain/solver.js';
import { evaluateScheme, isUnsettled } from './evaluate.js';
import { CELL_METRICS, CHAIN_METRICS } from './metrics.js';
import { cellTypes } from './population.js';
import { checkScheme, dataBitsOf, Protection, searchedCurrents } from './protection.js';
import { createSampler, sourcesOf, type SampledScheme } from './sampling/sampler.js';
import { paramsSchema, schemeSchema, type Params, type Scheme } from './schema.js';
import { loadSensing } from './sensing.js';
import { reduceTrace } from './trace-classes.js';
import { trafficOf, type Traffic } from './workload.js';

export default defineModel({
  id: 'stt-ram',
  version: 1,
  summary:
    'Failed reads and MTTF of STT-RAM from read disturb, sensing, write and retention errors, under ECC and restores',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: { ...CHAIN_METRICS, ...CELL_METRICS },
  defaultMetrics: ['intervalFailure', 'mttfHours', 'restoresPerRead'],
  async prepare(point) {
    const { params, schemes, metrics, estimator } = point;
    const device = { params, sensing: await loadSensing(params, point), types: once(() => cellTypes(params)) };
    if (metrics.includes('bestReadCurrent')) searchedCurrents(device, ['metrics']);
    if (metrics.includes('energyPerReadPicojoules') && !params.energy) {
      throw new InputError('energyPerReadPicojoules needs your own costs; give params.energy', ['metrics']);
    }
    const codes = schemes.map((scheme, index) => checkScheme(device, scheme, ['schemes', index]));
    const isPlain = estimator === 'plain';
    const protect = (traffic: Traffic): SampledScheme[] =>
      schemes.map((scheme, index) => {
        const protection = new Protection(device, scheme, traffic, ['schemes', index]);
        return { protection, sources: once(() => sourcesOf(protection, isPlain)) };
      });
    const { listed, traffic, assumptions } = await openTraffic(point);
    const early = listed && protect(listed);
    const prepared = once(async () => early ?? protect(await traffic()));
    const dataBits = schemes.map((scheme, index) => dataBitsOf(scheme, codes[index]));
    return {
      assumptions: [...assumptionsOf(params, schemes, dataBits), ...assumptions],
      // A code that is sized for a trace is known only once the trace has been read.
      storageOverhead: schemes.map(({ readTarget }, index) => {
        if (!early && readTarget !== undefined) return null;
        return (early?.[index].protection.length ?? codes[index]?.length ?? dataBits[index]) / dataBits[index] - 1;
      }),
      sampler: createSampler({ params, schemes, isPlain }, prepared),
      async evaluate() {
        const all = await prepared();
        const evaluated = all.map((scheme) => evaluateScheme(scheme, metrics, estimator, point.random('words')));
        const warnings = evaluated.some(isUnsettled) ? [UNSETTLED_WARNING] : [];
        return { schemes: evaluated, assumptions: [...all[0].protection.traffic.assumptions, ...warnings] };
      },
    };
  },
});

/** `listed` is the traffic where it is known without reading a trace. */
async function openTraffic(
  point: Point<Params, Scheme>,
): Promise<{ listed?: Traffic; traffic(): Promise<Traffic>; assumptions: readonly Note[] }> {
  const { params } = point;
  if (Array.isArray(params.workload) || params.workload.kind === 'zipf-classes') {
    const listed = trafficOf(params.workload);
    return { listed, traffic: () => Promise.resolve(listed), assumptions: [] };
  }
  const workload = await openWorkload(params.workload, point, { drives: 'memory' });
  return { traffic: () => reduceTrace(workload, missionSeconds(params)), assumptions: workload.assumptions };
}
