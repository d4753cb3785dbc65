import { binomialAtLeast } from '../../../shared/numerics/discrete.js';
import { pow } from '../../../shared/numerics/power.js';

export interface CodeSize {
  readonly corrects: number;
  readonly length: number;
}

/** A BCH code with one field element of checks for each correction. */
export function codeCorrecting(dataBits: number, corrects: number): CodeSize {
  let fieldBits = 1;
  while (dataBits + fieldBits * corrects >= pow(2, fieldBits)) fieldBits++;
  return { corrects, length: dataBits + fieldBits * corrects };
}

/**
 * The weakest such code under which a single read fails no more often than `target`.
 * Undefined when `mostCorrected` is not enough.
 */
export function sizeCode(
  dataBits: number,
  bitError: number,
  target: number,
  mostCorrected: number,
): CodeSize | undefined {
  for (let corrects = 0; corrects <= mostCorrected; corrects++) {
    const code = codeCorrecting(dataBits, corrects);
    if (binomialAtLeast(corrects + 1, code.length, bitError) <= target) return code;
  }
  return undefined;
}
