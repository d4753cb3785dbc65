/** What embedded-ecc, free-ecc and memguard share: single bits that flip, and binary codes over them. */
import { z } from 'zod';
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import type { Random } from '../../../shared/random/random.js';
import { buildCode, type Code, type CodeSpec } from '../codes/code.js';
import type { SparseWord } from '../codes/sparse-word.js';

export const BLOCK_BYTES = 64;
export const BLOCK_BITS = 512;

export const fitPerMibit = z
  .number()
  .min(1e-6)
  .max(1e15)
  .default(25_000)
  .meta({ description: 'The rate of single-bit upsets, check bits included.', unit: 'FIT per 2^20 bits' });

export function upsetsPerBitHour(fit: number): number {
  return (fit * 1e-9) / 2 ** 20;
}

/** A price that has no default, since it depends on the user's technology. */
export function nanojoules(description: string): z.ZodNumber {
  return z.number().min(0).max(1e9).meta({ description, unit: 'nJ' });
}

/** A binary code whose words tile a 64 B block; undefined for `none`. */
export function blockCode(spec: CodeSpec, path: CampaignPath): Code | undefined {
  const code = buildCode(spec, path);
  if (!code) return undefined;
  if (code.symbolBits > 1) {
    throw new InputError(`${code.name} works on symbols, and this model on single bits; use secded or bch`, path);
  }
  if (BLOCK_BITS % code.dataSymbols !== 0) {
    throw new InputError(`words of ${code.dataSymbols} data bits do not tile a 64 B block; use 64 or 512`, path);
  }
  if (code.length > 2 * code.dataSymbols) {
    throw new InputError(`${code.name} has more check bits than data bits; lower t`, path);
  }
  return code;
}

/** Sets `flips` to `count` distinct uniform positions below `length`. */
export function drawFlips(random: Random, flips: SparseWord, count: number, length: number): SparseWord {
  flips.clear();
  while (flips.count < count) {
    const position = random.below(length);
    if (flips.indexOf(position) < 0) flips.push(position);
  }
  return flips;
}
