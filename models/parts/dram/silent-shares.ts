import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { range, sum } from '../../../shared/numerics/arrays.js';
import { binomialMass, logChoose } from '../../../shared/numerics/discrete.js';
import { binomial } from '../../../shared/random/distributions.js';
import type { Random } from '../../../shared/random/random.js';
import type { Code } from '../codes/code.js';
import { DETECTED, isSilent, type Outcome } from '../codes/decoder.js';
import { SparseWord } from '../codes/sparse-word.js';
import type { ProtectionSettings } from './schema.js';

/** How much of a UE is silent, by the bad symbols of its worst codeword. */
export class SilentShares {
  readonly detects: number;
  private readonly known: (number | undefined)[] = [];

  /** `credited` is a scheme's `detect`, and `path` the scheme's. */
  constructor(
    private readonly code: Code | undefined,
    credited: number | undefined,
    private readonly model: ProtectionSettings['sdcModel'],
    path: CampaignPath,
  ) {
    this.detects = credited ?? code?.detects ?? 0;
    if (code && this.detects < code.corrects)
      throw new InputError(`must be at least ${code.corrects}, which is what the code corrects`, [...path, 'detect']);
  }

  /**
   * A plugin's share of many errors is only measured, with an error that no interval would cover. Given `random`, one
   * such error is decoded instead, and the answer is 0 or 1.
   */
  of(symbols: number, random?: Random): number {
    const { code, detects } = this;
    if (!random || !code?.isAdded || this.model === 'worstCase' || symbols <= Math.max(detects, code.exactUpTo))
      return (this.known[symbols] ??= this.compute(symbols));
    const count = code.symbolBits === 1 ? flippedBits(symbols, code.corrects, random) : symbols;
    return Number(count > detects && isSilent(decodeRandomError(code, count, random)));
  }

  /** The chance that a uniformly random word is accepted; with `random`, as for `of`. */
  accepted(random?: Random): number {
    const { code } = this;
    if (!random || !code?.isAdded) return code?.acceptedShare() ?? 1;
    const count = binomial(random, code.length, 1 - 1 / (1 << code.symbolBits));
    return Number(decodeRandomError(code, count, random) !== DETECTED);
  }

  private compute(symbols: number): number {
    const { code, detects } = this;
    if (symbols <= detects) return 0;
    if (!code || this.model === 'worstCase') return 1;
    if (code.symbolBits > 1) return code.silentShare(symbols);
    // Each marked bit is wrong half the time, given that more are wrong than the code corrects.
    const flips = range(symbols + 1).slice(code.corrects + 1);
    const chance = (count: number): number => binomialMass(count, symbols, 0.5);
    return (
      sum(flips.map((count) => (count <= detects ? 0 : chance(count) * code.silentShare(count)))) /
      sum(flips.map(chance))
    );
  }
}

/** Each marked bit is wrong half the time, given that more are wrong than the code corrects. */
export function flippedBits(marked: number, corrects: number, random: Random): number {
  const counts = range(marked + 1).slice(corrects + 1);
  const likeliest = logChoose(marked, Math.max(counts[0], marked >> 1));
  const weights = counts.map((count) => Math.exp(logChoose(marked, count) - likeliest));
  let rest = random.uniform() * sum(weights);
  return counts.find((_, index) => (rest -= weights[index]) < 0) ?? marked;
}

function decodeRandomError(code: Code, count: number, random: Random): Outcome {
  const errors = new SparseWord(code.length);
  for (let position = 0; position < code.length; position++) {
    if (random.below(code.length - position) < count - errors.count)
      errors.push(position, 1 + random.below((1 << code.symbolBits) - 1));
  }
  return code.decoder().decode(errors);
}
