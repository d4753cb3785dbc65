import { defineModel } from '../../../shared/model.js';
import { assumptionsOf } from './assumptions.js';
import { evaluate } from './evaluate.js';
import { Hardware } from './hardware.js';
import { METRICS } from './metrics.js';
import { Protection } from './protection.js';
import { checkCacheRepair } from './repair/cache-repair.js';
import { usesCache } from './repair/repairs.js';
import { createSampler } from './sampling/sampler.js';
import { fieldParamsSchema, schemeSchema } from './schema.js';

export default defineModel({
  id: 'dram-field',
  version: 1,
  summary:
    'Uncorrectable errors, silent corruptions and DIMM swaps from DRAM field faults, under ECC, scrubbing and repair',
  params: fieldParamsSchema,
  scheme: schemeSchema,
  metrics: METRICS,
  defaultMetrics: ['ueProbability', 'due', 'sdc'],
  prepare({ params, schemes: given, metrics, estimator }) {
    const schemes = given.map((scheme) => ({ ...scheme, onDieEcc: scheme.onDieEcc ?? params.preset === 'ddr5' }));
    const hardware = new Hardware(params);
    const protections = schemes.map((scheme, index) => {
      if (usesCache(scheme.repair)) checkCacheRepair(scheme.repair, params, ['schemes', index, 'repair']);
      return new Protection(scheme, params, ['schemes', index]);
    });
    return {
      assumptions: assumptionsOf(params, protections, metrics),
      storageOverhead: protections.map((protection) => protection.storageOverhead),
      sampler: createSampler(hardware, protections, metrics, estimator),
      evaluate: () => evaluate(hardware, protections, metrics),
      applies: (scheme, metric) => metric !== 'repairStorageBytes' || schemes[scheme].repair?.kind === 'relaxfault',
    };
  },
});
