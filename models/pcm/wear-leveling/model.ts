import { defineModel, type AddedScheme, type Experiment, type Model, type Point } from '../../../shared/model.js';
import { withAddedKinds } from '../../parts/added-schemes.js';
import { assumptionsOf } from './assumptions.js';
import { evaluate } from './evaluate.js';
import { appliesTo, METRICS } from './metrics.js';
import { paramsSchema, type Params } from './params.js';
import { createSampler } from './sampler.js';
import type { WearPlugin } from './schemes/added.js';
import { schemeSchema, type Scheme } from './schemes/schemes.js';
import { setUp } from './setup.js';

const builtIn = defineModel({
  id: 'wear-leveling',
  version: 2,
  summary:
    'Writes until a frame wears out under skewed or worst-case traffic, and the extra writes that leveling costs',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: METRICS,
  defaultMetrics: ['normalizedEndurance', 'overhead', 'lifetimeMonths'],
  prepare: (point) => prepare(point, []),
});

export default { ...builtIn, withSchemes };

function withSchemes(schemes: readonly AddedScheme[]): Model {
  const added = schemes as readonly (AddedScheme & WearPlugin)[];
  return {
    ...builtIn,
    scheme: withAddedKinds(schemeSchema, added, 'leveling policy'),
    prepare: (point: Point<Params, Scheme>) => prepare(point, added),
  };
}

async function prepare(point: Point<Params, Scheme>, added: readonly WearPlugin[]): Promise<Experiment> {
  const setup = await setUp(point, added);
  const { lines, lineBytes } = point.params;
  return {
    assumptions: assumptionsOf(setup),
    storageOverhead: setup.schemes.map(
      ({ storageOverhead, spareFrames, stateBits }) =>
        storageOverhead ?? (spareFrames + stateBits / (8 * lineBytes)) / lines,
    ),
    sampler: createSampler(setup),
    evaluate: () => evaluate(setup),
    applies: (scheme, metric) => appliesTo(setup.schemes[scheme], metric),
  };
}
