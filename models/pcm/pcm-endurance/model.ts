import { defineModel } from '../../../shared/model.js';
import { assumptionsOf } from './assumptions.js';
import { Device } from './device.js';
import { evaluateScheme } from './evaluate.js';
import { createFaultSampler } from './fault-sampler.js';
import { appliesTo, isRequestMetric, isStudyMetric, METRICS } from './metrics.js';
import { createOrderSampler } from './order-sampler.js';
import { openRequests } from './requests.js';
import { paramsSchema, schemeSchema } from './schema.js';

export default defineModel({
  id: 'pcm-endurance',
  version: 1,
  summary: 'Capacity and lifetime of a memory whose cells wear out, under fail-stop, SEC, ECP, SAFER and page pairing',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: METRICS,
  defaultMetrics: ['absorbedWrites', 'servedWrites', 'lifetimeYears'],
  async prepare(point) {
    const { params, schemes, metrics, estimator } = point;
    const device = new Device(params);
    const guarded = schemes.map((scheme, index) => ({ scheme, page: device.pageUnder(scheme, ['schemes', index]) }));
    if (metrics.some(isStudyMetric))
      device.checkFaults(params.pairingStudy.faults, ['params', 'pairingStudy', 'faults']);
    const requests = metrics.some(isRequestMetric) ? await openRequests(point) : undefined;
    const samplers = {
      faults: () => createFaultSampler(device, guarded, metrics, requests),
      'order-statistics': () => createOrderSampler(device, guarded),
    };
    return {
      assumptions: assumptionsOf(device, schemes, metrics),
      storageOverhead: guarded.map(({ page }) => page.storageOverhead),
      sampler: estimator === 'exact' ? undefined : samplers[params.sampling](),
      async evaluate() {
        const mix = await requests?.();
        return {
          schemes: guarded.map((one) => evaluateScheme(device, one, metrics, mix?.perCopy)),
          assumptions: mix?.assumptions,
        };
      },
      applies: (scheme, metric) => appliesTo(schemes[scheme], metric, params.pages),
    };
  },
});
