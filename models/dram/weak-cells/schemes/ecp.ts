/** Error-correcting pointers, set from the factory test. They cannot help a cell that it missed. */
import { bitsFor } from '../../../../shared/numerics/bits.js';
import { CORRECTED, DETECTED, UNDETECTED, type Outcome } from '../../../parts/codes/decoder.js';
import type { SparseWord } from '../../../parts/codes/sparse-word.js';
import type { Stack } from '../cells.js';
import type { SchemeOf } from '../schema.js';
import { wordsIn, type Protection } from './protection.js';

export class Ecp implements Protection {
  readonly length: number;
  readonly dataBits: number;
  readonly checkBits: number;
  readonly words: number;
  private readonly pointers: number;

  constructor({ dataBits, pointers }: SchemeOf<'ecp'>, { params }: Stack) {
    this.length = this.dataBits = dataBits;
    this.checkBits = pointers * (bitsFor(dataBits) + 1) + 1;
    this.words = wordsIn(params, dataBits);
    this.pointers = pointers;
  }

  tolerated(flagged: number): number {
    return flagged > this.pointers ? -1 : 0;
  }

  read(errors: SparseWord, flags: SparseWord): Outcome {
    if (flags.count > this.pointers) return DETECTED;
    for (let index = 0; index < errors.count; index++) {
      if (flags.indexOf(errors.positions[index]) < 0) return UNDETECTED;
    }
    return CORRECTED;
  }
}
