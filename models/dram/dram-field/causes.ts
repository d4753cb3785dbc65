/** The fault modes behind a UE: one alone, a pair, or more. */
import { MODES } from '../../parts/dram/rates.js';
import type { Fault } from '../../parts/dram/region.js';
import type { WorstWord } from '../../parts/dram/worst-word.js';

export const CAUSES = [
  ...MODES,
  ...MODES.flatMap((larger, index) => MODES.slice(0, index + 1).map((smaller) => `${larger} + ${smaller}`)),
  'three or more faults',
];

/** For the fault that `words` has just judged uncorrectable. Of several possible pairs, the oldest partner is named. */
export function causeOf(fault: Fault, words: WorstWord, corrects: number, byDevice: boolean): number {
  if (byDevice ? corrects === 0 : words.symbolsOf([fault]) > corrects) return fault.mode;
  for (let index = 0; index < words.partners.count; index++) {
    const partner = words.partners.faults[index];
    if ((byDevice ? 2 : words.symbolsOf([fault, partner])) <= corrects) continue;
    const larger = Math.max(fault.mode, partner.mode);
    return MODES.length + ((larger * (larger + 1)) >> 1) + Math.min(fault.mode, partner.mode);
  }
  return CAUSES.length - 1;
}
