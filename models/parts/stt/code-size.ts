import { binomialAtLeast } from '../../../shared/numerics/discrete.js';

export interface CodeSize {
  readonly corrects: number;
  readonly length: number;
}

/**
 * The weakest BCH code, with one field element of checks for each correction, under which a single read fails no more
 * often than `target`. Undefined when `mostCorrected` is not enough.
 */
export function sizeCode(
  dataBits: number,
  bitError: number,
  target: number,
  mostCorrected: number,
): CodeSize | undefined {
  let fieldBits = 1;
  for (let corrects = 0; corrects <= mostCorrected; corrects++) {
    while (dataBits + fieldBits * corrects >= 2 ** fieldBits) fieldBits++;
    const length = dataBits + fieldBits * corrects;
    if (binomialAtLeast(corrects + 1, length, bitError) <= target) return { corrects, length };
  }
  return undefined;
}
