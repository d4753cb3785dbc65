import { HOURS_PER_YEAR } from '../../../shared/campaign/quantities.js';
import { approximate, atLeast, exact } from '../../../shared/declare.js';
import type { ClosedForm, ExactCurve, SchemeEvaluation } from '../../../shared/model.js';
import { range, sum } from '../../../shared/numerics/arrays.js';
import { binomialAtLeast } from '../../../shared/numerics/discrete.js';
import { pow } from '../../../shared/numerics/power.js';
import { once } from '../../../shared/once.js';
import { bracketOf } from './bracket/bracket.js';
import { BRACKETED, bracketedForm, noValue } from './bracket/closed-forms.js';
import { Reward } from './chain/transition.js';
import { failureOf, followsFailures, discretisationsOf, solve, type Solution } from './chain/solver.js';
import { CHAIN_METRICS, type CellMetric, type ChainMetric } from './metrics.js';
import { EDGE_SHARE, meanOver, type CellRates } from './population.js';
import type { Protection } from './protection.js';
import type { SampledScheme } from './sampling/word-mix.js';
import { intervalShares, intervalsPerSecond, missionSeconds } from './workload.js';

/** The events simulated for each failure that is found, past which a 5% interval would take more than a few seconds. */
const MOST_EFFORT = 2000;
/** What the quadrature over cells and the tables of hazards may add to the error of any approximation. */
const LEAST_RELATIVE_ERROR = 2e-3;
/** An error is this many times the distance to the coarser solution, and is believed only up to the share SETTLED. */
const SAFETY = 2;
const SETTLED = 0.2;
/** Two rough solutions can meet by chance, so no failure is believed unless they also agree this well on an interval's. */
const SETTLED_INTERVAL = 0.04;
const UNSETTLED_MEAN =
  'under variation this wide the solution does not settle; estimator: plain samples restores and corrections';
/** The curve of failures covers this many decades of time, up to the end of the mission. */
const CURVE_DECADES = 10;

const OF_INTERVAL = {
  intervalFailure: failureOf,
  intervalDue: (rewards: Float64Array) => rewards[Reward.due],
  intervalSdc: (rewards: Float64Array) => rewards[Reward.sdc],
};

export interface SttEvaluation extends SchemeEvaluation {
  /** True where the array's life is severalfold longer for having begun with every word freshly written. */
  readonly restsOnFreshStart?: boolean;
}

export function evaluateScheme(
  sampled: SampledScheme,
  metrics: readonly string[],
  estimator: string,
): SttEvaluation {
  const { protection } = sampled;
  const { readCurrent, code } = protection;
  const hasChain = protection.scheme.restore.kind !== 'added';
  const chained = metrics.filter((metric): metric is ChainMetric => hasChain && metric in CHAIN_METRICS);
  const ofCells = metrics.filter((metric): metric is CellMetric => !(metric in CHAIN_METRICS));
  const solved = chained.length > 0 ? solveChains(sampled, chained, estimator === 'auto') : undefined;
  const cellForms = ofCells.map((metric) => [metric, exact(cellValue(protection, metric))] as const);
  return {
    metrics: { ...Object.fromEntries(cellForms), ...solved?.metrics },
    curves: solved?.curves,
    restsOnFreshStart: solved?.restsOnFreshStart,
    details: { readCurrent, code: code?.name ?? 'none' },
  };
}

/** Whether any metric is left with only a bound, or with no value for want of accuracy. */
export function isUnsettled({ metrics }: SchemeEvaluation): boolean {
  return Object.values(metrics).some(
    (form) => form && form.kind !== 'exact' && (form.value === null || form.kind !== 'approximate'),
  );
}

function cellValue(protection: Protection, metric: CellMetric): number {
  const { device, ratesOf, params, corrects, length } = protection;
  const mean = (valueOf: (rates: CellRates) => number): number => meanOver(device.types(), ratesOf, valueOf);
  const values: Record<CellMetric, () => number> = {
    disturbPerRead: () => mean(({ disturb }) => -Math.expm1(-disturb)),
    senseError: () => protection.senseError,
    writeError: () => mean(({ pulseFailure }) => protection.stuckChance(pulseFailure)),
    retentionError: () => mean(({ idle }) => -Math.expm1(-idle * missionSeconds(params))),
    bitError: () => protection.bitError(),
    lastReadFailure: () => binomialAtLeast(corrects + 1, length, protection.bitError()),
    bestReadCurrent: () => protection.bestCurrent(),
    correctableBits: () => corrects,
    checkBits: () => length - protection.dataBits,
  };
  return values[metric]();
}

