/** Reads one block with some of its bits flipped. The codes are linear, so only the errors pass through the decoder. */
import { range } from '../../../../shared/numerics/arrays.js';
import type { Code } from '../../../parts/codes/code.js';
import { DETECTED, type CodeDecoder } from '../../../parts/codes/decoder.js';
import { SparseWord } from '../../../parts/codes/sparse-word.js';
import { LENGTHS, wordsIn } from '../encodings.js';
import { Form, storedBytes } from '../sets/set.js';

/** From best to worst. `Wrong` becomes an SDC if the line unpacks differently. */
export const Read = { Masked: 0, Corrected: 1, Detected: 2, Wrong: 3 } as const;

/** A block that starts within a word of the data array may reach into a ninth. */
const MOST_WORDS = 9;

export class BlockReader {
  /** After a `Wrong` read: the bits of the packed line that are wrong. */
  readonly wrongBits = new SparseWord(64 * MOST_WORDS);
  private readonly words = range(MOST_WORDS).map(() => new SparseWord(72));
  private readonly decoder: CodeDecoder;
  private readonly dataPositions: readonly number[];
  private readonly checkPositions: readonly number[];
  private readonly dataBitAt: number[];

  constructor(code: Code) {
    this.decoder = code.decoder();
    this.dataPositions = code.codec().dataPositions;
    this.checkPositions = code.codec().checkPositions;
    this.dataBitAt = range(72).map((position) => this.dataPositions.indexOf(position));
  }

  /** `flips` are bits of the set, in which the block starts at byte `offset`. */
  read(encoding: number, form: number, offset: number, flips: SparseWord): number {
    const length = LENGTHS[encoding];
    if (length === 0) return Read.Masked;
    // A separate array protects the way's own words, so a block's first and last may hold a neighbour's bytes too.
    const lead = form === Form.Separate ? offset & 7 : 0;
    const count = wordsIn(lead + length);
    const dataBits = form === Form.Separate ? 64 * count : 8 * length;
    const storedBits = Math.max(dataBits, 8 * storedBytes(encoding, form));
    const hasParity = form === Form.Spilled || form === Form.ParityOnly;
    for (let word = 0; word < count; word++) this.words[word].clear();
    let mismatches = 0;
    for (let index = 0; index < flips.count; index++) {
      const bit = flips.positions[index] - 8 * (offset - lead);
      if (bit < 0 || bit >= storedBits) continue;
      const extra = bit - dataBits;
      if (extra < 0) {
        this.words[bit >> 6].push(this.dataPositions[bit & 63]);
        mismatches ^= 1 << (bit >> 6);
      } else if (!hasParity) this.words[extra >> 3].push(this.checkPositions[extra & 7]);
      else if (extra >= 8) this.words[count - 1].push(this.checkPositions[extra & 7]);
      else if (extra < count) mismatches ^= 1 << extra;
    }
    if (form === Form.ParityOnly && mismatches !== 0) return Read.Corrected;
    return this.deliver(count, !hasParity || mismatches !== 0, 8 * lead, 8 * length, hasParity && mismatches !== 0);
  }

  private deliver(count: number, decodes: boolean, firstBit: number, bits: number, alerted: boolean): number {
    const { decoder, wrongBits } = this;
    let corrected = alerted;
    wrongBits.clear();
    for (let word = 0; word < count; word++) {
      const errors = this.words[word];
      if (errors.count === 0) continue;
      if (decodes) {
        if (decoder.decode(errors) === DETECTED) return Read.Detected;
        decoder.applyFix(errors);
        corrected = true;
      }
      for (let index = 0; index < errors.count; index++) {
        const dataBit = this.dataBitAt[errors.positions[index]];
        const bit = 64 * word + dataBit - firstBit;
        if (dataBit >= 0 && bit >= 0 && bit < bits) wrongBits.push(bit);
      }
    }
    return wrongBits.count > 0 ? Read.Wrong : corrected ? Read.Corrected : Read.Masked;
  }
}
