/** The ways to cut some chips of a line into equal groups of cells. */
import { range } from '../../../../shared/numerics/arrays.js';
import type { Line } from '../../../parts/access/line.js';
import type { Target } from '../target.js';

export interface Units {
  /** For messages, in the plural. */
  readonly name: string;
  readonly count: number;
  readonly bits: number;
  /** The cells of each unit, one unit after another. */
  cells(): Int32Array;
  /** Where each unit is a whole chip: which. */
  readonly chips?: readonly number[];
}

function cut(name: string, count: number, bits: number, cellOf: (unit: number, bit: number) => number): Units {
  const cells = (): Int32Array =>
    new Int32Array(count * bits).map((_, index) => cellOf(Math.floor(index / bits), index % bits));
  return { name, count, bits, cells };
}

export function chipsOf(line: Line, chips: readonly number[]): Units {
  const bits = line.chipBits + line.hiddenBits;
  return { ...cut('chips', chips.length, bits, (unit, bit) => line.cellOfChip(chips[unit], bit)), chips };
}

export function bitsOf(line: Line, chips: readonly number[]): Units {
  const { count, bits, cells } = chipsOf(line, chips);
  return { name: 'bits', count: count * bits, bits: 1, cells };
}

/** In the order of the bus. Pins and beats past the last whole block are left out. */
export function blocksOf(line: Line, chips: readonly number[], pins: number, beats: number, name = 'blocks'): Units {
  const perChip = Math.floor(line.width / pins);
  const perRow = chips.length * perChip;
  return cut(name, perRow * Math.floor(line.beats / beats), pins * beats, (unit, bit) =>
    line.cellAt(
      chips[Math.floor((unit % perRow) / perChip)],
      (unit % perChip) * pins + (bit % pins),
      Math.floor(unit / perRow) * beats + Math.floor(bit / pins),
    ),
  );
}

export function pinsOf(line: Line, chips: readonly number[]): Units {
  return blocksOf(line, chips, 1, line.beats, 'pins');
}

/** What one chip gives in one beat. */
export function wordsOf(line: Line, chips: readonly number[]): Units {
  return blocksOf(line, chips, line.width, 1, 'words');
}

/** Those that lie wholly in unerased chips. */
export function symbolsOf({ line, outer, symbolBits, soundChips }: Target): Units {
  const all = outer?.map.cellOfBit ?? wordsOf(line, range(line.chips)).cells();
  const cells = range(all.length / symbolBits)
    .map((symbol) => [...all.subarray(symbol * symbolBits, (symbol + 1) * symbolBits)])
    .filter((own) => own.every((cell) => line.chipOf(cell) < soundChips))
    .flat();
  return { name: 'symbols', count: cells.length / symbolBits, bits: symbolBits, cells: () => Int32Array.from(cells) };
}
