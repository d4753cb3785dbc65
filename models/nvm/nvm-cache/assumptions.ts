import { warning } from '../../../shared/declare.js';
import type { Note, Point } from '../../../shared/model.js';
import { Defaults } from '../../parts/defaults.js';
import { idleEnduranceKeys } from '../../parts/endurance/idle-keys.js';
import { enduranceLaw } from '../../parts/endurance/law.js';
import type { Workload } from '../../parts/traces/workload.js';
import type { CacheDesign } from './design.js';
import { needsLife } from './metrics.js';
import { paramsSchema, type Params, type Scheme } from './schema.js';
import { redistributes } from './study.js';

export function assumptionsOf(
  point: Point<Params, Scheme>,
  designs: readonly CacheDesign[],
  workload: Workload,
): Note[] {
  const { params, metrics } = point;
  const any = (test: (design: CacheDesign) => unknown): boolean => designs.some(test);
  const pooled = point.schemes.some(({ hardErrors }) => hardErrors.startsWith('pad'));
  const ages = needsLife(metrics);
  const deadAtBirth = enduranceLaw(params).deadShare(0);
  const defaults = new Defaults(params, paramsSchema.parse({}));
  const wearsOut = ages || metrics.some((metric) => metric.endsWith('Years'));
  return [
    ...workload.assumptions,
    defaults.stillAt([
      wearsOut && 'endurance',
      wearsOut && 'flipProbability',
      ages && 'cov',
      ages && 'negative',
      ages && 'availability',
    ]),
    idleEnduranceKeys(defaults, params),
    !any(({ obstruction }) => obstruction) &&
      defaults.changedInVain(
        ['memoryCycles', !params.l2 && 'readCycles', !params.l2 && 'writeCycles'],
        'no scheme monitors obstruction',
      ),
    params.wear === 'even' &&
      any(({ swapShift }) => swapShift?.rotationLimit) &&
      warning('rotationLimit has no effect, since wear is even.'),
    any(({ virtualHybrid }) => virtualHybrid?.keepCopies === false && virtualHybrid.dirtyLimit < 2) &&
      warning('virtualHybrid has no effect with neither keepCopies nor a dirtyLimit above 1.'),
    'The replayed writes per frame repeat for the whole life, and a fill wears its frame as a write hit does.',
    params.wear === 'even' && 'Wear is even: every frame takes the mean number of writes.',
    ages && 'Stuck cells are caught by reading after each write; tags and counters never fail.',
    ages &&
      deadAtBirth * params.sets * params.ways > 1e-6 &&
      `A share of ${deadAtBirth.toPrecision(2)} of the cells is dead from the start, so the first failure can be at time 0.`,
    ages &&
      (redistributes(params)
        ? `A lost line's writes move to the rest of its set in proportion${pooled ? '; under Point-and-Discard, a set wears faster by its ways over its usable lines' : ''}.`
        : "A lost line's writes vanish, as in the published model, which is optimistic."),
    ages &&
      params.capacitySteps.length === 0 &&
      'The extra misses of a shrinking cache are left out; capacitySteps measures them.',
    any(({ swapShift }) => swapShift) && 'Swap-Shift counts fills as writes.',
    any(({ swapShift }) => swapShift?.rotationLimit) &&
      'Under rotationLimit, every set is given the mean total of writes, and keeps its own spread over the ways.',
    any(({ swapShift }) => swapShift && swapShift.interval < 1000) &&
      'A short Swap-Shift interval adds misses, and by emptying sets also lowers the variation within them.',
    any(({ swapShift, flush }) => swapShift?.randomized || (flush?.kind === 'polf' && flush.randomized)) &&
      'Randomized intervals are uniform from half to one and a half times their mean, and are drawn once for all trials.',
    any(({ flush }) => flush?.kind === 'holf') && "HoLF's margin is assumed; the source gives none.",
    any(({ obstruction }) => obstruction?.kind === 'soap') && "SOAP's two thresholds are assumed.",
    any(({ obstruction }) => obstruction) &&
      !workload.has.cores &&
      warning('the workload names no cores, so obstruction is judged for all of it as one core.'),
    params.l2 &&
      'The request queue is a single FIFO. L2s are not coherent or back-invalidated, and stalls do not lengthen a life.',
    params.l2 &&
      any(({ obstruction }) => obstruction) &&
      'Under L2s, the obstruction monitor counts their misses as reads and their victims as writes.',
    any(({ writeBypass }) => writeBypass?.kind === 'wcab') && "WCAB's thresholds are assumed; the source lists none.",
    any(({ writeBypass }) => writeBypass) &&
      !workload.has.pcs &&
      warning("the workload has no pcs, so liveness is predicted from a line's 4 KiB page."),
    any(({ virtualHybrid }) => virtualHybrid?.dirtyLimit) &&
      'A line is taken as frequently dirty when it was dirty in the last level and has been stored to again.',
    any(({ writeBypass, inclusion, sramWays }) => writeBypass?.kind === 'dead' || inclusion === 'lap' || sramWays) &&
      'The dead, lap and SRAM-way baselines are simple stand-ins for the published designs.',
    metrics.includes('energyNanojoules') &&
      "Energy is the cache's own, from params.energy, whose defaults are Wang's for any size of cache; memory is left out.",
  ];
}
