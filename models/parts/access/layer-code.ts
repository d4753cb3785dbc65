/** All that a layer needs of its code. The built-in codes and a user's own decoder meet it alike. */
import type { WordDecoder } from '../codes/decoder.js';

/** A code for a whole access is one whose word is as long as the access. */
export interface LayerCode {
  readonly name: string;
  readonly symbolBits: number;
  readonly length: number;
  readonly dataSymbols: number;
  /** Promises: so many bad symbols are always corrected, and never accepted wrongly. 0 is always true. */
  readonly corrects: number;
  readonly detects: number;
  /** True for a plugin's decoder, which may correct more than it promises. */
  readonly isAdded?: boolean;
  /** Whether its decoder takes erased positions. */
  readonly fillsErasures: boolean;
  /** Where each data symbol sits in the word. */
  dataPositions(): readonly number[];
  decoder(): WordDecoder;
}
