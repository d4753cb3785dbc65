/** Evenly worn frames that fail independently. */
import { sum } from '../../../../shared/numerics/arrays.js';
import { bisect } from '../../../../shared/numerics/roots.js';
import type { EnduranceLaw } from '../../../parts/endurance/law.js';
import { readDelay, type HardErrors } from './hard-errors.js';

/** Pooling takes time in the square of the ways. */
export const MOST_POOLED_WAYS = 64;

/** The mean share of lines that are usable. */
export function meanAvailability(hardErrors: HardErrors, ways: number, deadShare: number): number {
  const frame = hardErrors.stepsTaken(deadShare);
  const { steps } = hardErrors;
  if (steps === 1) return frame[0];
  let set = Float64Array.of(1);
  for (let way = 0; way < ways; way++) {
    const next = new Float64Array(set.length + steps);
    for (let taken = 0; taken < set.length; taken++) {
      for (let more = 0; more <= steps; more++) next[taken + more] += set[taken] * frame[more];
    }
    set = next;
  }
  return Math.min(1, sum(set.map((chance, taken) => chance * (ways - Math.ceil(taken / steps)))) / ways);
}

/** The wear at which the mean availability has fallen to `level`. */
export function wearAtAvailability(hardErrors: HardErrors, ways: number, law: EnduranceLaw, level: number): number {
  const isDown = (deadShare: number): boolean => meanAvailability(hardErrors, ways, deadShare) <= level;
  return isDown(law.deadShare(0)) ? 0 : law.wearAt(bisect(isDown, 0, 1));
}

/** Over the frames that Point-and-Discard has not discarded. */
export function meanReadDelay(hardErrors: HardErrors, deadShare: number): number {
  const kept = hardErrors.stepsTaken(deadShare).slice(0, -1);
  return sum(kept.map((chance, badBytes) => chance * readDelay(badBytes))) / sum(kept);
}
