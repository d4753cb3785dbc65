import { InputError } from '../../../shared/errors.js';
import {
  defineModel,
  type AddedScheme,
  type Experiment,
  type Model,
  type Note,
  type Point,
} from '../../../shared/model.js';
import { once } from '../../../shared/once.js';
import { withAddedKinds } from '../../parts/added-schemes.js';
import { openWorkload } from '../../parts/traces/workload.js';
import { bindRestore, type SttRestore } from './added.js';
import { assumptionsOf, FRESH_START, schemeNotes, UNSETTLED_WARNING } from './assumptions.js';
import { evaluateScheme, isUnsettled } from './evaluate.js';
import { CELL_METRICS, CHAIN_METRICS, OF_UNRESTORED_RUN } from './metrics.js';
import { cellTypes, hasVariation } from './population.js';
import { checkScheme, dataBitsOf, Protection, searchedCurrents } from './protection.js';
import { canSample, createSampler } from './sampling/sampler.js';
import { sampledScheme, type SampledScheme } from './sampling/word-mix.js';
import { paramsSchema, restoreSchema, schemeSchema, type Params, type Scheme, type WrittenScheme } from './schema.js';
import { loadSensing } from './sensing.js';
import { reduceTrace } from './trace-classes.js';
import { missionSeconds, trafficOf, type Traffic } from './workload.js';

const builtIn = defineModel({
  id: 'stt-ram',
  version: 2,
  summary:
    'Failed reads and MTTF of STT-RAM from read disturb, sensing, write and retention errors, under ECC and restores',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: { ...CHAIN_METRICS, ...CELL_METRICS },
  defaultMetrics: ['intervalFailure', 'mttfHours', 'restoresPerRead'],
  prepare: (point) => prepare(point, []),
});

export default { ...builtIn, withSchemes };

function withSchemes(schemes: readonly AddedScheme[]): Model {
  const added = schemes as readonly (AddedScheme & SttRestore)[];
  const restore = withAddedKinds(restoreSchema, added, 'restore policy');
  return {
    ...builtIn,
    scheme: schemeSchema.extend({ restore: restore.prefault({ kind: 'none' }) }),
    prepare: (point: Point<Params, WrittenScheme>) => prepare(point, added),
  };
}

async function prepare(point: Point<Params, WrittenScheme>, added: readonly SttRestore[]): Promise<Experiment> {
  const { params, metrics, estimator } = point;
  const device = { params, sensing: await loadSensing(params, point), types: once(() => cellTypes(params)) };
  if (metrics.includes('bestReadCurrent')) searchedCurrents(device, ['metrics']);
  if (metrics.includes('energyPerReadPicojoules') && !params.energy) {
    throw new InputError('energyPerReadPicojoules needs your own costs; give params.energy', ['metrics']);
  }
  const codes = point.schemes.map((scheme, index) => checkScheme(device, scheme, ['schemes', index]));
  const dataBits = point.schemes.map((scheme, index) => dataBitsOf(scheme, codes[index]));
  const schemes = point.schemes.map((scheme, index): Scheme => {
    const plugin = added.find(({ kind }) => kind === scheme.restore.kind);
    if (!plugin) return scheme;
    const { length, corrects } = codes[index] ?? { length: dataBits[index], corrects: 0 };
    const host = scheme.readTarget === undefined ? { length, corrects } : undefined;
    return { ...scheme, restore: bindRestore(plugin, scheme.restore, host, ['schemes', index]) };
  });
  const isPlain = estimator === 'plain';
  const protect = (traffic: Traffic): SampledScheme[] =>
    schemes.map((scheme, index) => sampledScheme(new Protection(device, scheme, traffic, ['schemes', index]), isPlain));
  const { listed, traffic, assumptions } = await openTraffic(point);
  const early = listed && protect(listed);
  const prepared = once(async () => early ?? protect(await traffic()));
  const applies = (scheme: number, metric: string): boolean =>
    schemes[scheme].restore.kind !== 'added' ||
    canSample(metric) ||
    (metric in CELL_METRICS && !OF_UNRESTORED_RUN.includes(metric));
  return {
    assumptions: [...assumptionsOf(params, schemes, metrics, dataBits), ...assumptions],
    // A code that is sized for a trace is known only once the trace has been read.
    storageOverhead: schemes.map(({ readTarget }, index) => {
      if (!early && readTarget !== undefined) return null;
      return (early?.[index].protection.length ?? codes[index]?.length ?? dataBits[index]) / dataBits[index] - 1;
    }),
    sampler: createSampler({ params, schemes, metrics, isPlain, early, prepared }),
    applies,
    async evaluate() {
      const all = await prepared();
      const evaluated = all.map((scheme) => evaluateScheme(scheme, metrics, estimator));
      const ofSchemes = all.flatMap(({ protection }, index) => {
        const leftOut = metrics.filter((metric) => !applies(index, metric));
        return schemeNotes(point.schemes[index].name, protection, leftOut);
      });
      return {
        schemes: evaluated.map(({ metrics, curves, details }) => ({ metrics, curves, details })),
        assumptions: [
          ...all[0].protection.traffic.assumptions,
          ...ofSchemes,
          evaluated.some(({ restsOnFreshStart }) => restsOnFreshStart) && FRESH_START,
          hasVariation(params) && evaluated.some(isUnsettled) && UNSETTLED_WARNING,
        ],
      };
    },
  };
}

/** `listed` is the traffic where it is known without reading a trace. */
async function openTraffic(
  point: Point<Params>,
): Promise<{ listed?: Traffic; traffic(): Promise<Traffic>; assumptions: readonly Note[] }> {
  const { params } = point;
  if (Array.isArray(params.workload) || params.workload.kind === 'zipf-classes') {
    const listed = trafficOf(params.workload);
    return { listed, traffic: () => Promise.resolve(listed), assumptions: [] };
  }
  const workload = await openWorkload(params.workload, point, { drives: 'memory' });
  return { traffic: () => reduceTrace(workload, missionSeconds(params)), assumptions: workload.assumptions };
}
