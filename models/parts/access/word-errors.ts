import { once } from '../../../shared/once.js';
import type { PackedSyndromes } from '../codes/decoder.js';
import { SparseWord } from '../codes/sparse-word.js';
import { cellsOf, firstCellOf, Flips, NIBBLE } from './flips.js';
import type { Layer } from './layer.js';

/** A flip's entry and a word's state are each four numbers. The first two are a packed syndrome. */
const FIELDS = 4;
const LOW = 0;
const HIGH = 1;
/** In an entry: 8 x its only position, or else -8, plus the number of its symbols. In a state: the last flip's. */
const SYMBOL = 2;
/** In an entry: where the state of its word starts, or -1. */
const STATE = 3;
/** In a state: at least the number of bad symbols. Two flips in a row on one symbol count once. */
const WEIGHT = 3;

/** Sorts the flips of one access into a layer's words, with their syndromes, by a table for each nibble. */
export class WordErrors {
  /** The first `count` are the words that the flips touch. */
  readonly touched: Int32Array;
  count = 0;
  private flips = new Flips(0);
  private readonly entries: Int32Array;
  private readonly states: Int32Array;
  /** Where a nibble can lie in two words, its cells are flipped one by one. */
  private single: Flips | undefined = undefined;
  private readonly errors: SparseWord;
  private readonly values: Int32Array;
  private readonly isListed: Uint8Array;
  /** -1 for a nibble in two chips. */
  private readonly chipOfNibble = once(() => this.layer.line.chipOfNibbles());

  constructor(
    private readonly layer: Layer,
    syndromes: PackedSyndromes | undefined,
  ) {
    const { map, code } = layer;
    this.touched = new Int32Array(map.words);
    this.states = new Int32Array(map.words * FIELDS);
    this.errors = new SparseWord(code.length);
    this.values = new Int32Array(code.length);
    this.isListed = new Uint8Array(code.length);
    this.entries = this.tabulate(syndromes);
  }

  load(given: Flips): void {
    const { entries, states, touched, single } = this;
    for (let index = 0; index < this.count; index++) {
      const state = touched[index] * FIELDS;
      states[state + LOW] = states[state + HIGH] = states[state + SYMBOL] = states[state + WEIGHT] = 0;
    }
    const { list, count } = (this.flips = single === undefined ? given : single.splitFrom(given));
    let words = 0;
    for (let index = 0; index < count; index++) {
      const entry = list[index] * FIELDS;
      const state = entries[entry + STATE];
      if (state < 0) continue;
      const symbol = entries[entry + SYMBOL];
      if (states[state + WEIGHT] === 0) touched[words++] = state >> 2;
      states[state + LOW] ^= entries[entry + LOW];
      states[state + HIGH] ^= entries[entry + HIGH];
      // All ones unless this is the last flip's symbol again; a branch here would often be mispredicted.
      const differs = symbol ^ states[state + SYMBOL];
      states[state + WEIGHT] += symbol & 7 & ((symbol | differs | -differs) >> 31);
      states[state + SYMBOL] = symbol;
    }
    this.count = words;
  }

  low(word: number): number {
    return this.states[word * FIELDS + LOW];
  }

  high(word: number): number {
    return this.states[word * FIELDS + HIGH];
  }

  /** At least the number of its bad symbols; 0 for a word that no flip touches. */
  weight(word: number): number {
    return this.states[word * FIELDS + WEIGHT];
  }

  /** The position of its one bad symbol, where that is plain; otherwise below 0. */
  onlyPosition(word: number): number {
    return this.weight(word) === 1 ? this.states[word * FIELDS + SYMBOL] >> 3 : -1;
  }

  /** True only when all the flips lie in one chip. */
  isInOneChip(): boolean {
    const { list, count } = this.flips;
    const chips = this.chipOfNibble();
    const first = chips[list[0] >> 4];
    for (let index = count - 1; index > 0; index--) if (chips[list[index] >> 4] !== first) return false;
    return first >= 0;
  }

  /** The word's bad symbols. Valid until the next call. */
  of(word: number): SparseWord {
    const { entries, values, errors, isListed } = this;
    const { bitOfCell, wordBits } = this.layer;
    const { symbolBits } = this.layer.code;
    const { list, count } = this.flips;
    errors.clear();
    for (let index = 0; index < count; index++) {
      if (entries[list[index] * FIELDS + STATE] !== word * FIELDS) continue;
      for (let rest = list[index]; (rest & 15) !== 0; rest &= rest - 1) {
        const bit = bitOfCell[firstCellOf(rest)] - word * wordBits;
        if (bit < 0) continue;
        const position = (bit / symbolBits) | 0;
        if (isListed[position] === 0) errors.push(position);
        isListed[position] = 1;
        values[position] ^= 1 << (bit - position * symbolBits);
      }
    }
    const listed = errors.count;
    errors.clear();
    for (let index = 0; index < listed; index++) {
      const position = errors.positions[index];
      if (values[position] !== 0) errors.push(position, values[position]);
      values[position] = isListed[position] = 0;
    }
    return errors;
  }

  private tabulate(syndromes: PackedSyndromes | undefined): Int32Array {
    const { bitOfCell, code } = this.layer;
    const { length, symbolBits } = code;
    const symbolOf = (cell: number): number => Math.floor(bitOfCell[cell] / symbolBits);
    const ofCells = Array.from(bitOfCell, (bit, cell) =>
      syndromes && bit >= 0 ? syndromes.of(symbolOf(cell) % length, 1 << (bit % symbolBits)) : [0, 0],
    );
    const flips = 16 * Math.ceil(bitOfCell.length / NIBBLE);
    const entries = new Int32Array(flips * FIELDS);
    for (let flip = 0, entry = 0; flip < flips; flip++, entry += FIELDS) {
      const cells = cellsOf(flip).filter((cell) => bitOfCell[cell] >= 0);
      // An empty flip counts as one bad symbol of its nibble, which keeps the branches of `load` predictable.
      const counted =
        (flip & 15) === 0
          ? cellsOf(flip | 15)
              .filter((cell) => bitOfCell[cell] >= 0)
              .slice(0, 1)
          : cells;
      const symbols = [...new Set(counted.map(symbolOf))];
      const words = symbols.map((symbol) => Math.floor(symbol / length));
      if (words.some((word) => word !== words[0])) this.single ??= new Flips(0);
      for (const cell of cells) {
        entries[entry + LOW] ^= ofCells[cell][LOW];
        entries[entry + HIGH] ^= ofCells[cell][HIGH];
      }
      entries[entry + SYMBOL] = 8 * (symbols.length === 1 ? symbols[0] % length : -1) + symbols.length;
      entries[entry + STATE] = words.length > 0 ? words[0] * FIELDS : -1;
    }
    return entries;
  }
}
