import {
  defineModel,
  type AddedScheme,
  type Experiment,
  type Model,
  type Point,
  type Sampler,
} from '../../../shared/model.js';
import { withAddedKinds } from '../../parts/added-schemes.js';
import { AddedProtection, type PcmScheme } from './added.js';
import { assumptionsOf } from './assumptions.js';
import { Device } from './device.js';
import { evaluateScheme } from './evaluate.js';
import { createFaultSampler } from './fault-sampler.js';
import { appliesTo, isRequestMetric, isStudyMetric, METRICS } from './metrics.js';
import { createOrderSampler } from './order-sampler.js';
import { openRequests } from './requests.js';
import { paramsSchema, schemeSchema, type Params, type WrittenScheme } from './schema.js';

const builtIn = defineModel({
  id: 'pcm-endurance',
  version: 2,
  summary: 'Capacity and lifetime of a memory whose cells wear out, under fail-stop, SEC, ECP, SAFER and page pairing',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: METRICS,
  defaultMetrics: ['absorbedWrites', 'servedWrites', 'lifetimeYears'],
  prepare: (point) => prepare(point, []),
});

export default { ...builtIn, withSchemes };

function withSchemes(schemes: readonly AddedScheme[]): Model {
  const added = schemes as readonly (AddedScheme & PcmScheme)[];
  return {
    ...builtIn,
    scheme: withAddedKinds(schemeSchema, added, 'PCM scheme'),
    prepare: (point: Point<Params, WrittenScheme>) => prepare(point, added),
  };
}

async function prepare(point: Point<Params, WrittenScheme>, added: readonly PcmScheme[]): Promise<Experiment> {
  const { params, metrics, estimator } = point;
  const device = new Device(params);
  const schemes = point.schemes.map(({ name, ...settings }) => {
    const plugin = added.find(({ kind }) => kind === settings.kind);
    const host = { lines: device.pageLines, lineBits: 8 * params.lineBytes };
    return plugin ? new AddedProtection(plugin, settings, name, host) : { name, ...settings };
  });
  const guarded = schemes.map((scheme, index) => ({ scheme, page: device.pageUnder(scheme, ['schemes', index]) }));
  if (metrics.some(isStudyMetric)) device.checkFaults(params.pairingStudy.faults, ['params', 'pairingStudy', 'faults']);
  const requests = metrics.some(isRequestMetric) ? await openRequests(point) : undefined;
  const createSampler = (): Sampler =>
    params.sampling === 'faults' || schemes.some(({ kind }) => kind === 'added')
      ? createFaultSampler(device, guarded, metrics, requests)
      : createOrderSampler(device, guarded);
  return {
    assumptions: assumptionsOf(device, schemes, metrics),
    storageOverhead: guarded.map(({ page }) => page.storageOverhead),
    sampler: estimator === 'exact' ? undefined : createSampler(),
    async evaluate() {
      const mix = await requests?.();
      return {
        schemes: guarded.map((one) => evaluateScheme(device, one, metrics, mix?.perCopy)),
        assumptions: mix?.assumptions,
      };
    },
    applies: (scheme, metric) => appliesTo(schemes[scheme], metric, params.pages),
  };
}
