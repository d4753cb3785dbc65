/** Outcome shares from the code's weight distribution, where only the number of bad symbols matters. */
import { range, sum } from '../../../shared/numerics/arrays.js';
import { anyOf, binomialMass } from '../../../shared/numerics/discrete.js';
import { pow } from '../../../shared/numerics/power.js';
import type { Code } from '../../parts/codes/code.js';
import { BY_PRECEDENCE, CORRECTED, DETECTED, MISCORRECTED, NO_ERROR, UNDETECTED } from '../../parts/codes/decoder.js';
import type { PartSpec } from './patterns/schema.js';
import type { Target } from './target.js';

/** Past these, the integers take too long. */
const MOST_ERRORS = 512;
const MOST_MIXED_RADIUS = 32;

/** Numbers of bad symbols in a codeword, with their chances. */
type Law = readonly (readonly [errors: number, chance: number])[];

/** By outcome; undefined where no formula holds. */
export function sharesByFormula(target: Target, specs: readonly PartSpec[]): number[] | undefined {
  const { code, onDie, erasedChips, symbolsPerChip } = target;
  if (
    onDie ||
    code?.hasPatternTable ||
    code?.isAdded ||
    !target.hasPlainWords ||
    target.symbol === 'listed' ||
    specs.length > 1 ||
    (erasedChips > 0 && target.symbolBits === 1)
  )
    return undefined;
  const law = lawOf(target, specs[0]);
  if (!law || law.some(([errors]) => errors > MOST_ERRORS)) return undefined;
  if (law.length > 1 && code?.hasExactShares && code.corrects > MOST_MIXED_RADIUS) return undefined;
  const ofWord = BY_PRECEDENCE.map(() => 0);
  for (const [errors, chance] of law)
    sharesOf(code, errors, erasedChips * symbolsPerChip).forEach((share, at) => (ofWord[at] += chance * share));
  return sharesOfLine(ofWord, target.codewords);
}

/** Whether every number of errors that the pattern gives has an exact share. */
export function hasExactFormula(target: Target, specs: readonly PartSpec[]): boolean {
  const most = target.code?.exactUpTo ?? Infinity;
  return lawOf(target, specs[0])?.every(([errors]) => errors <= most) ?? false;
}

/** Only where the codewords are hit independently, and all errors of one weight are alike or equally likely. */
function lawOf(target: Target, spec: PartSpec): Law | undefined {
  const { code, line, symbolsPerChip, length, symbolBits } = target;
  const isOneFullWord =
    target.codewords === 1 && line.chips * (line.chipBits + line.hiddenBits) === length * symbolBits;
  const binomial = (count: number, chance: number, most = count): Law =>
    range(Math.min(count, most) + 1).map((errors) => [errors, binomialMass(errors, count, chance)]);
  if (symbolBits > 1) {
    // In a Reed-Solomon code the shares are the same for any set of bad positions.
    if (spec.kind === 'chip' && !spec.nonZero && code?.isMds && symbolsPerChip * line.chips === length)
      return binomial(spec.count * symbolsPerChip, 1 - pow(2, -symbolBits));
    return spec.kind === 'symbols' && isOneFullWord ? [[spec.count, 1]] : undefined;
  }
  if (spec.kind === 'bit-error-rate') {
    // Whatever lies this far past both the mean and the first silent weight is below the rounding of every share.
    const start = Math.max(length * spec.rate, (code?.detects ?? 0) + 1);
    return binomial(length, spec.rate, Math.ceil(start + 10 * Math.sqrt(start) + 25));
  }
  if (!isOneFullWord) return undefined;
  if (spec.kind === 'stuck') return binomial(spec.count, 0.5);
  return spec.kind === 'bits' || spec.kind === 'symbols' ? [[spec.count, 1]] : undefined;
}

function sharesOf(code: Code | undefined, errors: number, erasures: number): number[] {
  const shares = BY_PRECEDENCE.map(() => 0);
  if (errors + erasures === 0) return shares.with(NO_ERROR, 1);
  if (!code) return shares.with(UNDETECTED, 1);
  const radius = Math.min(code.corrects, (code.length - code.dataSymbols - erasures) >> 1);
  if (errors <= radius) return shares.with(CORRECTED, 1);
  const silent = code.silentShare(errors, erasures);
  const undetected = erasures > 0 ? 0 : code.undetectedShare(errors);
  return shares
    .with(DETECTED, 1 - silent)
    .with(MISCORRECTED, silent - undetected)
    .with(UNDETECTED, undetected);
}

/** No codeword is worse, and at least one is this bad. Nothing is subtracted, so a tiny share keeps its digits. */
function sharesOfLine(ofWord: readonly number[], codewords: number): number[] {
  if (codewords === 1) return [...ofWord];
  return ofWord.map((share, outcome) => {
    const rank = BY_PRECEDENCE.findIndex((each) => each === outcome);
    const noWorse = Math.min(1, sum(BY_PRECEDENCE.slice(0, rank + 1).map((each) => ofWord[each])));
    return share === 0 ? 0 : pow(noWorse, codewords) * anyOf(share / noWorse, codewords);
  });
}
