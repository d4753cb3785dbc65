import { z } from 'zod';
import { valueAt } from '../../../shared/campaign/paths.js';
import { defineModel, type AddedScheme, type ModelOf } from '../../../shared/model.js';
import { addedVariants } from '../../parts/added-schemes.js';
import { once } from '../../../shared/once.js';
import { assumptionsOf } from './assumptions.js';
import { evaluate } from './evaluate.js';
import { Hardware } from '../../parts/dram/hardware.js';
import { METRICS } from './metrics.js';
import { FieldProtection } from './protection.js';
import { bindRepair, type DramRepair } from './repair/added.js';
import { withRates } from './fault-rates.js';
import { namesOnDieCode } from '../../parts/access/stack.js';
import { checkRepair, repairSchema } from './repair/repairs.js';
import { lifetimeAssumptions } from './sampling/lifetime-strata.js';
import { createSampler } from './sampling/sampler.js';
import { fieldParamsSchema, schemeKeys, schemeSchemaFor, schemeSchemasOf, type schemeSchema } from './schema.js';

/** Metrics that mean something under one kind of repair only. */
const REPAIR_OF_METRIC: Record<string, string> = { repairStorageBytes: 'relaxfault', retiredKiB: 'retire' };

function fieldModel(
  added: readonly DramRepair[],
): ModelOf<typeof fieldParamsSchema, typeof schemeSchema, typeof METRICS> {
  const schemeFor = added.length === 0 ? schemeSchemaFor : schemeSchemasOf(schemeKeysWith(added));
  return defineModel({
    id: 'dram-field',
    version: 3,
    summary:
      'Uncorrectable errors, silent corruptions and DIMM swaps from DRAM field faults, under ECC, scrubbing and repair',
    params: fieldParamsSchema,
    scheme: schemeFor({}),
    schemeFor: (params) => schemeFor(params),
    metrics: METRICS,
    defaultMetrics: ['ueProbability', 'due', 'sdc'],
    withSchemes: (schemes) => fieldModel(schemes as readonly (AddedScheme & DramRepair)[]),
    async prepare(point) {
      const { metrics, estimator } = point;
      const params = await withRates(point);
      const hardware = new Hardware(params);
      const protections = point.schemes.map((scheme, index) => {
        const own = added.find(({ kind }) => kind === scheme.repair?.kind);
        const repair = own ? bindRepair(own, { ...scheme.repair }) : scheme.repair;
        checkRepair(repair, hardware, ['schemes', index, 'repair']);
        const onDieEcc = scheme.onDieEcc ?? (params.preset === 'ddr5' && !namesOnDieCode(scheme) ? true : undefined);
        return new FieldProtection({ ...scheme, repair, onDieEcc }, hardware, ['schemes', index]);
      });
      const names = point.schemes.map(({ name }) => name);
      const sampler = once(() => createSampler(hardware, protections, metrics, estimator));
      return {
        inlineParams: { rates: valueAt(params.rates, ['counts']) },
        assumptions: [
          ...assumptionsOf(point.params, protections, names, metrics),
          ...(metrics.includes('mttfHours') ? lifetimeAssumptions(hardware, protections, estimator) : []),
        ],
        storageOverhead: protections.map((protection) => protection.storageOverhead),
        get sampler() {
          return sampler();
        },
        evaluate: () => evaluate(hardware, protections, metrics),
        applies: (scheme, metric) =>
          !(metric in REPAIR_OF_METRIC) || protections[scheme].scheme.repair?.kind === REPAIR_OF_METRIC[metric],
      };
    },
  });
}

/** Typed as the plain schema, since `prepare` binds every added kind before anything else reads it. */
function schemeKeysWith(added: readonly DramRepair[]): typeof schemeKeys {
  const builtIn = repairSchema.options.map(({ shape }) => shape.kind.value);
  const variants = addedVariants(added, builtIn, 'repair');
  const repair = z.discriminatedUnion('kind', [...repairSchema.options, ...variants]).optional();
  return schemeKeys.extend({ repair }) as typeof schemeKeys;
}

export default fieldModel([]);
