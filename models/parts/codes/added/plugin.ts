/** What a plugin supplies for a code of its own. These types are released. */
import type { SchemePlugin } from '../../added-schemes.js';

/** Symbols of one word, in any order. Only the first `count` entries of the lists are in use. */
export interface Symbols {
  readonly count: number;
  readonly positions: ArrayLike<number>;
  /** Of an error: the bits of the symbol that are wrong. */
  readonly values: ArrayLike<number>;
}

export interface Correction {
  /** XORs `value`, by default 1, into the symbol at `position`. */
  flip(position: number, value?: number): void;
}

export interface PluginCode {
  /** In symbols, with the checks. A code for a whole access is as long as the access. */
  readonly length: number;
  readonly dataSymbols: number;
  /** Default: 1. */
  readonly symbolBits?: number;
  /** A promise: any error in up to this many symbols is corrected. It may correct more. */
  readonly corrects: number;
  /** A promise: no error in up to this many symbols is accepted wrongly; default: `corrects`. */
  readonly detects?: number;
  /** Default: the first `dataSymbols` positions. */
  readonly dataPositions?: readonly number[];
  /** A promise: it takes `erased`, and each erasure costs it one symbol of its distance. */
  readonly fillsErasures?: boolean;
  /** Flips what it takes to be wrong, or returns false to give up. The code is linear, so no data are needed. */
  decode(errors: Symbols, fix: Correction, erased?: Omit<Symbols, 'values'>): boolean;
}

export type DecoderPlugin = SchemePlugin<undefined, PluginCode>;

/** In place of a model's id: a decoder serves every model that takes a code. */
export const EVERY_MODEL = '*';
