import { RunError } from '../../../../shared/errors.js';
import { seededRandom } from '../../../../shared/random/keys.js';
import { nonsense } from '../../added-schemes.js';
import {
  applyFix,
  countOutside,
  DETECTED,
  isSilent,
  outcomeOfFix,
  type CodeDecoder,
  type Outcome,
  type PackedSyndromes,
} from '../decoder.js';
import { SparseWord } from '../sparse-word.js';
import type { Correction, PluginCode } from './plugin.js';

export type FilledCode = Required<PluginCode>;

const MOST_SHOWN = 12;

/** Runs a plugin's decoder, and holds every answer against its promise. */
export class CheckedDecoder implements CodeDecoder {
  readonly fix: SparseWord;
  private readonly correction: Correction;

  constructor(
    readonly kind: string,
    readonly code: FilledCode,
  ) {
    const { length, symbolBits } = code;
    const fix = (this.fix = new SparseWord(length));
    const largest = (1 << symbolBits) - 1;
    this.correction = {
      // A plain Error is given the plugin's file and line.
      flip(position, value = 1) {
        if (position >>> 0 !== position || position >= length || (value & largest) !== value) {
          const limits = `positions run from 0 to ${length - 1}, and values up to ${largest}`;
          throw new Error(`the decoder "${kind}" flipped position ${position} by ${value}, but ${limits}`);
        }
        if (value !== 0) fix.flip(position, value);
      },
    };
  }

  /** `radius` holds only beside erasures: without them a decoder may correct more than it promises. */
  decode(errors: SparseWord, erased?: SparseWord, radius = this.code.corrects): Outcome {
    const { code, fix } = this;
    const { count } = errors;
    fix.clear();
    const answer: unknown = code.decode(errors, this.correction, erased?.count ? erased : undefined);
    if (answer !== true && answer !== false) throw nonsense(this.kind, 'decode', answer, 'true or false');
    if (errors.count !== count) throw new RunError(`the decoder "${this.kind}" changed its errors; flip only the fix`);
    const isAccepted = answer && (erased === undefined || countOutside(fix, erased) <= radius);
    if (!isAccepted) fix.clear();
    const outcome = isAccepted ? outcomeOfFix(errors, fix) : DETECTED;
    if (outcome >= DETECTED && erased === undefined) this.checkPromise(errors, outcome, code);
    return outcome;
  }

  /** Throws if `outcome` is worse than what is promised for the errors outside `erased`. */
  checkPromise(
    errors: SparseWord,
    outcome: Outcome,
    { corrects, detects }: Pick<FilledCode, 'corrects' | 'detects'>,
    erased?: SparseWord,
  ): void {
    const bad = erased ? countOutside(errors, erased) : errors.count;
    if (outcome < DETECTED || bad > (isSilent(outcome) ? detects : corrects)) return;
    const key = bad > corrects ? 'detects' : 'corrects';
    const promise = erased ? 'fillsErasures' : `${key}: ${this.code[key]}`;
    const did = isSilent(outcome) ? 'accepted a wrong word' : 'gave up';
    const beside = erased ? `, with ${erased.positions.subarray(0, erased.count).join(', ')} erased` : '';
    throw new RunError(
      `the decoder "${this.kind}" breaks its promise (${promise}): it ${did} on ${this.describe(errors)}${beside}`,
    );
  }

  describe({ count, positions, values }: SparseWord): string {
    const shown = Array.from(positions.subarray(0, Math.min(count, MOST_SHOWN)), (position, index) =>
      this.code.symbolBits > 1 ? `${position} (by ${values[index]})` : position,
    );
    const more = count > MOST_SHOWN ? ', ...' : '';
    return count === 0 ? 'a word with no errors' : `errors at ${shown.join(', ')}${more}`;
  }

  /**
   * The code's syndromes are not known, so these are of a random check matrix. One that is not zero still proves that
   * a word has errors, which lets a layer skip the words that the promise covers.
   */
  packedSyndromes(): PackedSyndromes {
    const random = seededRandom('check matrix');
    return {
      bits: 32,
      isWhole: false,
      of(position, value) {
        let low = 0;
        for (let rest = value; rest !== 0; rest &= rest - 1) low ^= random.rekey(position, rest & -rest).int32();
        return [low, 0];
      },
      solve: () => false,
    };
  }

  applyFix(errors: SparseWord): void {
    applyFix(this.fix, errors);
  }

  /** Zero is a word of any linear code, so a received word is its own error. */
  decodeWord(word: Uint16Array): boolean {
    const { fix } = this;
    const errors = new SparseWord(word.length);
    word.forEach((value, position) => value !== 0 && errors.push(position, value));
    if (this.decode(errors) === DETECTED) return false;
    for (let index = 0; index < fix.count; index++) word[fix.positions[index]] ^= fix.values[index];
    return true;
  }
}
