/** Samplers skip the errors that a decoder promises to handle, so the promise is tried before any trial. */
import { RunError } from '../../../../shared/errors.js';
import { SparseWord } from '../sparse-word.js';
import type { CheckedDecoder } from './checked-decoder.js';
import { ErrorPatterns } from './error-patterns.js';

/** Of one weight: all patterns are tried if they are this few. The drawn ones are shared among the weights. */
const MOST_ENUMERATED = 20_000;
const DRAWN = 8000;
const ERASURE_DRAWS = 2000;
const REPEATS = 500;

/** Throws RunError with a pattern that shows the fault. True when every promised pattern was tried. */
export function tryPromise(decoder: CheckedDecoder): boolean {
  const { detects, fillsErasures } = decoder.code;
  const patterns = new ErrorPatterns(decoder.code, 'promise');
  let isProven = true;
  for (let weight = 0; weight <= detects; weight++) {
    if (patterns.count(weight) <= MOST_ENUMERATED) {
      patterns.forEach(weight, (errors) => decoder.decode(errors));
      continue;
    }
    isProven = false;
    for (let draw = 0; draw < DRAWN / detects; draw++)
      decoder.decode(draw % 4 === 0 ? patterns.drawBurst(weight) : patterns.draw(weight));
  }
  if (fillsErasures) tryErasures(decoder, patterns);
  tryRepeats(decoder, patterns);
  return isProven && !fillsErasures;
}

/** The guarantees are those of a built-in code of the same distance, on which the layers rely. */
function tryErasures(decoder: CheckedDecoder, patterns: ErrorPatterns): void {
  const { corrects, detects, length, symbolBits } = decoder.code;
  const { random } = patterns;
  const most = Math.min(corrects + detects, symbolBits > 1 ? Infinity : 2 * corrects + 1);
  const [errors, erased] = [new SparseWord(length), new SparseWord(length)];
  for (let draw = 0; most > 0 && draw < ERASURE_DRAWS; draw++) {
    const erasures = 1 + random.below(most);
    const spare = corrects + detects - erasures;
    const left = {
      corrects: Math.min(corrects, (most - erasures) >> 1),
      detects: spare - Math.min(corrects, spare >> 1),
    };
    const { positions, values, count } = patterns.draw(erasures + random.below(left.detects + 1));
    errors.clear();
    erased.clear();
    for (let index = 0; index < count; index++) {
      if (index < erasures) erased.push(positions[index]);
      if (index >= erasures || random.int32() < 0) errors.push(positions[index], values[index]);
    }
    decoder.checkPromise(errors, decoder.decode(errors, erased), left, erased);
  }
}

/** Past the promise any answer is allowed, but it must follow from the errors alone. */
function tryRepeats(decoder: CheckedDecoder, patterns: ErrorPatterns): void {
  const { corrects, detects, length } = decoder.code;
  const [reversed, firstFix] = [new SparseWord(length), new SparseWord(length)];
  for (let draw = 0; draw < REPEATS; draw++) {
    const weight = Math.min(length, corrects + 1 + patterns.random.below(detects - corrects + 3));
    const errors = draw % 4 === 0 ? patterns.drawBurst(weight) : patterns.draw(weight);
    reversed.clear();
    for (let index = weight - 1; index >= 0; index--) reversed.push(errors.positions[index], errors.values[index]);
    const first = decoder.decode(errors);
    decoder.applyFix(firstFix.clear());
    if (decoder.decode(reversed) === first && decoder.fix.equals(firstFix)) continue;
    throw new RunError(
      `the decoder "${decoder.kind}" gave two answers to ${decoder.describe(errors)}; it may not depend on their ` +
        'order, on earlier words or on chance',
    );
  }
}
