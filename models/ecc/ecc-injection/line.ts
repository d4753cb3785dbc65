/** The cells that a pattern can hit. A lone codeword is a line of one beat, with a chip for each symbol. */
import { NIBBLE } from './patterns/flips.js';
import type { Params } from './schema.js';

export interface Shape {
  readonly chips: number;
  readonly width: number;
  readonly beats: number;
  readonly hiddenBits: number;
}

const LAYOUTS = {
  'ddr4-x4': { chips: 18, width: 4, beats: 8, hiddenBits: 0 },
  'ddr4-x8': { chips: 9, width: 8, beats: 8, hiddenBits: 0 },
  'ddr4-lockstep': { chips: 36, width: 4, beats: 4, hiddenBits: 0 },
  'ddr5-x4': { chips: 10, width: 4, beats: 16, hiddenBits: 0 },
};

export function shapeOf(layout: NonNullable<Params['layout']>): Shape {
  return typeof layout === 'string' ? LAYOUTS[layout] : layout;
}

/**
 * Cells are numbered in the order of the bus, and the hidden cells follow. Each beat starts a new nibble, so that no
 * nibble lies in two codewords; the numbers that this skips belong to no chip.
 */
export class Line implements Shape {
  readonly chips: number;
  readonly width: number;
  readonly beats: number;
  readonly hiddenBits: number;
  /** The chips that patterns fall on. The erased ones come after them. */
  readonly soundChips: number;
  readonly busCells: number;
  readonly cells: number;
  /** What one chip puts on the bus. */
  readonly chipBits: number;
  private readonly beatCells: number;

  constructor({ chips, width, beats, hiddenBits }: Shape, erasures: number) {
    this.chips = chips;
    this.width = width;
    this.beats = beats;
    this.hiddenBits = hiddenBits;
    this.soundChips = chips - erasures;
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

  /** Of a cell on the bus. */
  placeOf(cell: number): { chip: number; pin: number; beat: number } {
    const wire = cell % this.beatCells;
    return { chip: Math.floor(wire / this.width), pin: wire % this.width, beat: Math.floor(cell / this.beatCells) };
  }
}
