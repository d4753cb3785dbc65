/** The closed forms of the metrics that follow a word through time: which method gives each, and with what error. */
import { HOURS_PER_YEAR } from '../../../shared/campaign/quantities.js';
import { approximate, atLeast, atMost, exact } from '../../../shared/declare.js';
import type { ClosedForm, ExactCurve, SchemeEvaluation } from '../../../shared/model.js';
import { range, sum } from '../../../shared/numerics/arrays.js';
import { pow } from '../../../shared/numerics/power.js';
import { once } from '../../../shared/once.js';
import { bracketOf } from './bracket/bracket.js';
import { BRACKETED, bracketedForm, noValue } from './bracket/closed-forms.js';
import {
  discretisationsOf,
  failureOf,
  followsFailures,
  hasUncertainSplit,
  solve,
  type Solution,
  type Wanted,
} from './chain/solver.js';
import { chainValue, OF_INTERVAL, piledUpFailure } from './chain/values.js';
import type { ChainMetric } from './metrics.js';
import { EDGE_SHARE } from './population.js';
import type { Protection } from './protection.js';
import type { SampledScheme } from './sampling/word-mix.js';
import { intervalsPerSecond, missionSeconds } from './workload.js';

/** The events simulated for each failure that is found, past which a 5% interval would take more than a few seconds. */
const MOST_EFFORT = 2000;
/** What the quadrature over cells and the tables of hazards may add to the error of any approximation. */
const LEAST_RELATIVE_ERROR = 2e-3;
/** An error is this many times the distance to the coarser solution. */
const SAFETY = 2;
/** With a larger relative error than this, a solution has not converged. */
const SETTLED = 0.2;
/** Two rough solutions can meet by chance, so no failure is believed unless they also agree this well on an interval's. */
const SETTLED_INTERVAL = 0.04;
const UNSETTLED_MEAN =
  'under variation this wide the solution does not settle; estimator: plain samples restores and corrections';
/** The curve of failures covers this many decades of time, up to the end of the mission. */
const CURVE_DECADES = 10;

/** A bound further than this factor from an estimate says less than the estimate does, even with no error. */
const USEFUL_BOUND = 100;
const SPLIT_METRICS: readonly string[] = ['intervalDue', 'intervalSdc', 'due', 'sdc'];

export interface SttEvaluation extends SchemeEvaluation {
  /** True where the array's life is severalfold longer for having begun with every word freshly written. */
  readonly restsOnFreshStart?: boolean;
}

