import { lowBits } from '../../../shared/numerics/bits.js';
import { once } from '../../../shared/once.js';
import type { Codec, Construction } from './construction.js';
import { SparseWord } from './sparse-word.js';

/** What became of a word. The last two are silent data corruption. */
export const NO_ERROR = 0;
export const CORRECTED = 1;
export const DETECTED = 2;
export const MISCORRECTED = 3;
export const UNDETECTED = 4;

export type Outcome = typeof NO_ERROR | typeof CORRECTED | typeof DETECTED | typeof MISCORRECTED | typeof UNDETECTED;

export function isSilent(outcome: Outcome): boolean {
  return outcome >= MISCORRECTED;
}

/** An access takes the last of these that any of its words has. */
export const BY_PRECEDENCE: readonly Outcome[] = [NO_ERROR, CORRECTED, UNDETECTED, MISCORRECTED, DETECTED];

const PRECEDENCE = Uint8Array.from(BY_PRECEDENCE.keys(), (outcome) => BY_PRECEDENCE.indexOf(outcome as Outcome));

export function worseOutcome(first: Outcome, second: Outcome): Outcome {
  return PRECEDENCE[second] > PRECEDENCE[first] ? second : first;
}

/** Of a word that the decoder accepted. */
export function outcomeOfFix(errors: SparseWord, fix: SparseWord): Outcome {
  if (fix.count === 0) return errors.count === 0 ? NO_ERROR : UNDETECTED;
  return fix.equals(errors) ? CORRECTED : MISCORRECTED;
}

/** What a code does with the errors of one word. */
export interface WordDecoder {
  /** What the last call changed in the word; empty when it gave up. */
  readonly fix: SparseWord;
  /** `erased` lists positions known to be unreliable; `radius` limits the errors corrected elsewhere. */
  decode(errors: SparseWord, erased?: SparseWord, radius?: number): Outcome;
  /** Only for speed: where the decision follows from a syndrome, it can be found without listing the errors. */
  packedSyndromes?(): PackedSyndromes;
}

/** What every code's decoder does, a plugin's too. */
export interface CodeDecoder extends WordDecoder {
  /** Applies the last call's fix to its errors, which leaves what is still wrong. */
  applyFix(errors: SparseWord): void;
  /** Decodes a whole received word in place. False when it gives up, leaving the word as it was. */
  decodeWord(word: Uint16Array): boolean;
}

/** Syndromes as two 32-bit numbers, linear over XOR. */
export interface PackedSyndromes {
  readonly bits: number;
  /** False when two numbers hold only a part of the syndrome, which `solve` then cannot take. */
  readonly isWhole: boolean;
  of(position: number, value: number): readonly [low: number, high: number];
  /** False when the decoder gives up; otherwise its `fix` is set. */
  solve(low: number, high: number, erased: SparseWord | undefined, radius: number): boolean;
}

/** A strictly bounded-distance decoder. The codes are linear, so it needs only the error, not the data. */
export class Decoder implements CodeDecoder {
  readonly fix: SparseWord;
  private readonly syndrome: Int32Array;
  /** Not zero for a CRC with an initial value or a final XOR. */
  private readonly syndromeOfCodewords: () => Int32Array;

  constructor(
    private readonly construction: Construction,
    private readonly codec: Codec,
    private readonly corrects: number,
  ) {
    this.fix = new SparseWord(construction.length);
    this.syndrome = new Int32Array(codec.syndromeLength);
    this.syndromeOfCodewords = once(() => {
      const word = new Uint16Array(construction.length);
      codec.fillChecks(word);
      return this.addWord(new Int32Array(codec.syndromeLength), word);
    });
  }

  /**
   * Decodes an error pattern, allocating nothing. `erased` lists positions known to be unreliable, whether or not they
   * are wrong. `radius` limits the errors corrected elsewhere; it cannot go past what the construction allows.
   */
  decode(errors: SparseWord, erased?: SparseWord, radius = this.corrects): Outcome {
    const { syndrome, codec, fix } = this;
    for (let entry = 0; entry < syndrome.length; entry++) syndrome[entry] = 0;
    for (let index = 0; index < errors.count; index++)
      codec.addSymbol(syndrome, errors.positions[index], errors.values[index]);
    return this.solve(erased, radius) ? outcomeOfFix(errors, fix) : DETECTED;
  }

