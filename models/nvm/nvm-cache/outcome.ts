/** What one life comes to: its metrics and its curves. */
import type { ExactCurve } from '../../../shared/model.js';
import { range } from '../../../shared/numerics/arrays.js';
import type { LifeMetric } from './metrics.js';
import type { AgedCache, Study, ReplayedScheme } from './study.js';

const WRITE_STEPS = 100;
/** From five minutes to 100,000 years, six steps to a decade. */
const YEARS = range(61).map((step) => Number(Math.exp(Math.LN10 * (step / 6 - 5)).toPrecision(3)));

export interface Outcome {
  /** Cut off at the horizon. */
  readonly values: Readonly<Record<LifeMetric, number>>;
  readonly outlived: boolean;
  readonly neverFailed: boolean;
}

export function outcomeOf({ params, point }: Study, replayed: ReplayedScheme, { life }: AgedCache): Outcome {
  const { yearsPerReplay, settings } = replayed;
  const horizon = params.horizonYears / yearsPerReplay;
  const end = Math.min(horizon, life.timeAtAvailability(params.availability));
  const wantsDelay = settings.hardErrors.steps > 1 && point.metrics.includes('readDelayCycles');
  return {
    values: {
      lifetimeYears: end * yearsPerReplay,
      lifetimeWrites: life.writesBy(end),
      firstFailureYears: Math.min(horizon, life.firstLoss) * yearsPerReplay,
      readDelayCycles: wantsDelay ? life.meanReadDelay(end) : 0,
    },
    outlived: end === horizon,
    neverFailed: life.firstLoss >= horizon,
  };
}

export type Curve = Omit<ExactCurve, 'values'>;

export function curvesOf({ params, capacitySteps }: Study): Curve[] {
  const usable = { label: 'share of lines that are usable', unit: 'share' };
  const idealWrites = (params.sets * params.ways * params.endurance) / params.flipProbability;
  const curves: Curve[] = [
    {
      ...usable,
      name: 'availabilityByWrites',
      axis: { label: 'array writes', unit: 'writes' },
      x: range(WRITE_STEPS + 1).map((step) => (idealWrites * step) / WRITE_STEPS),
    },
    { ...usable, name: 'availabilityByAge', axis: { label: 'age', unit: 'years' }, x: YEARS },
    {
      name: 'missRateByAvailability',
      label: 'share of lookups that miss',
      unit: 'share',
      axis: usable,
      x: capacitySteps.toReversed(),
    },
  ];
  return curves.filter(({ x }) => x.length > 0);
}

/** In the order of `curvesOf`. */
export function curveValues(
  [byWrites, byAge]: readonly Curve[],
  replayed: ReplayedScheme,
  { life, missRates }: AgedCache,
): number[][] {
  return [
    byWrites.x.map((writes) => life.availabilityAt(writes, (time) => life.writesBy(time))),
    byAge.x.map((years) => life.availabilityAt(years, (time) => time * replayed.yearsPerReplay)),
    missRates.toReversed(),
  ];
}
