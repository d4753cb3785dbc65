/** Where each cell of a line sits in the codewords of one layer. */
import { InputError } from '../../../shared/errors.js';
import { range } from '../../../shared/numerics/arrays.js';
import { beatsOfBinaryWord } from '../codes/binary-fit.js';
import type { LayerCode } from './layer-code.js';
import type { Line } from './line.js';
import type { PlacedLayer } from './stack.js';

export interface WordMap {
  /** What a symbol is cut from: "bit", "chip", "pin", "2 x 4" for pins and beats, or "listed". */
  readonly symbol: string;
  readonly words: number;
  /** By (word x length + position) x symbolBits + bit: its cell, or -1 for one that the line leaves out. */
  readonly cellOfBit: Int32Array;
}

/** Aligned pins and beats of one chip. It holds a whole number of symbols, filled beat after beat. */
interface Tile {
  readonly name: string;
  readonly pins: number;
  readonly beats: number;
}

type Refuse = (reason: string, key?: 'symbol' | 'interleave') => never;

/** `isCarried` says which cells the layer before hands on, where that is not all. */
export function mapWords(
  code: LayerCode,
  line: Line,
  layer: PlacedLayer,
  isCarried?: (cell: number) => boolean,
): WordMap {
  const { chips, width, beats } = line;
  const refuse: Refuse = (reason, key) => {
    const place = layer.scope === 'device' ? `one x${width} chip` : `${chips} x${width} chips`;
    throw new InputError(`this code does not fit ${place} and ${beats} beats: ${reason}`, layer.pathOf(key ?? 'code'));
  };
  if (typeof layer.symbol === 'string' && code.symbolBits === 1)
    throw new InputError('only a Reed-Solomon code has symbols', layer.pathOf('symbol'));
  return layer.scope === 'device'
    ? mapDevices(code, line, layer, refuse)
    : mapAccess(code, line, layer, refuse, isCarried);
}

function mapAccess(
  code: LayerCode,
  line: Line,
  { symbol, interleave = 1 }: PlacedLayer,
  refuse: Refuse,
  isCarried?: (cell: number) => boolean,
): WordMap {
  const { chips, width, beats } = line;
  const wordBits = code.length * code.symbolBits;
  let name = 'listed';
  let tiles: number[][];
  if (typeof symbol === 'object' && 'cells' in symbol) tiles = listedCells(symbol.cells, code, line, chips, refuse);
  else {
    const tile = tileOf(code, line, chips, symbol, refuse);
    if (beats % tile.beats !== 0) refuse(`a codeword takes ${tile.beats} beats; make beats a multiple of that`);
    name = tile.name;
    tiles = tilesOf(tile, chips, width, beats, (chip, bit) => line.cellOfChip(chip, bit));
  }
  if (isCarried) tiles = tiles.filter((cells) => cells.every(isCarried));
  else if (name === 'bit') {
    // A binary word starts on a beat, so a few bits of its last may stay spare.
    const bits = interleave * wordBits;
    const taken =
      beatsOfBinaryWord(bits, chips, width) ??
      refuse(`its ${bits} bits do not fill whole beats of ${chips * width}; change chips or width`);
    if (beats % taken !== 0) refuse(`a codeword takes ${taken} beats; make beats a multiple of that`);
    tiles = tiles.filter((_, index) => index % (taken * chips * width) < bits);
  }
  const cellOfBit = deal(tiles, wordBits, interleave, code.symbolBits, refuse);
  return { symbol: name, words: cellOfBit.length / wordBits, cellOfBit };
}

/** A chip's cells are the data of its words, the line's share first, and then their checks. */
function mapDevices(code: LayerCode, line: Line, layer: PlacedLayer, refuse: Refuse): WordMap {
  const { symbol, interleave = 1 } = layer;
  const { chips, width, chipBits, hiddenBits } = line;
  const { length, symbolBits } = code;
  const dataBits = code.dataSymbols * symbolBits;
  if (chipBits > dataBits && chipBits % dataBits !== 0)
    refuse(
      `a chip's ${chipBits} bits of the line are no multiple of its ${dataBits} data bits; change the code or width`,
    );
  if (typeof symbol === 'object' && 'cells' in symbol) refuse('inside a device, give pins and beats', 'symbol');
  if (symbolBits > 1 && typeof symbol !== 'object')
    refuse(`use a binary code such as sec-136, or layers with a symbol such as { pins: 1, beats: ${symbolBits} }`);
  const chipWords = interleave * Math.ceil(chipBits / dataBits / interleave);
  const allData = chipWords * dataBits;
  const tile = tileOf(code, line, 1, symbol as Exclude<typeof symbol, { cells: unknown }>, refuse);
  const tiles = tilesOf(tile, 1, width, Math.ceil(allData / width), (_, bit) => bit).filter((bits) =>
    bits.every((bit) => bit < allData),
  );
  const data = deal(tiles, dataBits, interleave, symbolBits, refuse);
  if (data.length !== allData)
    refuse(`its ${dataBits} data bits are no whole rows of symbols; change the shape`, 'symbol');

  const dataPositions = code.dataPositions();
  const isData = new Set(dataPositions);
  const checkPositions = range(length).filter((position) => !isData.has(position));
  const cellOfBit = new Int32Array(chips * chipWords * length * symbolBits).fill(-1);
  for (let word = 0; word < chips * chipWords; word++) {
    const [chip, own] = [Math.floor(word / chipWords), word % chipWords];
    const put = (positions: readonly number[], bitOfChip: (index: number) => number): void => {
      for (let index = 0; index < positions.length * symbolBits; index++) {
        if (bitOfChip(index) >= chipBits + hiddenBits) continue;
        const slot = (word * length + positions[Math.floor(index / symbolBits)]) * symbolBits + (index % symbolBits);
        cellOfBit[slot] = line.cellOfChip(chip, bitOfChip(index));
      }
    };
    put(dataPositions, (index) => data[own * dataBits + index]);
    put(checkPositions, (index) => allData + own * checkPositions.length * symbolBits + index);
  }
  return { symbol: tile.name, words: chips * chipWords, cellOfBit };
}

