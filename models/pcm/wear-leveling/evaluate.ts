import { approximate, exact } from '../../../shared/declare.js';
import type { ClosedForm, Evaluation, SchemeEvaluation } from '../../../shared/model.js';
import { integrate } from '../../../shared/numerics/quadrature.js';
import { bisect } from '../../../shared/numerics/roots.js';
import type { LifeLaw } from './fast/visit-model.js';
import { monthsPerWrite, yearsPerWrite } from './metrics.js';
import type { Leveling } from './schemes/leveling.js';
import type { Setup } from './point.js';
import { anyTraffic, type Workload } from './workloads/traffic.js';

/** The chances of failure at which the integral of survival is split. */
const LEVELS = [1e-12, 1e-6, 1e-3, 0.1, 0.5, 0.9, 0.999, 1 - 1e-12];

export async function evaluate(setup: Setup): Promise<Evaluation> {
  const workload = await setup.workload();
  const schemes = setup.schemes.map((leveling): SchemeEvaluation => ({
    metrics: {
      stateBits: exact(leveling.stateBits),
      ...leveling.closedForms,
      ...lifeForms(setup, leveling, workload),
    },
    details: leveling.details?.(),
  }));
  const ofEngines = (await setup.engines()).flatMap(({ assumptions }) => assumptions);
  return { schemes, assumptions: [...new Set([...workload.assumptions, ...ofEngines])] };
}

function lifeForms(setup: Setup, leveling: Leveling, workload: Workload): Record<string, ClosedForm> {
  const { params } = setup;
  // A closed form knows no horizon.
  const law = params.maxWrites === undefined && leveling.lifeLaw?.(setup.limitLaw(), anyTraffic(workload));
  if (!law) return {};
  const writes = meanLife(law);
  const form = (factor: number): ClosedForm => approximate(writes * factor, law.source);
  return {
    lifetimeMonths: form(monthsPerWrite(params)),
    monthsWithRemapping: form((1 + law.overhead) * monthsPerWrite(params)),
    ...(!law.behindCache && {
      lifetimeWrites: form(1),
      normalizedEndurance: form(1 / (params.lines * params.endurance)),
      lifetimeYears: form(yearsPerWrite(params, workload.writesPerSecond)),
    }),
  };
}

function meanLife({ failedBy, longest }: LifeLaw): number {
  const breaks = LEVELS.map((level) => bisect((writes) => failedBy(writes) >= level, 0, longest));
  return integrate((writes) => 1 - failedBy(writes), [...new Set([0, ...breaks])], 1e-6);
}
