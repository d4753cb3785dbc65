import { exact, higherIsBetter, warning } from '../../../shared/declare.js';
import { defineModel, type ClosedForm, type Evaluation, type Note, type Point } from '../../../shared/model.js';
import { range } from '../../../shared/numerics/arrays.js';
import { once } from '../../../shared/once.js';
import { checkGeometry } from '../../parts/cache/geometry.js';
import { openWorkload } from '../../parts/traces/workload.js';
import { arrivalAssumptions } from '../../parts/dram/assumptions.js';
import { COST_METRICS, COST_NAMES, evenLockingLoad, NOTHING_LOCKED, pricingOf } from './costs.js';
import { checkLocking, fixedLines, followsFaults } from './locking.js';
import { profileOf } from './profile.js';
import { createSampler, type Replayed } from './sampler.js';
import { paramsSchema, schemeSchema, type Params, type Scheme } from './schema.js';

const MOST_FRAMES = 2 ** 22;

export default defineModel({
  id: 'repair-cost',
  version: 2,
  summary: 'The misses, write-backs and energy that last-level cache lines locked for DRAM repair cost a workload',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: {
    ...COST_METRICS,
    coverage: higherIsBetter('share of faulty nodes repaired in full', 'probability'),
  },
  defaultMetrics: ['extraMisses', 'extraWritebacks', 'extraEnergyNanojoules', 'lockedKiB'],
  async prepare(point) {
    const { params, schemes } = point;
    checkGeometry(params.llc, ['params', 'llc'], MOST_FRAMES);
    schemes.forEach(({ repair }, index) => checkLocking(repair, params, ['schemes', index, 'repair']));
    const workload = await openWorkload(params.workload, point, { drives: 'cache', sets: params.llc.sets });
    const replayed = once(async (): Promise<Replayed> => {
      const profile = await profileOf(workload, params.llc);
      const fixed = schemes.map(({ repair }) => evenLockingLoad(profile, fixedLines(repair, params)));
      return { profile, fixed, pricing: pricingOf(profile, params.energy) };
    });
    return {
      assumptions: [...workload.assumptions, ...assumptionsOf(point)],
      sampler: schemes.some(({ repair }) => followsFaults(repair)) ? createSampler(point, replayed) : undefined,
      evaluate: async () => evaluate(schemes, await replayed()),
      applies: (scheme, metric) => metric !== 'coverage' || followsFaults(schemes[scheme].repair),
    };
  },
});

function evaluate(schemes: readonly Scheme[], { profile, pricing, fixed }: Replayed): Evaluation {
  const { warnings, ...workload } = profile.summary;
  const { misses, writebacks } = pricing(NOTHING_LOCKED);
  const lockedWays = range(profile.ways + 1);
  const curve = {
    name: 'missRateByLockedWays',
    label: COST_METRICS.missRate.label,
    unit: COST_METRICS.missRate.unit,
    axis: { label: 'ways locked in every set', unit: 'ways' },
    x: lockedWays,
    values: lockedWays.map((ways) => pricing(evenLockingLoad(profile, ways * profile.sets)).missRate),
  };
  const tooShort = workload.accesses < profile.sets * profile.ways;
  return {
    schemes: schemes.map(({ repair }, index) => {
      // The curve belongs to the workload, so the first scheme alone carries it.
      const curves = index === 0 ? [curve] : undefined;
      if (followsFaults(repair)) return { metrics: {}, curves };
      const costs = pricing(fixed[index]);
      const known = (value: number): ClosedForm => exact(value, 'replay', { preferred: true });
      return { metrics: Object.fromEntries(COST_NAMES.map((name) => [name, known(costs[name])])), curves };
    }),
    details: { workload, nothingLocked: { misses, writebacks } },
    assumptions: [
      ...warnings,
      tooShort && warning('the workload makes fewer accesses than the cache has lines, so locking may seem free.'),
    ],
  };
}

function assumptionsOf({ params, schemes, metrics }: Point<Params, Scheme>): Note[] {
  const sampled = schemes.some(({ repair }) => followsFaults(repair));
  return [
    "The cache is write-back LRU, and a line's set is its number modulo the sets.",
    schemes.some(({ repair }) => repair.kind === 'capacity') &&
      'A locked capacity is spread evenly; the result is the mean over which sets hold the remainder.',
    sampled &&
      'FreeFault and RelaxFault costs are means over the nodes with a permanent fault, at the end of life, with no DIMM swapped.',
    sampled &&
      'The address order and set hash of locked lines are assumed, and the workload is independent of the faults.',
    ...(sampled ? arrivalAssumptions(params) : []),
    metrics.some((metric) => /energy/i.test(metric)) &&
      'Energy is events times params.energy; once any line is locked, each DRAM access also pays a tag lookup.',
  ];
}