function tileOf(
  { length, symbolBits }: LayerCode,
  { width }: Line,
  chips: number,
  symbol: Exclude<PlacedLayer['symbol'], { cells: unknown }>,
  refuse: Refuse,
): Tile {
  if (typeof symbol === 'object') {
    const { pins, beats } = symbol;
    if (symbolBits > 1 && pins * beats !== symbolBits)
      refuse(`${pins} pins x ${beats} beats are not the ${symbolBits} bits of a symbol; change them`, 'symbol');
    if (width % pins !== 0) refuse(`a symbol's ${pins} pins must divide the width`, 'symbol');
    return { name: `${pins} x ${beats}`, pins, beats };
  }
  if (symbolBits === 1) return { name: 'bit', pins: 1, beats: 1 };
  const hasOneForEachPin = length === chips * width;
  if (symbol === 'pin' || (!symbol && hasOneForEachPin)) {
    if (!hasOneForEachPin) refuse(`pin symbols need one pin for each of its ${length} symbols`);
    return { name: 'pin', pins: 1, beats: symbolBits };
  }
  if (length % chips !== 0)
    refuse(
      `its ${length} symbols are no multiple of the chips; use a code of ${chips} symbols, or set chips: ${length} (in dram-field, devices: ${length})`,
    );
  const chipBits = (length / chips) * symbolBits;
  if (chipBits % width !== 0)
    refuse(`its ${chipBits} bits on each chip are no multiple of the width; give symbol a shape`);
  return { name: 'chip', pins: width, beats: chipBits / width };
}

/** In the order of the bus. `cellOf` takes a chip and one of its bits, counted beat after beat. */
function tilesOf(
  { pins, beats }: Tile,
  chips: number,
  width: number,
  allBeats: number,
  cellOf: (chip: number, bit: number) => number,
): number[][] {
  const bits = range(pins * beats).map((bit) => Math.floor(bit / pins) * width + (bit % pins));
  const tiles = [];
  for (let beat = 0; beat + beats <= allBeats; beat += beats)
    for (let chip = 0; chip < chips; chip++)
      for (let pin = 0; pin < width; pin += pins) tiles.push(bits.map((bit) => cellOf(chip, beat * width + pin + bit)));
  return tiles;
}

function listedCells(
  symbols: readonly (readonly [number, number, number])[][],
  { symbolBits }: LayerCode,
  line: Line,
  chips: number,
  refuse: Refuse,
): number[][] {
  const { width, beats, chipBits, hiddenBits } = line;
  const seen = new Set<number>();
  return symbols.map((cells, index) => {
    if (cells.length !== symbolBits) refuse(`symbol ${index} lists ${cells.length} cells, not ${symbolBits}`, 'symbol');
    return cells.map(([chip, pin, beat]) => {
      const named = `symbol ${index} has [${chip}, ${pin}, ${beat}]`;
      if (chip >= chips || pin >= width) refuse(`${named}, past the last chip or pin; they count from 0`, 'symbol');
      const needed = (beat + 1 - beats) * width;
      if (beat * width + pin >= chipBits + hiddenBits)
        refuse(`${named}, past the last beat; give the layout hiddenBits: ${needed}, or beats: ${beat + 1}`, 'symbol');
      const cell = line.cellOfChip(chip, beat * width + pin);
      if (seen.size === seen.add(cell).size) refuse(`${named}, which is listed twice`, 'symbol');
      return cell;
    });
  });
}

/** Fills words with the tiles, `interleave` words at a time. */
function deal(tiles: number[][], wordBits: number, interleave: number, symbolBits: number, refuse: Refuse): Int32Array {
  const tileBits = tiles.at(0)?.length ?? symbolBits;
  const wordTiles = wordBits / tileBits;
  if (!Number.isInteger(wordTiles)) refuse(`its ${wordBits} bits are no multiple of the shape's ${tileBits}`, 'symbol');
  const group = wordTiles * interleave;
  if (tiles.length === 0 || tiles.length % group !== 0) {
    const [has, takes] = [tiles.length, group].map((count) => (count * tileBits) / symbolBits);
    const what = interleave > 1 ? `${interleave} interleaved words take` : 'a word takes';
    refuse(`there are ${has} symbols to fill, and ${what} ${takes}; choose a length that divides ${has}`);
  }
  const cells = new Int32Array(tiles.length * tileBits);
  tiles.forEach((tile, index) => {
    const inGroup = index % group;
    const slot = index - inGroup + (inGroup % interleave) * wordTiles + Math.floor(inGroup / interleave);
    cells.set(tile, slot * tileBits);
  });
  return cells;
}
