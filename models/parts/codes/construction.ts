/** What each file of constructions/ provides. code.ts turns it into a `Code`. */
import { whole } from '../../../shared/campaign/fields.js';
import type { WeightDistribution } from './exact-shares.js';
import type { SparseWord } from './sparse-word.js';

export const dataBitsSchema = whole(1, 65_000).default(64).meta({ description: 'Data bits in a codeword.' });

export const maxCorrectSchema = whole(0, 128)
  .optional()
  .meta({ description: 'Correct at most this many, to detect more; default: t.' });

export interface Construction {
  /** Such as "Hsiao SEC-DED (72,64)". */
  readonly name: string;
  readonly symbolBits: number;
  readonly length: number;
  readonly dataSymbols: number;
  /** The most errors that the codec can locate. */
  readonly capacity: number;
  /** A lower bound on the minimum distance. May be costly. */
  distance(): number;
  /** Left out where counting them is out of reach. */
  readonly weights?: WeightDistribution;
  /** In place of `weights`: those of the lightest words. */
  readonly lowWeights?: LowWeights;
  /** True for a binary code whose words all have even weight. Only used where `weights` is left out. */
  readonly isEven?: boolean;
  /** For a decoder by a table of patterns: how many non-zero syndromes it corrects. It takes no erasures. */
  readonly tableSize?: number;
  /** Builds the tables. */
  codec(): Codec;
}

export interface LowWeights {
  /** The heaviest weight that `count` takes. */
  readonly most: number;
  readonly count: WeightDistribution;
}

export interface Codec {
  /** Where each data symbol sits in the codeword. */
  readonly dataPositions: readonly number[];
  readonly checkPositions: readonly number[];
  /** A syndrome is this many entries of `syndromeBits` bits, and is linear over XOR. */
  readonly syndromeLength: number;
  readonly syndromeBits: number;
  /** Sets the check symbols of a word that holds its data and zeros. */
  fillChecks(word: Uint16Array): void;
  /** XORs the syndrome of one non-zero symbol into `syndrome`. */
  addSymbol(syndrome: Int32Array, position: number, value: number): void;
  /**
   * Finds the error of at most `radius` symbols that has this non-zero syndrome, and appends it to the empty `fix`.
   * False when there is none.
   */
  locate(syndrome: Int32Array, radius: number, fix: SparseWord): boolean;
  /** The same, with any values allowed at the erased positions. Binary codes leave it to the decoder. */
  locateErased?(syndrome: Int32Array, radius: number, fix: SparseWord, erased: SparseWord): boolean;
}
