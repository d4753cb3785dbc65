import { z } from 'zod';
import { defineModel, type AddedScheme, type ModelOf } from '../../../shared/model.js';
import { addedVariants } from '../../parts/added-schemes.js';
import { once } from '../../../shared/once.js';
import { assumptionsOf } from './assumptions.js';
import { evaluate } from './evaluate.js';
import { Hardware } from '../../parts/dram/hardware.js';
import { METRICS } from './metrics.js';
import { FieldProtection } from './protection.js';
import { bindRepair, type DramRepair } from './repair/added.js';
import { checkCacheRepair } from '../../parts/dram/repair/cache-repair.js';
import { repairSchema, usesCache } from './repair/repairs.js';
import { lifetimeAssumptions } from './sampling/lifetime-strata.js';
import { createSampler } from './sampling/sampler.js';
import { fieldParamsSchema, schemeSchema, type Scheme } from './schema.js';

function fieldModel(
  added: readonly DramRepair[],
): ModelOf<typeof fieldParamsSchema, typeof schemeSchema, typeof METRICS> {
  return defineModel({
    id: 'dram-field',
    version: 2,
    summary:
      'Uncorrectable errors, silent corruptions and DIMM swaps from DRAM field faults, under ECC, scrubbing and repair',
    params: fieldParamsSchema,
    scheme: added.length === 0 ? schemeSchema : schemeSchemaWith(added),
    metrics: METRICS,
    defaultMetrics: ['ueProbability', 'due', 'sdc'],
    withSchemes: (schemes) => fieldModel(schemes as readonly (AddedScheme & DramRepair)[]),
    async prepare(point) {
      const { metrics, estimator } = point;
      const given = point.params.rates;
      const inFile = typeof given === 'object' && 'file' in given;
      const rates = inFile ? await (await import('./rate-file.js')).readRateFile(point, given) : given;
      const params = { ...point.params, rates };
      const schemes = point.schemes.map((scheme): Scheme => {
        const own = added.find(({ kind }) => kind === scheme.repair?.kind);
        const repair = own ? bindRepair(own, { ...scheme.repair }) : scheme.repair;
        return { ...scheme, repair, onDieEcc: scheme.onDieEcc ?? params.preset === 'ddr5' };
      });
      const hardware = new Hardware(params);
      const protections = schemes.map((scheme, index) => {
        if (usesCache(scheme.repair)) checkCacheRepair(scheme.repair, params, ['schemes', index, 'repair']);
        return new FieldProtection(scheme, hardware, ['schemes', index]);
      });
      const sampler = once(() => createSampler(hardware, protections, metrics, estimator));
      return {
        assumptions: [
          ...assumptionsOf(params, protections, metrics),
          ...(metrics.includes('mttfHours') ? lifetimeAssumptions(hardware, protections, estimator) : []),
        ],
        storageOverhead: protections.map((protection) => protection.storageOverhead),
        get sampler() {
          return sampler();
        },
        evaluate: () => evaluate(hardware, protections, metrics),
        applies: (scheme, metric) => metric !== 'repairStorageBytes' || schemes[scheme].repair?.kind === 'relaxfault',
      };
    },
  });
}

/** Typed as the plain schema, since `prepare` binds every added kind before anything else reads it. */
function schemeSchemaWith(added: readonly DramRepair[]): typeof schemeSchema {
  const builtIn = repairSchema.options.map(({ shape }) => shape.kind.value);
  const variants = addedVariants(added, builtIn, 'repair');
  const repair = z.discriminatedUnion('kind', [...repairSchema.options, ...variants]).optional();
  return schemeSchema.extend({ repair }) as typeof schemeSchema;
}

export default fieldModel([]);
