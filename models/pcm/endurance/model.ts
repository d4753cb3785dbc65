import { defineModel } from '../../../shared/model.js';
import { assumptionsOf } from './assumptions.js';
import { Device } from './device.js';
import { evaluateScheme } from './evaluate.js';
import { createFaultSampler } from './fault-sampler.js';
import { appliesTo, isStudyMetric, METRICS } from './metrics.js';
import { createOrderSampler } from './order-sampler.js';
import { paramsSchema, schemeSchema } from './schema.js';

export default defineModel({
  id: 'pcm-endurance',
  version: 1,
  summary: 'Capacity and lifetime of a memory whose cells wear out, under fail-stop, SEC, ECP, SAFER and page pairing',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: METRICS,
  defaultMetrics: ['absorbedWrites', 'servedWrites', 'lifetimeYears'],
  prepare({ params, schemes, metrics, estimator }) {
    const device = new Device(params);
    const guarded = schemes.map((scheme, index) => ({ scheme, page: device.pageUnder(scheme, ['schemes', index]) }));
    if (metrics.some(isStudyMetric))
      device.checkFaults(params.pairingStudy.faults, ['params', 'pairingStudy', 'faults']);
    const { writeShare } = params.requests;
    const samplers = {
      faults: () => createFaultSampler(device, guarded, metrics, writeShare),
      'order-statistics': () => createOrderSampler(device, guarded),
    };
    return {
      assumptions: assumptionsOf(device, schemes, metrics),
      storageOverhead: guarded.map(({ page }) => page.storageOverhead),
      sampler: estimator === 'exact' ? undefined : samplers[params.sampling](),
      evaluate: () => ({ schemes: guarded.map((one) => evaluateScheme(device, one, metrics, writeShare)) }),
      applies: (scheme, metric) => appliesTo(schemes[scheme], metric, params.pages),
    };
  },
});
