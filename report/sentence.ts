/** A comparison in one plain sentence. */
import type { Metric } from '../shared/model.js';
import { pow } from '../shared/numerics/power.js';
import type { Comparison, Estimate } from '../shared/result.js';
import { quantity } from './names.js';
import { formatCount, formatEnds, formatLevel, formatNumber } from './text.js';

/** Outside these ratios a factor reads better than a percentage. */
const [LEAST_PERCENT_RATIO, MOST_PERCENT_RATIO] = [0.1, 2];
const CLOSED_FORMS: Record<string, string | undefined> = {
  exact: 'by exact values',
  'one-draw': 'for one drawn workload',
  approximate: 'by approximate closed forms',
  bound: 'by closed-form bounds',
};

/** What each test is, for a reader who must choose how far to trust it. */
export const TESTS: Record<string, string | undefined> = {
  paired: 'both schemes saw the same trials, and are compared trial by trial',
  unpaired: 'the two samples are independent',
  dependent:
    'the two share random numbers but cannot be compared trial by trial, so the interval is widened to hold for any correlation',
  'one-sample': 'a sample is set against a closed form',
  exact: 'two exact values are compared directly',
  'one-draw': 'two values that are exact for one drawn workload are compared directly; other draws may differ',
  approximate: 'closed forms are compared within the errors that they state',
  bound: 'a closed form is only a bound',
};

export function sentenceOf(comparison: Comparison, metric: Metric, confidence: number): string {
  const { scheme, baseline, verdict, difference, ratio } = comparison;
  const { label } = metric;
  const level = formatLevel(confidence);
  if (verdict === 'equal') return `${scheme} is exactly equal to ${baseline} in ${label}.`;
  if (verdict !== 'undecided' && verdict !== 'equivalent') return `${scheme} ${decided(comparison, metric, level)}.`;

  if (difference.note) return `${scheme} cannot be compared with ${baseline} in ${label}, since ${difference.note}.`;
  if (verdict === 'undecided' && difference.value === null && difference.method === 'exact')
    return `${scheme} cannot be compared with ${baseline} in ${label}, since one of them has no finite value.`;
  const range =
    ratio && ratio.low !== null && ratio.high !== null
      ? changeRange(ratio.low, ratio.high)
      : formatEnds(difference) && difference.low !== null && difference.high !== null
        ? `${formatEnds(difference)} for the difference`
        : '';
  const evidence = CLOSED_FORMS[difference.method] ?? (range && `${level} interval ${range}`);
  const tail = evidence && `, ${evidence}`;
  if (verdict === 'equivalent') return `${scheme} is within the margin of ${baseline} in ${label}${tail}.`;
  return `${scheme} cannot be told from ${baseline} in ${label}${tail}${outlook(comparison)}.`;
}

/** One way to put the size of a difference. */
interface Wording {
  estimate: Estimate;
  /** From a value of the estimate to the number that is said. */
  size(value: number): number;
  unit: string;
  say(size: string): string;
}

function decided(comparison: Comparison, metric: Metric, level: string): string {
  const { verdict, difference } = comparison;
  const rises =
    verdict === 'higher' || (verdict !== 'lower' && (verdict === 'better') === (metric.better === 'higher'));
  const { estimate, size, unit, say } = wordingOf(comparison, metric, rises);
  const ends = rises ? [estimate.low, estimate.high] : [estimate.high, estimate.low];
  const [value, near, far] = [estimate.value, ...ends].map((number) => size(number ?? NaN));
  const closedForm = CLOSED_FORMS[difference.method];
  if (isOpen(estimate) || !Number.isFinite(far))
    return `${say(`at least ${quantity(roundedDown(near), unit)}`)}, ${closedForm ?? `with ${level} confidence`}`;
  const digits = digitsApart(value, closedForm ? 0 : far - near);
  const interval = `${level} interval ${quantity(`${plain(near, digits)} to ${plain(far, digits)}`, unit)}`;
  return `${say(quantity(plain(value, digits), unit))}, ${closedForm ?? interval}`;
}

function wordingOf({ baseline, difference, ratio }: Comparison, { label, unit }: Metric, rises: boolean): Wording {
  // Only a count's label is sure to be a plural.
  const [verb, than, multiple] =
    unit === 'events'
      ? ['has', `${rises ? 'more' : 'fewer'} ${label} than ${baseline}`, `as many ${label} as ${baseline}`]
      : ['is', `${rises ? 'higher' : 'lower'} than ${baseline} in ${label}`, `as high as ${baseline} in ${label}`];
  const typical = ratio && (isOpen(ratio) ? ratio[rises ? 'low' : 'high'] : ratio.value);
  if (!ratio || typical === null || typical < 0 || typical > 1 !== rises || (ratio.low ?? 0) < 0) {
    const say = (size: string): string => `${verb} ${than}, by ${size}`;
    return { estimate: difference, size: (x) => (rises ? x : -x), unit, say };
  }
  if (typical >= MOST_PERCENT_RATIO)
    return { estimate: ratio, size: (x) => x, unit: 'times', say: (size) => `${verb} ${size} ${multiple}` };
  const say = (size: string): string => `${verb} ${size} ${than}`;
  return typical > 0 && typical < LEAST_PERCENT_RATIO
    ? { estimate: ratio, size: (x) => 1 / x, unit: 'times', say }
    : { estimate: ratio, size: (x) => 100 * Math.abs(x - 1), unit: 'percent', say };
}

function isOpen({ bound, value, low, high }: Estimate): boolean {
  return bound !== undefined || [value, low, high].includes(null);
}

function outlook({ trialsToDecide, difference }: Comparison): string {
  if (trialsToDecide !== undefined)
    return `; about ${formatCount(trialsToDecide)} trials would decide it, if the difference is what it seems`;
  if (difference.method in CLOSED_FORMS) return '';
  if (difference.value === 0) return '; no difference was seen, so the trials it would take are unknown';
  return '; a value is undefined, approximate or only a bound, so more trials may not help';
}

function changeRange(low: number, high: number): string {
  if (high >= MOST_PERCENT_RATIO) return `${plain(low, 2)} to ${plain(high, 2)} times`;
  const signed = (ratio: number): string => `${ratio > 1 ? '+' : ''}${plain(100 * (ratio - 1), 2)}`;
  return `${signed(low)} to ${signed(high)}%`;
}

/** Enough to tell an interval's ends apart, and no more. */
function digitsApart(value: number, width: number): number {
  return width > 0
    ? Math.min(6, Math.max(2, Math.floor(Math.log10(value)) - Math.floor(Math.log10(width / 2)) + 1))
    : 3;
}

/** "At least" must stay true after rounding. */
function roundedDown(value: number): string {
  if (!(value > 0)) return '0';
  const step = pow(10, Math.floor(Math.log10(value)) - 2);
  return plain(Math.floor(value / step + 1e-9) * step, 3);
}

function plain(value: number, digits: number): string {
  const rounded = Number(value.toPrecision(digits));
  return rounded >= 1000 && rounded < 1e7 && Number.isInteger(rounded)
    ? formatCount(rounded)
    : formatNumber(rounded, digits);
}
