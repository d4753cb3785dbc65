import { exact } from '../../../../shared/declare.js';
import type { ClosedForm, ExactCurve, SchemeEvaluation } from '../../../../shared/model.js';
import { sum } from '../../../../shared/numerics/arrays.js';
import { integrate } from '../../../../shared/numerics/quadrature.js';
import { LEAST_TAME_SHAPE, weibullHazard } from '../../../parts/hazard.js';
import type { Stage } from '../degradation/stages.js';
import type { Params } from '../schema.js';
import type { SparingDesign } from '../spares/design.js';
import { lostBanksOf } from './lost-banks.js';
import { CURVES, curveYears, hoursPerLife, livesIn } from './metrics.js';

/** A chance this near to 0 or 1 is reported without sampling. */
const RARE = 1e-3;
/** Failures this rare are often missing from a first block, which then takes the small spread of the rest for all. */
const RARE_IN_A_MEAN = 0.02;
/** Integrals end where age times survival is this small beside the first breakpoint. */
const TAIL = 1e-12;

export function exactLife(
  design: SparingDesign,
  params: Params,
  stages: readonly Stage[],
): Required<Omit<SchemeEvaluation, 'details'>> {
  const { groups, banks, unitsPerBank } = params;
  const { hazardAt, ageAt } = weibullHazard(params.weibullShape);
  const lostBanks = lostBanksOf(design, params, stages.length - 1);
  const laws = new Map<number, number[]>();
  const lawAt = (age: number): number[] => {
    const law = laws.get(age) ?? lostBanks(hazardAt(age));
    laws.set(age, law);
    return law;
  };
  const meanAt = (age: number, valueOf: (stage: Stage) => number): number =>
    sum(stages.map((stage, lost) => lawAt(age)[lost] * valueOf(stage)));
  const inService = (): number => 1;
  const speed = ({ slowdown }: Stage): number => 1 / slowdown;

  const breaks = [0];
  for (let hazard = 1 / (16 * groups * banks * unitsPerBank); ; hazard *= Math.SQRT2) {
    const age = ageAt(hazard);
    breaks.push(age);
    if (!(age * meanAt(age, inService) > TAIL * breaks[1])) break;
  }
  const mission = livesIn(params.years, params);
  const missionBreaks =
    mission < breaks[breaks.length - 1] ? [...breaks.filter((age) => age < mission), mission] : breaks;
  const hoursOf = (valueOf: (stage: Stage) => number, over: readonly number[]): ClosedForm =>
    exact(
      hoursPerLife(params) * integrate((age) => meanAt(age, valueOf), over),
      'the integral of the exact law of lost banks',
    );
  const [failed, lasted] = [lawAt(mission)[stages.length], meanAt(mission, inService)];
  const chance = (value: number): ClosedForm =>
    exact(Math.min(1, value), 'the exact law of lost banks', { preferred: Math.min(failed, lasted) < RARE });
  const isSkewed = params.weibullShape < LEAST_TAME_SHAPE;
  const x = curveYears(params);
  const readings = [inService, (stage: Stage) => stage.banks, (stage: Stage) => stage.capacity];
  // The law's chances add up to 1 only within rounding.
  const ceilings = readings.map((read) => Math.max(...stages.map(read)));
  return {
    metrics: {
      mttfHours: { ...hoursOf(inService, breaks), preferred: isSkewed },
      workHours: { ...hoursOf(speed, breaks), preferred: isSkewed },
      uptimeHours: { ...hoursOf(inService, missionBreaks), preferred: failed < RARE },
      missionWorkHours: { ...hoursOf(speed, missionBreaks), preferred: failed < RARE_IN_A_MEAN },
      failureProbability: chance(failed),
      reliability: chance(lasted),
    },
    curves: CURVES.slice(0, design.degradation === 'stop' ? 1 : undefined).map((curve, index): ExactCurve => ({
      ...curve,
      x,
      values: x.map((years) => Math.min(ceilings[index], meanAt(livesIn(years, params), readings[index]))),
    })),
  };
}
