/** The cells of one access. A lone codeword is a line of one beat, with a chip for each symbol. */
import { NIBBLE } from './flips.js';

export interface LineShape {
  readonly chips: number;
  readonly width: number;
  readonly beats: number;
  /** Cells of each chip beyond its burst: the rest of its on-die word with the checks, or beats that a scheme adds. */
  readonly hiddenBits: number;
}

/**
 * Cells are numbered in the order of the bus, and the hidden cells follow. Each beat starts a new nibble, so that no
 * nibble lies in two codewords; the numbers that this skips belong to no chip.
 */
export class Line implements LineShape {
  readonly chips: number;
  readonly width: number;
  readonly beats: number;
  readonly hiddenBits: number;
  readonly busCells: number;
  readonly cells: number;
  /** What one chip puts on the bus. */
  readonly chipBits: number;
  private readonly beatCells: number;

  constructor({ chips, width, beats, hiddenBits }: LineShape) {
    this.chips = chips;
    this.width = width;
    this.beats = beats;
    this.hiddenBits = hiddenBits;
    this.chipBits = width * beats;
    this.beatCells = NIBBLE * Math.ceil((chips * width) / NIBBLE);
    this.busCells = beats * this.beatCells;
    this.cells = this.busCells + chips * hiddenBits;
  }

  cellAt(chip: number, pin: number, beat: number): number {
    return beat * this.beatCells + chip * this.width + pin;
  }

  /** `bit` counts a chip's cells: those on the bus, beat after beat, and then the hidden ones. */
  cellOfChip(chip: number, bit: number): number {
    if (bit >= this.chipBits) return this.busCells + chip * this.hiddenBits + bit - this.chipBits;
    return this.cellAt(chip, bit % this.width, Math.floor(bit / this.width));
  }

  /** `chips` or more for a number that belongs to no chip. */
  chipOf(cell: number): number {
    if (cell >= this.busCells) return Math.floor((cell - this.busCells) / this.hiddenBits);
    return Math.floor((cell % this.beatCells) / this.width);
  }

  /** -1 for a nibble that does not lie in one chip. */
  chipOfNibbles(): Int32Array {
    return new Int32Array(Math.ceil(this.cells / NIBBLE)).map((_, nibble) => {
      const chip = this.chipOf(NIBBLE * nibble);
      return chip === this.chipOf(NIBBLE * nibble + NIBBLE - 1) ? chip : -1;
    });
  }

  /** Of a cell on the bus. */
  placeOf(cell: number): { chip: number; pin: number; beat: number } {
    const wire = cell % this.beatCells;
    return { chip: Math.floor(wire / this.width), pin: wire % this.width, beat: Math.floor(cell / this.beatCells) };
  }
}
