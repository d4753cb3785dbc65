/** The worst case of an access: every cell that a fault covers is wrong, and only the bad symbols are counted. */
import type { Layer } from './layer.js';

export interface SymbolCount {
  /** The on-die code corrects it all, and tells nobody. */
  readonly isHidden: boolean;
  /** The first layer that has a word with more bad symbols than it corrects, and does not hand it on. */
  readonly beaten: Layer | undefined;
  /** The most bad symbols in a word of that layer, or else of the last. With no code over the access: bad bits. */
  readonly symbols: number;
  readonly isUncorrectable: boolean;
}

/**
 * Only words that hold one of `arriving` can fail: the others were judged before. With `miscorrects`, a word that an
 * inner layer cannot correct may come out wrong anywhere that its code allows.
 */
export function countSymbols(
  layers: readonly Layer[],
  arriving: readonly number[],
  older: readonly number[],
  miscorrects: boolean,
): SymbolCount {
  let bad = new Set([...arriving, ...older]);
  let fresh = new Set(arriving);
  for (const [index, layer] of layers.entries()) {
    const words = wordsOf(layer, bad).map((word) => ({ ...word, isFresh: word.cells.some((cell) => fresh.has(cell)) }));
    const symbols = Math.max(0, ...words.filter(({ isFresh }) => isFresh).map(({ positions }) => positions.size));
    const isBeaten = symbols > layer.code.corrects;
    if (layer.onFail === 'flag' && (isBeaten || isRejected(layer, words)))
      return { isHidden: false, beaten: layer, symbols, isUncorrectable: true };
    if (layer.scope === 'access' && layer.onFail === 'flag' && index === layers.length - 1)
      return { isHidden: false, beaten: undefined, symbols, isUncorrectable: false };
    // An alarm may rebuild a device that had a correctable word, so nothing is sure to be corrected.
    if (layer.onFail !== 'erase' && !isBeaten)
      return { isHidden: layer.scope === 'device', beaten: undefined, symbols: 0, isUncorrectable: false };
    const left = words.filter(({ positions }) => layer.onFail === 'erase' || positions.size > layer.code.corrects);
    const cellsOf = ({ word, cells }: BadWord): number[] => (miscorrects ? spreadOf(layer, word, cells) : cells);
    bad = new Set(left.flatMap(cellsOf));
    fresh = new Set(left.filter(({ isFresh }) => isFresh).flatMap(cellsOf));
  }
  return { isHidden: false, beaten: undefined, symbols: bad.size, isUncorrectable: true };
}

interface BadWord {
  readonly word: number;
  readonly cells: number[];
  readonly positions: Set<number>;
}

function wordsOf({ bitOfCell, wordBits, code }: Layer, cells: Iterable<number>): BadWord[] {
  const words = new Map<number, BadWord>();
  for (const cell of cells) {
    const bit = bitOfCell[cell];
    if (bit < 0) continue;
    const word = Math.floor(bit / wordBits);
    const entry: BadWord = words.get(word) ?? { word, cells: [], positions: new Set() };
    words.set(word, entry);
    entry.cells.push(cell);
    entry.positions.add(Math.floor((bit % wordBits) / code.symbolBits));
  }
  return [...words.values()];
}

function isRejected({ settings: { accept }, line }: Layer, words: readonly BadWord[]): boolean {
  if (!accept) return false;
  const chips = new Set(words.flatMap(({ cells }) => cells.map((cell) => line.chipOf(cell))));
  const positions = new Set(words.flatMap((word) => [...word.positions]));
  return chips.size > accept.devices && positions.size > (accept.orSymbols ?? 0);
}

function spreadOf(layer: Layer, word: number, cells: readonly number[]): number[] {
  const { line, boundedPins } = layer;
  const all = layer.dataCells(word);
  if (!boundedPins) return all;
  const groupOf = (cell: number): number =>
    cell < line.busCells ? Math.floor(line.placeOf(cell).pin / boundedPins) : -1;
  const group = groupOf(cells[0]);
  const isBounded = group >= 0 && cells.every((cell) => groupOf(cell) === group);
  return isBounded ? all.filter((cell) => groupOf(cell) === group) : all;
}
