/** The metrics that follow from a solution. */
import { sum } from '../../../../shared/numerics/arrays.js';
import { binomialAtLeast } from '../../../../shared/numerics/discrete.js';
import type { ChainMetric } from '../metrics.js';
import type { Protection } from '../protection.js';
import { intervalShares } from '../workload.js';
import { failureOf, type Solution } from './solver.js';
import { Reward } from './transition.js';

export const OF_INTERVAL = {
  intervalFailure: failureOf,
  intervalDue: (rewards: Float64Array) => rewards[Reward.due],
  intervalSdc: (rewards: Float64Array) => rewards[Reward.sdc],
};

export function chainValue(protection: Protection, solution: Solution, metric: ChainMetric): number {
  const { scheme, traffic, params } = protection;
  const shares = intervalShares(protection.classes);
  const mean = (of: (rewards: Float64Array) => number): number =>
    sum(solution.rewards.map((rewards, at) => shares[at] * of(rewards)));
  const perRead = (reward: number): number =>
    (scheme.checksPerRead * mean((rewards) => rewards[reward])) / mean((rewards) => rewards[Reward.demands]);
  const pulses = (): number =>
    traffic.writesPerRead * (1 + solution.writeRetryPulses) + perRead(Reward.restores) + perRead(Reward.retryPulses);
  switch (metric) {
    case 'intervalFailure':
    case 'intervalDue':
    case 'intervalSdc':
      return Math.min(1, mean(OF_INTERVAL[metric]));
    case 'failureProbability':
      return Math.min(1, solution.failedBy[solution.failedBy.length - 1]);
    case 'mttfHours':
      return solution.lifeSeconds / 3600;
    case 'due':
    case 'sdc':
      return solution[metric];
    case 'restoresPerRead':
      return perRead(Reward.restores);
    case 'correctedPerRead':
      return perRead(Reward.corrected);
    case 'writePulsesPerRead':
      return pulses();
    case 'energyPerReadPicojoules': {
      const { readPicojoules = NaN, writePicojoules = NaN, correctionPicojoules = NaN } = params.energy ?? {};
      const reads = scheme.checksPerRead * (1 + scheme.hiddenReads) + perRead(Reward.scrubs);
      return readPicojoules * reads + writePicojoules * pulses() + correctionPicojoules * perRead(Reward.corrected);
    }
  }
}

/** With no restores and no misreads, errors only pile up, so an interval fails just when its last read does. */
export function piledUpFailure(protection: Protection): number | undefined {
  const { scheme, senseError, params, classes, corrects, length } = protection;
  if (scheme.restore.kind !== 'none' || senseError > 0 || params.variation.dieSigma > 0) return undefined;
  const shares = intervalShares(protection.classes);
  const failures = classes.map(({ schedule }, index) => {
    const wrong = protection.meanOverCells(({ disturb, idle, pulseFailure }) => {
      const disturbed = -params.onesFraction * Math.expm1(-disturb * (schedule.disturbs.whole - 1));
      const unwritten = protection.miswriteChance(pulseFailure);
      return -Math.expm1(Math.log1p(-disturbed) + Math.log1p(-unwritten) - idle * schedule.seconds.whole);
    });
    return shares[index] * binomialAtLeast(corrects + 1, length, wrong);
  });
  return sum(failures);
}