  packedSyndromes(): PackedSyndromes {
    const { codec, syndrome } = this;
    const { syndromeBits: size, syndromeLength: length } = codec;
    const perNumber = Math.floor(32 / size);
    const [inLow, mask] = [Math.min(length, perNumber), lowBits(size)];
    const pack = (entries: Int32Array): number => entries.reduceRight((packed, entry) => (packed << size) | entry, 0);
    return {
      bits: length * size,
      isWhole: length <= 2 * perNumber,
      of(position, value) {
        codec.addSymbol(syndrome.fill(0), position, value);
        return [pack(syndrome.subarray(0, perNumber)), pack(syndrome.subarray(perNumber, 2 * perNumber))];
      },
      solve: (low, high, erased, radius) => {
        for (let entry = 0; entry < inLow; entry++) syndrome[entry] = (low >>> (entry * size)) & mask;
        for (let entry = inLow; entry < length; entry++) syndrome[entry] = (high >>> ((entry - inLow) * size)) & mask;
        return this.solve(erased, radius);
      },
    };
  }

  applyFix(errors: SparseWord): void {
    applyFix(this.fix, errors);
  }

  decodeWord(word: Uint16Array, erased?: SparseWord, radius = this.corrects): boolean {
    const { syndrome, fix } = this;
    syndrome.set(this.syndromeOfCodewords());
    this.addWord(syndrome, word);
    if (!this.solve(erased, radius)) return false;
    for (let index = 0; index < fix.count; index++) word[fix.positions[index]] ^= fix.values[index];
    return true;
  }

  private addWord(syndrome: Int32Array, word: Uint16Array): Int32Array {
    word.forEach((value, position) => value !== 0 && this.codec.addSymbol(syndrome, position, value));
    return syndrome;
  }

  private solve(erased: SparseWord | undefined, wanted: number): boolean {
    const { codec, syndrome, fix } = this;
    const radius = Math.min(wanted, this.construction.capacity);
    let isSolved: boolean;
    if (!erased || erased.count === 0) isSolved = this.locate(radius);
    else if (codec.locateErased) isSolved = codec.locateErased(syndrome, radius, fix.clear(), erased);
    else isSolved = this.fillBothWays(erased, radius);
    if (!isSolved) fix.clear();
    return isSolved;
  }

  private locate(radius: number): boolean {
    const { syndrome } = this;
    let bits = 0;
    for (let entry = 0; entry < syndrome.length; entry++) bits |= syndrome[entry];
    this.fix.clear();
    return bits === 0 || (radius > 0 && this.codec.locate(syndrome, radius, this.fix));
  }

  /** Binary erasures: as read or all inverted, at most half of them are wrong, which the plain decoder can mend. */
  private fillBothWays(erased: SparseWord, radius: number): boolean {
    const { construction, fix } = this;
    const { capacity } = construction;
    const spare = Math.min(construction.distance(), 2 * capacity + 2) - 1 - erased.count;
    if (spare < 0) return false;
    const allowed = Math.min(radius, spare >> 1);
    if (this.locate(capacity) && countOutside(fix, erased) <= allowed) return true;
    for (let index = 0; index < erased.count; index++) this.codec.addSymbol(this.syndrome, erased.positions[index], 1);
    if (!this.locate(capacity) || countOutside(fix, erased) > allowed) return false;
    for (let index = 0; index < erased.count; index++) fix.flip(erased.positions[index]);
    return true;
  }
}

export function applyFix(fix: SparseWord, errors: SparseWord): void {
  for (let index = 0; index < fix.count; index++) errors.flip(fix.positions[index], fix.values[index]);
}

export function countOutside(word: SparseWord, excluded: SparseWord): number {
  let count = 0;
  for (let index = 0; index < word.count; index++) if (excluded.indexOf(word.positions[index]) < 0) count++;
  return count;
}

/** For a replay's story. */
export function describeOutcome(outcome: Outcome): string {
  return isSilent(outcome) ? 'SDC' : outcome === DETECTED ? 'DUE' : 'read correctly';
}
