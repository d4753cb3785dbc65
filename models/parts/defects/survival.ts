/**
 * Yield from the survival given k faults: Y = sum over k of P(N = k) survival[k]. A solver works out the survival, which
 * does not depend on the count law, and this layer does the rest.
 */
import { bisectWhole } from '../../../shared/numerics/roots.js';
import type { CountLaw } from './count-law.js';

/** The true yield lies in [value, value + tail]. */
export interface YieldBracket {
  readonly value: number;
  /** The chance of more faults than the survival was given for. */
  readonly tail: number;
}

/** The least count k with P(N > k) <= epsilon, or `most` if that is smaller. */
export function countCutoff(law: CountLaw, epsilon: number, most = Number.MAX_SAFE_INTEGER): number {
  const isEnough = (count: number): boolean => law.above(count) <= epsilon;
  let high = 0;
  while (high < most && !isEnough(high)) high = Math.min(most, 2 * high + 1);
  return bisectWhole(isEnough, -1, high);
}

/** `survival[k]` is the chance that a chip with exactly k faults works, from k = 0. */
export function yieldOf(law: CountLaw, survival: ArrayLike<number>): YieldBracket {
  let value = 0;
  for (let count = 0; count < survival.length; count++) {
    if (survival[count] > 0) value += law.mass(count) * survival[count];
  }
  return { value: Math.min(1, value), tail: law.above(survival.length - 1) };
}
