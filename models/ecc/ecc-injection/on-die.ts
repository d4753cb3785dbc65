import { range } from '../../../shared/numerics/arrays.js';
import type { Code } from '../../parts/codes/code.js';
import type { Decoder } from '../../parts/codes/decoder.js';
import { SparseWord } from '../../parts/codes/sparse-word.js';
import { firstCellOf, Flips } from './patterns/flips.js';
import type { Target } from './target.js';

/** The decoders inside the chips. They flag nothing, and leave a word that they cannot decode as it is. */
export class OnDieStage {
  /** Whether the last pattern had an error on the bus before it was decoded. */
  hadError = false;
  private readonly passed: Flips;
  private readonly decoder: Decoder;
  private readonly length: number;
  private readonly words: SparseWord[];
  /** A slot is word x length + position. Both hold -1 where there is none; `cellOfSlot` only has cells on the bus. */
  private readonly slotOfCell: Int32Array;
  private readonly cellOfSlot: Int32Array;

  constructor({ line, dieWords }: Target, code: Code) {
    const { length } = code;
    const { dataPositions, checkPositions } = code.codec();
    this.passed = new Flips(line.busCells);
    this.decoder = code.decoder();
    this.length = length;
    this.words = range(line.chips * dieWords).map(() => new SparseWord(length));
    this.slotOfCell = new Int32Array(line.cells).fill(-1);
    this.cellOfSlot = new Int32Array(this.words.length * length).fill(-1);
    // A chip's cells are the data of its words, the line's share first, and then their checks.
    const slots = [dataPositions, checkPositions]
      .flatMap((positions) => range(dieWords).flatMap((word) => positions.map((position) => word * length + position)))
      .slice(0, line.chipBits + line.hiddenBits);
    for (const chip of range(line.chips)) {
      slots.forEach((slotInChip, bit) => {
        const [cell, slot] = [line.cellOfChip(chip, bit), chip * dieWords * length + slotInChip];
        this.slotOfCell[cell] = slot;
        if (bit < line.chipBits) this.cellOfSlot[slot] = cell;
      });
    }
  }

  /** What reaches the bus. Valid until the next call. */
  filter({ list, count }: Flips): Flips {
    const { slotOfCell, words, length, passed } = this;
    for (let index = 0; index < count; index++) {
      for (let rest = list[index]; (rest & 15) !== 0; rest &= rest - 1) {
        const slot = slotOfCell[firstCellOf(rest)];
        if (slot >= 0) words[(slot / length) | 0].flip(slot % length);
      }
    }
    this.hadError = false;
    passed.count = 0;
    for (let word = 0; word < words.length; word++) if (words[word].count > 0) this.decode(words[word], word * length);
    return passed;
  }

  private decode(errors: SparseWord, firstSlot: number): void {
    const { cellOfSlot, decoder } = this;
    for (let index = 0; index < errors.count; index++)
      this.hadError ||= cellOfSlot[firstSlot + errors.positions[index]] >= 0;
    decoder.decode(errors);
    decoder.applyFix(errors);
    for (let index = 0; index < errors.count; index++) {
      const cell = cellOfSlot[firstSlot + errors.positions[index]];
      if (cell >= 0) this.passed.addCell(cell);
    }
    errors.clear();
  }
}
