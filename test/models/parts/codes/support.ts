import { buildBuiltIn, codeSchema, type BuiltInCode as Code } from '../../../../dist/models/parts/codes/code.js';
import { SparseWord } from '../../../../dist/models/parts/codes/sparse-word.js';
import { check } from '../../../../dist/shared/campaign/check.js';
import { Random } from '../../../../dist/shared/random/random.js';

export function codeOf(spec: unknown): Code {
  return buildBuiltIn(check(codeSchema, spec, ['code']) as never, ['code']);
}

export function seeded(seed: number): Random {
  return new Random(Int32Array.of(seed, 1, 2, 3));
}

/** `erasures` erased positions with any values, and `errors` wrong symbols elsewhere. */
export function drawErrors(code: Code, random: Random, errors: number, erasures = 0) {
  const [wrong, erased] = [new SparseWord(code.length), new SparseWord(code.length)];
  const positions = new Set<number>();
  while (positions.size < errors + erasures) positions.add(random.below(code.length));
  [...positions].forEach((position, index) => {
    if (index < erasures) erased.push(position);
    const value = index < erasures ? random.below(2 ** code.symbolBits) : 1 + random.below(2 ** code.symbolBits - 1);
    if (value !== 0) wrong.push(position, value);
  });
  return { wrong, erased };
}