function solveChains(
  sampled: SampledScheme,
  metrics: readonly ChainMetric[],
  isAuto: boolean,
): SttEvaluation {
  const { protection } = sampled;
  const { code, params } = protection;
  const splitMetrics: readonly string[] = ['intervalDue', 'intervalSdc', 'due', 'sdc'];
  const wants = {
    split: metrics.some((metric) => splitMetrics.includes(metric)),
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
  const rebinned = protection.coarser();
  const onWideBins = once(() => rebinned && solve(rebinned, asked, discretisations[discretisations.length - 1], times));
  const binningError = (metric: ChainMetric): number => {
    const wide = onWideBins();
    if (!rebinned || !wide) return 0;
    return Math.abs(chainValue(protection, (coarse ?? fine)(), metric) - chainValue(rebinned, wide, metric));
  };
  const formOf = (metric: ChainMetric): ClosedForm => {
    const direct = metric === 'intervalFailure' && !isExact ? piledUpFailure(protection) : undefined;
    if (direct !== undefined)
      return exact(direct, 'a binomial tail of the mean cell error', rebinned && { error: binningError(metric) });
    const reading = BRACKETED[metric];
    if (reading && !canSettle) return bracketedForm(protection, bracket(), reading);
    const value = chainValue(protection, fine(), metric);
    if (!Number.isFinite(value)) {
      return exact(null, metric === 'mttfHours' ? 'no read ever fails' : 'no read succeeds');
    }
    const ofMethod = (metric === 'mttfHours' ? fine().lifeError / 3600 : 0) + binningError(metric);
    if (isExact) {
      if (code?.hasExactShares === false && splitMetrics.includes(metric)) {
        return approximate(value, 'Markov chain, with syndromes taken as uniform');
      }
      return exact(value, 'Markov chain', ofMethod > 0 ? { error: ofMethod } : undefined);
    }
    const error = SAFETY * distanceOf(metric) + LEAST_RELATIVE_ERROR * value;
    const mayAgreeByChance =
      reading && distanceOf('intervalFailure') > SETTLED_INTERVAL * chainValue(protection, fine(), 'intervalFailure');
    if (
      discretisations[0].resolution &&
      (mayAgreeByChance || !(error + ofMethod - binningError(metric) <= SETTLED * value))
    ) {
      return reading ? bracketedForm(protection, bracket(), reading) : noValue(UNSETTLED_MEAN);
    }
    if (reading && isCutOff(protection, fine(), metric)) {
      const source = 'dies over ten standard deviations from the usual would add to it';
      return atLeast(Math.max(0, value - error - ofMethod), source);
    }
    const source = "Markov chains by each word's weakest cells, against a coarser solution";
    return approximate(value, source, { error: error + ofMethod });
  };
  const curve = (): ExactCurve => ({
    name: 'failureProbability',
    label: 'chance that the array has had a failed read',
    unit: 'probability',
    axis: { label: 'time', unit: 'years' },
    x: times.map((time) => time / 3600 / HOURS_PER_YEAR),
    values: fine().failedBy,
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

function restsOnFreshStart({ classes }: Protection, { rewards, lifeSeconds }: Solution): boolean {
  const steadyRate = sum(classes.map((wordClass, at) => intervalsPerSecond(wordClass) * failureOf(rewards[at])));
  return classes.some(({ seconds }) => lifeSeconds < seconds) && lifeSeconds * steadyRate > 3;
}

function isCutOff(protection: Protection, solution: Solution, metric: ChainMetric): boolean {
  return metric === 'mttfHours'
    ? solution.edgeLife > EDGE_SHARE * solution.lifeSeconds
    : solution.edgeFailure > EDGE_SHARE * chainValue(protection, solution, 'intervalFailure');
}

function chainValue(protection: Protection, solution: Solution, metric: ChainMetric): number {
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
function piledUpFailure(protection: Protection): number | undefined {
  const { scheme, senseError, params, classes, device, ratesOf, corrects, length } = protection;
  if (scheme.restore.kind !== 'none' || senseError > 0 || params.variation.dieSigma > 0) return undefined;
  const shares = intervalShares(protection.classes);
  const failures = classes.map(({ schedule }, index) => {
    const wrong = meanOver(device.types(), ratesOf, ({ disturb, idle, pulseFailure }) => {
      const disturbed = -params.onesFraction * Math.expm1(-disturb * (schedule.disturbs.whole - 1));
      const unwritten = params.toggleFraction * protection.stuckChance(pulseFailure);
      return -Math.expm1(Math.log1p(-disturbed) + Math.log1p(-unwritten) - idle * schedule.seconds.whole);
    });
    return shares[index] * binomialAtLeast(corrects + 1, length, wrong);
  });
  return sum(failures);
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
