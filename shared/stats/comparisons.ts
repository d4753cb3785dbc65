import type { Metric } from '../model.js';
import { normalQuantile } from '../numerics/normal.js';
import { square } from '../numerics/power.js';
import type { Comparison, Verdict } from '../result.js';
import { hasUnknownError } from './closed-form.js';
import { contrast, type Contender, type Contrast } from './contrast.js';
import { toEstimate } from './estimate.js';
import { holm } from './p-value.js';

/** Two exact values this close differ by rounding alone. */
const EXACT_TOLERANCE = 1e-12;
/** The chance that `trialsToDecide` trials decide a pair, if its difference is what it now seems. */
const POWER = 0.8;

/** How sure a comparison must be. */
export interface Significance {
  /** 1 - confidence. */
  alpha: number;
  /** Set when the run stops on its comparisons: the part of `alpha` that this look at them may spend. */
  lookShare?: number;
  /** Ratios within this of 1 are as good as equal. */
  margin?: number;
}

/** A scheme and what it is set against. The baselines of one family are one scheme, perhaps from several samples. */
export type Pair = readonly [scheme: Contender, baseline: Contender];

/**
 * One family of comparisons, on one metric. A single look gets Holm's correction. One of repeated looks gets
 * Bonferroni's, in its intervals too: those then hold all at once, and so can also show that a pair is within a margin.
 */
export function comparePairs(
  pairs: readonly Pair[],
  metric: Metric & { name: string },
  { alpha, lookShare, margin }: Significance,
): Comparison[] {
  const strictest = (alpha * (lookShare ?? 1)) / pairs.length;
  const level = lookShare === undefined ? alpha : strictest;
  const contrasts = pairs.map(([scheme, baseline]) => contrast(scheme, baseline, level));
  const objections = pairs.map(objectionTo);
  const raw = contrasts.map((found, index) => (objections[index] ? 1 : found.pValue));
  const pValues = lookShare === undefined ? holm(raw) : raw.map((p) => Math.min(1, (p * alpha) / strictest));
  return contrasts.map((found, index) => {
    const [scheme, baseline] = pairs[index];
    const largestGap = Math.max(Math.abs(found.difference.low), Math.abs(found.difference.high));
    const solved = ['exact', 'one-draw'].includes(found.test) && !(scheme.sample && baseline.sample);
    const equal = solved && largestGap <= EXACT_TOLERANCE * Math.abs(baseline.at(level).value);
    const unsure = isWithin(found, margin) ? 'equivalent' : 'undecided';
    const note = objections[index];
    const verdict = note ? 'undecided' : equal ? 'equal' : pValues[index] < alpha ? directionOf(found, metric) : unsure;
    const trialsToDecide = verdict === 'undecided' && !note ? forecast(pairs[index], found, strictest) : undefined;
    return {
      scheme: scheme.name,
      baseline: baseline.name,
      metric: metric.name,
      paired: found.test === 'paired',
      difference: toEstimate({ ...found.difference, note }, metric.unit),
      ratio: found.ratio ? toEstimate(found.ratio, 'ratio') : null,
      pValue: equal ? 1 : pValues[index],
      verdict,
      ...(trialsToDecide !== undefined && { trialsToDecide }),
    };
  });
}

/** Why no verdict may rest on a pair, whatever its test finds. */
export function objectionTo(pair: Pair): string | undefined {
  const contradicted = pair.find((side) => side.contradiction?.());
  if (contradicted) return `the estimate of ${contradicted.name} contradicts its closed form`;
  const vague = pair.find(({ sample, closedForm }) => !sample && closedForm && hasUnknownError(closedForm));
  if (vague) return `the value of ${vague.name} is an approximation of unknown error`;
  if (pair[0].seed !== pair[1].seed && pair.some((side) => side.drawn && !side.ownSeedOnly))
    return 'the two seeds drew different workloads, and no interval covers that';
  return undefined;
}

function isWithin({ ratio }: Contrast, margin: number | undefined): boolean {
  return margin !== undefined && ratio !== undefined && ratio.low >= 1 - margin && ratio.high <= 1 + margin;
}

function directionOf({ difference }: Contrast, { better }: Metric): Verdict {
  const direction = difference.low > 0 ? 'higher' : difference.high < 0 || difference.value < 0 ? 'lower' : 'higher';
  if (better === 'neither') return direction;
  return direction === better ? 'better' : 'worse';
}

/** Undefined when no difference was seen, or when more trials would not help. */
function forecast(pair: Pair, { difference }: Contrast, level: number): number | undefined {
  const sides = pair.map((side) => ({ trials: side.sample?.totalTrials ?? 0, ...side.at(level) }));
  const trials = Math.max(...sides.map((side) => side.trials));
  const statedError = sides.reduce((total, side) => total + (side.trials > 0 ? 0 : side.high - side.value), 0);
  const gap = Math.abs(difference.value) - statedError;
  if (trials === 0 || !(gap > 0) || sides.some((side) => side.censored)) return undefined;
  const innerArm = difference.value > 0 ? difference.value - difference.low : difference.high - difference.value;
  // A standard error falls with the root of the trials, and the bound on an unseen event with the trials themselves.
  const normal = (difference.variance * square(normalQuantile(POWER) - normalQuantile(level / 2))) / square(gap);
  const needed = trials * Math.max(normal, (innerArm - statedError) / gap, 1.2);
  return Number.isFinite(needed) ? Math.max(trials + 1, Math.ceil(Number(needed.toPrecision(2)))) : undefined;
}
