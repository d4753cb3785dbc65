/** The difference of two schemes that saw the same trials. */
import { sum } from '../numerics/arrays.js';
import { pow, square } from '../numerics/power.js';
import { criticalValue, twoSidedP, type Ends } from './intervals.js';
import type { Difference, Measure } from './measure.js';
import { pValueOf } from './p-value.js';
import type { Moments, Sample } from './sample.js';
import { firstEventSize, isCertain, typicalEvent, unseenAllowance } from './unseen.js';

/** Up to this multiple of the events that were seen, the allowance for few differing trials covers an unseen one. */
const DWARFING = 2;

type Linear = NonNullable<Measure['linear']>;

/** One scheme's events in one stratum. */
interface Events {
  /** What a typical event adds to a trial's value; 0 when none was seen. */
  seen: number;
  /** What an event that was not seen yet could add to it, and take from it. */
  gain: number;
  loss: number;
}

export function pairedDifference(first: Measure, second: Measure, sample: Sample, alpha: number): Difference {
  const [a, b] = [first.linear, second.linear];
  if (!a || !b) throw new Error('only measures that are linear in the tally can be paired');
  const moments = {
    ...sample.combine(a.group, [...a.terms, ...b.terms.map(([column, factor]) => [column, -factor] as const)]),
    value: first.value - second.value,
  };
  const { value, variance, degrees } = moments;
  const product = Math.sqrt(first.variance * second.variance);
  const covariance = (first.variance + second.variance - variance) / 2;
  const correlation = product > 0 ? Math.max(-1, Math.min(1, covariance / product)) : 0;
  const halfWidth = criticalValue(alpha, degrees) * Math.sqrt(variance);

  // Measurements that agreed in every trial may yet differ in a rare one, which makes that difference an event.
  if (first.events === undefined && (variance > 0 || value !== 0)) {
    const pValue = variance > 0 ? twoSidedP(value / Math.sqrt(variance), degrees) : signTest(sample.totalTrials);
    return { low: value - halfWidth, high: value + halfWidth, variance, correlation, pValue };
  }
  const { low, high, pValue } = eventDifference(moments, eventsOf(a, sample), eventsOf(b, sample), sample, alpha);
  return {
    low,
    high,
    variance,
    correlation,
    pValue: Math.max(pValue, signTest((first.events ?? 0) + (second.events ?? 0))),
    allowance: { low: Math.max(0, value - halfWidth - low), high: Math.max(0, high - value - halfWidth) },
  };
}

/** The p-value if this many trials differed, all in one direction. No test of so few can give less. */
function signTest(trials: number): number {
  return Math.min(1, 2 * pow(0.5, trials));
}

/** The normal interval, widened for few differing trials and for strata in which none has differed yet. */
function eventDifference(
  { value, variance, degrees, parts }: Moments,
  first: readonly Events[],
  second: readonly Events[],
  sample: Sample,
  alpha: number,
): Ends & { pValue: number } {
  const stderr = Math.sqrt(variance);
  const sizes = parts.map(({ variance: spread, stratum, trials }, index) =>
    spread > 0 ? (Math.max(first[index].seen, second[index].seen) * stratum.weight) / trials : 0,
  );
  const oneEvent = Math.min(stderr, Math.max(...sizes));
  // 1 when all differing trials point the same way, 0 when they balance.
  const skew = variance > 0 ? Math.min(1, (Math.abs(value) * oneEvent) / variance) : 0;
  const unseen = (level: number, rising: readonly Events[], falling: readonly Events[]): number =>
    unseenAllowance(parts, level, ({ index, variance: spread }) => {
      const step = Math.max(rising[index].gain, falling[index].loss);
      // A scheme's first event may dwarf the other's events. Its own interval allows for that, so the verdict must too.
      const dwarfs = sample.hasCurrentStatistics && step > DWARFING * Math.max(first[index].seen, second[index].seen);
      return spread === 0 || dwarfs ? step : 0;
    });

  const endsAt = (level: number): Ends => {
    const critical = criticalValue(level, degrees);
    // Towards 0, a continuity correction of one event. Away from it, the long tail of a small count, as Wilson has it.
    const corrected = critical * stderr + oneEvent;
    // An end that passes 0 stands on events of the other scheme, which may have gone unseen.
    const past = Math.hypot(critical * stderr, Math.log(2 / level) * oneEvent);
    const inwards = Math.max(corrected, Math.min(past, 2 * corrected - Math.abs(value)));
    const shift = (critical * oneEvent) / 2;
    const outwards = Math.max(inwards, critical * (Math.hypot(stderr, shift) + skew * shift) + oneEvent / 2);
    return {
      low: value - Math.hypot(value > 0 ? inwards : outwards, unseen(level, second, first)),
      high: value + Math.hypot(value < 0 ? inwards : outwards, unseen(level, first, second)),
    };
  };
  const restsOnUnseen = variance === 0 || (value > 0 ? unseen(alpha, second, first) : unseen(alpha, first, second)) > 0;
  const gap = Math.max(0, Math.abs(value) - oneEvent);
  const pValue = restsOnUnseen ? pValueOf(endsAt, alpha) : twoSidedP(gap / stderr, degrees);
  // McNemar's variance, taken under "no difference". It matters when most of a few trials differ.
  const nullVariance = variance + square(value) / sum(parts.map((part) => part.trials));
  const score = value === 0 ? 1 : twoSidedP(gap / Math.sqrt(nullVariance), Infinity);
  return { ...endsAt(alpha), pValue: Math.max(pValue, score) };
}

function eventsOf({ group, terms: [[column, factor]] }: Linear, sample: Sample): Events[] {
  const scheme = Math.floor(column / group.observables.length);
  const firstSize = firstEventSize(sample, group, scheme);
  return sample.combine(group, [[column, 1]]).parts.map((part) => {
    const seen = Math.abs(factor) * typicalEvent(part);
    if (part.trials > 0 && isCertain(part, scheme, group.observables[0])) return { seen, gain: 0, loss: 0 };
    const more = seen || Math.abs(factor) * firstSize(part);
    return factor > 0 ? { seen, gain: more, loss: seen } : { seen, gain: seen, loss: more };
  });
}
