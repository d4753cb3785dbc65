/** Intervals for a choice's criteria, and what it would take to move one off a threshold. */
import { square } from '../../shared/numerics/power.js';
import { contrast } from '../../shared/stats/contrast.js';
import type { Measure } from '../../shared/stats/measure.js';
import type { Reading } from '../probe.js';
import type { Formula } from './criteria.js';

export interface Evidence {
  readonly value: number;
  readonly low: number;
  readonly high: number;
  /** The first metric behind it that is sampled; absent when more trials cannot narrow it. */
  readonly sampled?: string;
  /** True when it only bounds an event that was not seen. Such a bound shrinks with the trials, not their root. */
  readonly unseen: boolean;
}

/** A call for more trials. */
export interface Need {
  /** By which they must grow; Infinity when nothing suggests that any number will do. */
  readonly factor: number;
  readonly metric: string;
  readonly unseen: boolean;
}

type Term = { metric: string; weight: number; found: Measure; isSampled: boolean; isTrusted: boolean };

/** Each metric's interval misses with probability `alpha`. */
export function evidenceOf({ constant, terms }: Formula, { measurement, scheme }: Reading, alpha: number): Evidence {
  return combine(
    constant,
    terms.flatMap(([metric, weight]) => {
      const contender = measurement.contender(scheme, metric);
      if (!contender) return [];
      const isTrusted = !contender.contradiction?.();
      return { metric, weight, found: contender.at(alpha), isSampled: Boolean(contender.sample), isTrusted };
    }),
  );
}

/** The first scheme's value less the second's, trial by trial. Undefined unless they ran together on the same terms. */
export function pairedEvidence(
  [first, second]: readonly (readonly [Formula, Reading])[],
  alpha: number,
): Evidence | undefined {
  const [[formula, { measurement, scheme }], [rivalFormula, rival]] = [first, second];
  if (measurement !== rival.measurement || formula.terms.join() !== rivalFormula.terms.join()) return undefined;
  return combine(
    formula.constant - rivalFormula.constant,
    formula.terms.flatMap(([metric, weight]) => {
      const [a, b] = [scheme, rival.scheme].map((index) => measurement.contender(index, metric));
      if (!a || !b) return [];
      const events = [a, b].every((side) => side.at(alpha).events === 0) ? 0 : undefined;
      const found = { ...contrast(a, b, alpha).difference, events };
      const isTrusted = !a.contradiction?.() && !b.contradiction?.();
      return { metric, weight, found, isSampled: Boolean(a.sample ?? b.sample), isTrusted };
    }),
  );
}

function combine(constant: number, terms: readonly Term[]): Evidence {
  let [value, low, high] = [constant, constant, constant];
  for (const { weight, found, isTrusted } of terms) {
    const ends = isTrusted && !Number.isNaN(found.low + 0 * Math.sign(found.high)) ? [found.low, found.high] : OPEN;
    value += weight * found.value;
    low += weight * ends[weight > 0 ? 0 : 1];
    high += weight * ends[weight > 0 ? 1 : 0];
  }
  const sampled = terms.filter(({ isSampled, found }) => isSampled && found.low !== found.high);
  const unseen = sampled.length > 0 && sampled.every(({ found }) => found.events === 0);
  return { value, low, high, sampled: sampled.at(0)?.metric, unseen };
}

const OPEN = [-Infinity, Infinity];

/** All intervals of a search hold at once, so a later one may be cut down by an earlier. Verdicts then stay. */
export function narrowed(earlier: Evidence | undefined, latest: Evidence): Evidence {
  const [low, high] = [
    Math.max(earlier?.low ?? -Infinity, latest.low),
    Math.min(earlier?.high ?? Infinity, latest.high),
  ];
  return low <= high ? { ...latest, low, high } : latest;
}

/** Of two values that are known apart. */
export function differenceOf(first: Evidence, second: Evidence): Evidence {
  const sampled = [first, second].filter((side) => side.sampled);
  return {
    value: first.value - second.value,
    low: first.low - second.high,
    high: first.high - second.low,
    sampled: first.sampled ?? second.sampled,
    unseen: sampled.length > 0 && sampled.every(({ unseen }) => unseen),
  };
}

export function isWithin({ low, high }: Evidence, threshold: number, tolerance: number): boolean {
  return low >= threshold - tolerance && high <= threshold + tolerance;
}

/** What would take the interval off `threshold`, or inside the tolerance around it. */
export function needOf(evidence: Evidence, threshold: number, tolerance: number): Need | undefined {
  const { value, low, high, sampled, unseen } = evidence;
  if (sampled === undefined) return undefined;
  const arm = value < threshold ? high - value : value > threshold ? value - low : Math.max(high - value, value - low);
  const ratio = arm / Math.max(Math.abs(value - threshold), tolerance / 2);
  return { factor: Number.isNaN(ratio) ? Infinity : unseen ? ratio : square(ratio), metric: sampled, unseen };
}
