/** The ways to cut a line into equal groups of cells. Erased chips are left out. */
import { range } from '../../../../shared/numerics/arrays.js';
import type { Line } from '../line.js';
import type { Target } from '../target.js';

export interface Units {
  /** For messages, in the plural. */
  readonly name: string;
  readonly count: number;
  readonly bits: number;
  /** The cells of each unit, one unit after another. */
  cells(): Int32Array;
}

function cut(name: string, count: number, bits: number, cellOf: (unit: number, bit: number) => number): Units {
  const cells = (): Int32Array =>
    new Int32Array(count * bits).map((_, index) => cellOf(Math.floor(index / bits), index % bits));
  return { name, count, bits, cells };
}

export function chipsOf(line: Line): Units {
  return cut('chips', line.soundChips, line.chipBits + line.hiddenBits, (chip, bit) => line.cellOfChip(chip, bit));
}

export function bitsOf(line: Line): Units {
  const chips = chipsOf(line);
  return { name: 'bits', count: chips.count * chips.bits, bits: 1, cells: chips.cells };
}

export function pinsOf(line: Line): Units {
  const { soundChips, width, beats } = line;
  return cut('pins', soundChips * width, beats, (pin, beat) => line.cellAt(Math.floor(pin / width), pin % width, beat));
}

/** What one chip gives in one beat, in the order of the bus. */
export function wordsOf(line: Line): Units {
  const { soundChips, width, beats } = line;
  return cut('words', soundChips * beats, width, (word, pin) =>
    line.cellAt(word % soundChips, pin, Math.floor(word / soundChips)),
  );
}

export function symbolsOf(target: Target): Units {
  const { line, symbolBits } = target;
  const bitOfCell = target.bitOfCell();
  const cells = range(line.busCells)
    .filter((cell) => bitOfCell[cell] >= 0 && line.placeOf(cell).chip < line.soundChips)
    .sort((a, b) => bitOfCell[a] - bitOfCell[b]);
  return { name: 'symbols', count: cells.length / symbolBits, bits: symbolBits, cells: () => Int32Array.from(cells) };
}