export function solveChains(sampled: SampledScheme, metrics: readonly ChainMetric[], isAuto: boolean): SttEvaluation {
  const { protection } = sampled;
  const { code, params } = protection;
  const wants: Wanted = {
    split: metrics.some((metric) => SPLIT_METRICS.includes(metric)) && 'estimated',
    life: metrics.includes('mttfHours') || metrics.includes('failureProbability'),
  };
  const discretisations = discretisationsOf(protection, wants);
  const isExact = discretisations.length === 1;
  const points = wants.life && isExact ? 4 * CURVE_DECADES : 0;
  const times = range(points + 1).map((point) => missionSeconds(params) * pow(10, (point - points) / 4));
  const canSettle = followsFailures(protection, discretisations);
  const asked = { ...wants, life: wants.life && canSettle };
  const [fine, coarse] = discretisations.map((discretisation) =>
    once(() => solve(protection, asked, discretisation, times)),
  );
  const bracket = once(() => bracketOf(protection, metrics.includes('mttfHours')));
  const distanceOf = (metric: ChainMetric): number =>
    Math.abs(chainValue(protection, fine(), metric) - chainValue(protection, coarse(), metric));
  const roughest = discretisations[discretisations.length - 1];
  /** How far a metric moves when the roughest solution is found again for a variant. */
  const shiftOf = (metric: ChainMetric, variant: Protection, solution: Solution): number =>
    Math.abs(chainValue(protection, (coarse ?? fine)(), metric) - chainValue(variant, solution, metric));
  const coarser = protection.coarser();
  const onWiderBins = once(() => coarser && solve(coarser, asked, roughest, times));
  const binningError = (metric: ChainMetric): number => {
    const solution = onWiderBins();
    return coarser && solution ? shiftOf(metric, coarser, solution) : 0;
  };
  const isSplitUncertain = wants.split && hasUncertainSplit(protection);
  const atExtremeShares = once(() =>
    (['least', 'most'] as const).map((split) => solve(protection, { split, life: false }, roughest, times)),
  );
  const shareError = (metric: ChainMetric): number =>
    isSplitUncertain && SPLIT_METRICS.includes(metric)
      ? Math.max(...atExtremeShares().map((solution) => shiftOf(metric, protection, solution)))
      : 0;
  const formOf = (metric: ChainMetric): ClosedForm => {
    const direct = metric === 'intervalFailure' && !isExact ? piledUpFailure(protection) : undefined;
    if (direct !== undefined) return exactBut(direct, 'a binomial tail of the mean cell error', binningError(metric));
    const reading = BRACKETED[metric];
    if (reading && !canSettle) return bracketedForm(protection, bracket(), reading);
    const value = chainValue(protection, fine(), metric);
    if (!Number.isFinite(value)) {
      return exact(null, metric === 'mttfHours' ? 'no read ever fails' : 'no read succeeds');
    }
    const ofArea = metric === 'mttfHours' ? fine().lifeError / 3600 : 0;
    const ofChains = isExact ? ofArea : SAFETY * distanceOf(metric) + LEAST_RELATIVE_ERROR * value + ofArea;
    const error = ofChains + binningError(metric) + shareError(metric);
    if (isExact) {
      if (code?.hasExactShares === false && SPLIT_METRICS.includes(metric))
        return withUncountedWords(value, error, code);
      return exactBut(value, 'Markov chain', error);
    }
    const mayAgreeByChance =
      reading && distanceOf('intervalFailure') > SETTLED_INTERVAL * chainValue(protection, fine(), 'intervalFailure');
    if (discretisations[0].resolution && (mayAgreeByChance || !(ofChains <= SETTLED * value))) {
      return reading ? bracketedForm(protection, bracket(), reading) : noValue(UNSETTLED_MEAN);
    }
    if (reading && isCutOff(protection, fine(), metric)) {
      const source = 'dies over ten standard deviations from the usual would add to it';
      return atLeast(Math.max(0, value - error), source);
    }
    const source = "Markov chains by each word's weakest cells, against a coarser solution";
    return shareError(metric) > value ? withUncountedWords(value, error, code) : approximate(value, source, { error });
  };
  const curve = (): ExactCurve => ({
    name: 'failureProbability',
    label: 'chance that the array has had a failed read',
    unit: 'probability',
    axis: { label: 'time', unit: 'years' },
    x: times.map((time) => time / 3600 / HOURS_PER_YEAR),
    values: fine().failedBy,
    errors: onWiderBins()?.failedBy.map((chance, at) => Math.abs(chance - fine().failedBy[at])),
  });
  const forms = metrics.map((metric) => {
    const preferred = isAuto && !isWorthSampling(sampled, fine, metric);
    return [metric, { ...formOf(metric), preferred }] as const;
  });
  return {
    metrics: Object.fromEntries(forms),
    curves: points > 0 ? [curve()] : [],
    restsOnFreshStart: asked.life && restsOnFreshStart(protection, fine()),
  };
}

function exactBut(value: number, source: string, error: number): ClosedForm {
  return exact(value, source, error > 0 ? { error } : undefined);
}

/** The error spans all that the code's uncounted codewords could do. Past the value itself, it only gives a bound. */
function withUncountedWords(value: number, error: number, code: Protection['code']): ClosedForm {
  const [guess, proviso] = code?.isAdded
    ? ['sampled shares', 'by sampled shares']
    : ['uniform syndromes', 'if syndromes are uniform'];
  if (error <= value) return approximate(value, `Markov chain, with ${guess} past the counted codewords`, { error });
  if (value > 0 && error > USEFUL_BOUND * value) {
    return approximate(value, `Markov chain, with ${guess}; at most ${(value + error).toPrecision(2)}`);
  }
  return atMost(value + error, `Markov chain; about ${value.toPrecision(2)} ${proviso}`);
}

function restsOnFreshStart({ classes }: Protection, { rewards, lifeSeconds }: Solution): boolean {
  const steadyRate = sum(classes.map((wordClass, at) => intervalsPerSecond(wordClass) * failureOf(rewards[at])));
  return classes.some(({ seconds }) => lifeSeconds < seconds) && lifeSeconds * steadyRate > 3;
}

function isCutOff(protection: Protection, solution: Solution, metric: ChainMetric): boolean {
  return metric === 'mttfHours'
    ? solution.edgeLife > EDGE_SHARE * solution.lifeSeconds
    : solution.edgeFailure > EDGE_SHARE * chainValue(protection, solution, 'intervalFailure');
}

/** `solved` is called only for a metric that could be sampled, since it may take seconds. */
function isWorthSampling(
  { protection, forFailures }: SampledScheme,
  solved: () => Solution,
  metric: ChainMetric,
): boolean {
  const words = metric in OF_INTERVAL ? forFailures() : undefined;
  if (!words) return false;
  const chance = chainValue(protection, solved(), metric);
  const failingShare = chance / words.weight;
  // The tally squares its values. And where nearly every drawn word fails, the few others are too few for an interval.
  return chance > 1e-100 && failingShare < 0.99 && words.meanEvents / failingShare <= MOST_EFFORT;
}
