import type { Scheme } from '../schema.js';
import { FreeCleanSet, FreeSet } from './free.js';
import { ConvergentSet, FixedSet, UncompressedSet } from './paired.js';
import { PooledSet } from './pooled.js';
import type { CompressedSet, Counts } from './set.js';

interface Kind {
  readonly Set: new (ways: number, counts: Counts) => CompressedSet;
  /** The size of a separate array of check bits, over that of the data array. */
  readonly eccArray: number;
}

export const KINDS: Record<Scheme['kind'], Kind> = {
  uncompressed: { Set: UncompressedSet, eccArray: 1 / 8 },
  fixed: { Set: FixedSet, eccArray: 1 / 8 },
  convergent: { Set: ConvergentSet, eccArray: 1 / 8 },
  consecutive: { Set: PooledSet, eccArray: 1 / 8 },
  free: { Set: FreeSet, eccArray: 0 },
  'free-clean': { Set: FreeCleanSet, eccArray: 0 },
};
