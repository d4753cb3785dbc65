/** Syndromes of any width as a few 32-bit entries, and a hash table keyed by them. */
import { range } from '../../../shared/numerics/arrays.js';
import { scramble } from '../../../shared/numerics/bits.js';

/** Under 32, so that a caller may shift one entry past another. */
const WIDE_ENTRY_BITS = 30;
/** The entries that the keys of one table may hold together: it then takes about 50 MB. */
const MOST_KEY_ENTRIES = 2 ** 22;

export interface SyndromeShape {
  readonly syndromeLength: number;
  readonly syndromeBits: number;
}

/** The syndrome of every error in one symbol: value v at position p starts at (p x values + v - 1) x syndromeLength. */
export interface SymbolErrors extends SyndromeShape {
  readonly length: number;
  /** The non-zero values of a symbol. */
  readonly values: number;
  readonly syndromes: Int32Array;
}

export function syndromeShape(checkBits: number): SyndromeShape {
  return checkBits <= 32
    ? { syndromeLength: 1, syndromeBits: checkBits }
    : { syndromeLength: Math.ceil(checkBits / WIDE_ENTRY_BITS), syndromeBits: WIDE_ENTRY_BITS };
}

export function mostTableKeys({ syndromeLength }: SyndromeShape): number {
  return MOST_KEY_ENTRIES / Math.max(2, syndromeLength);
}

/** A symbol is `symbolBits` neighbouring columns, of which the first is its lowest bit. */
export function symbolErrorsOf(columns: readonly bigint[], checkBits: number, symbolBits: number): SymbolErrors {
  const shape = syndromeShape(checkBits);
  const { syndromeLength: width, syndromeBits } = shape;
  const [length, values] = [columns.length / symbolBits, (1 << symbolBits) - 1];
  const syndromes = new Int32Array(length * values * width);
  columns.forEach((column, index) => {
    const [first, bit] = [Math.floor(index / symbolBits) * values - 1, 1 << (index % symbolBits)];
    for (const entry of range(width)) {
      const part = Number(BigInt.asUintN(syndromeBits, column >> BigInt(entry * syndromeBits)));
      for (let lower = 0; lower < bit; lower++)
        syndromes[(first + bit + lower) * width + entry] = part ^ (lower && syndromes[(first + lower) * width + entry]);
    }
  });
  return { ...shape, length, values, syndromes };
}

/** Maps syndromes to positive whole numbers. A key is `width` entries of an array, from `at`. */
export class SyndromeTable {
  /** Each slot is a value, 0 while it is free, and then its key. */
  private readonly slots: Int32Array;
  private readonly mask: number;

  constructor(
    private readonly width: number,
    keys: number,
  ) {
    this.mask = -1 >>> Math.clz32(2 * Math.max(keys, 2) - 1);
    this.slots = new Int32Array((this.mask + 1) * (width + 1));
  }

  /** 0 for a key that is absent. */
  get(key: Int32Array, at: number): number {
    return this.slots[this.slotOf(key, at)];
  }

  /** Returns the value that the key had before. */
  add(key: Int32Array, at: number, amount: number): number {
    const slot = this.slotOf(key, at);
    for (let entry = 0; entry < this.width; entry++) this.slots[slot + 1 + entry] = key[at + entry];
    return (this.slots[slot] += amount) - amount;
  }

  private slotOf(key: Int32Array, at: number): number {
    const { slots, width, mask } = this;
    let hash = 0;
    for (let entry = 0; entry < width; entry++) hash = scramble(hash ^ key[at + entry]);
    for (; ; hash++) {
      const slot = (hash & mask) * (width + 1);
      if (slots[slot] === 0) return slot;
      let entry = 0;
      while (entry < width && slots[slot + 1 + entry] === key[at + entry]) entry++;
      if (entry === width) return slot;
    }
  }
}

/** Gets a syndrome at `sums[at]`, and the index in `SymbolErrors` of the last symbol error that went into it. */
export type PatternVisitor = (sums: Int32Array, at: number, last: number) => void;

/**
 * Visits every pattern of `weight` bad symbols at positions `from` up to `end`, each added to the syndrome in
 * `sums[at]`. It works in the `weight` syndromes of `sums` that follow.
 */
export function forEachPattern(
  errors: SymbolErrors,
  sums: Int32Array,
  at: number,
  from: number,
  end: number,
  weight: number,
  visit: PatternVisitor,
): void {
  if (weight === 0) return visit(sums, at, -1);
  const { syndromes, values, syndromeLength: width } = errors;
  const next = at + width;
  for (let error = from * values; error < (end - weight + 1) * values; error++) {
    for (let entry = 0; entry < width; entry++)
      sums[next + entry] = sums[at + entry] ^ syndromes[error * width + entry];
    if (weight === 1) visit(sums, next, error);
    else forEachPattern(errors, sums, next, Math.floor(error / values) + 1, end, weight - 1, visit);
  }
}
