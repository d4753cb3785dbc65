import { lowestBit } from '../../../shared/numerics/bits.js';
import type { GaloisField } from './galois-field.js';
import type { SparseWord } from './sparse-word.js';

/** Up to this degree, in a field of at most 8 bits, roots are sought at four positions at once. */
const MOST_PACKED_DEGREE = 16;

/** The step that BCH and Reed-Solomon decoding share: from syndromes to error positions. */
export class ErrorLocator {
  /** The last locator found, lowest coefficient first. Position p is wrong when x^-p is a root. */
  readonly polynomial: Int32Array;
  private readonly previous: Int32Array;
  private readonly scratch: Int32Array;
  private readonly quadraticRoots: Uint16Array;
  /** By term of the locator, its coefficient, and four positions: the term's value at each, a byte apiece. */
  private packedTerms: Int32Array | undefined = undefined;

  constructor(
    private readonly field: GaloisField,
    /** Of the shortened code: a root beyond it is a detected error. */
    private readonly length: number,
    syndromes: number,
  ) {
    this.polynomial = new Int32Array(syndromes + 1);
    this.previous = new Int32Array(syndromes + 1);
    this.scratch = new Int32Array(syndromes + 1);
    this.quadraticRoots = field.quadraticRoots();
  }

  /** Appends to `fix`, each with the value 1, at most `radius` positions that explain syndromes `from` to `to` - 1. */
  locate(syndromes: Int32Array, from: number, to: number, radius: number, fix: SparseWord): boolean {
    const degree = this.berlekampMassey(syndromes, from, to, radius);
    if (degree > radius || this.polynomial[degree] === 0) return false;
    if (degree === 1) return this.take(this.polynomial[1], fix);
    if (degree < 3) return degree === 0 || this.solveQuadratic(fix);
    const canPack = this.field.order < 256 && degree <= MOST_PACKED_DEGREE;
    return canPack ? this.packedChienSearch(degree, fix) : this.chienSearch(degree, fix);
  }

  /** The length of the shortest recurrence; it stops early once that is past `radius`. */
  private berlekampMassey(syndromes: Int32Array, from: number, to: number, radius: number): number {
    const { field, polynomial, previous, scratch } = this;
    for (let at = 0; at <= radius; at++) polynomial[at] = previous[at] = at === 0 ? 1 : 0;
    let degree = 0;
    let lastMiss = 1;
    for (let step = 0, shift = 1; from + step < to; step++, shift++) {
      let miss = syndromes[from + step];
      for (let at = 1; at <= degree; at++) miss ^= field.times(polynomial[at], syndromes[from + step - at]);
      if (miss === 0) continue;
      const grown = Math.max(degree, step + 1 - degree);
      if (grown > radius) return grown;
      const factor = field.over(miss, lastMiss);
      for (let at = 0; at <= grown; at++) scratch[at] = polynomial[at];
      for (let at = shift; at <= grown; at++) polynomial[at] ^= field.times(factor, previous[at - shift]);
      if (grown === degree) continue;
      for (let at = 0; at <= grown; at++) previous[at] = scratch[at];
      degree = grown;
      lastMiss = miss;
      shift = 0;
    }
    return degree;
  }

  private take(locator: number, fix: SparseWord): boolean {
    const position = this.field.log[locator];
    if (position >= this.length) return false;
    fix.push(position);
    return true;
  }

  private solveQuadratic(fix: SparseWord): boolean {
    const { field, polynomial } = this;
    const total = polynomial[1];
    if (total === 0) return false;
    const first = field.times(total, this.quadraticRoots[field.over(polynomial[2], field.times(total, total))]);
    return first !== 0 && this.take(first, fix) && this.take(first ^ total, fix);
  }

  private packedChienSearch(degree: number, fix: SparseWord): boolean {
    const { polynomial, scratch: rows } = this;
    const terms = (this.packedTerms ??= this.tabulateTerms());
    const groups = (this.length + 3) >> 2;
    // The first four terms are kept out of the inner loop, which most locators then skip. Row 0 holds zeros.
    for (let at = 1; at <= degree; at++) rows[at] = (((at - 1) << 8) + polynomial[at]) * groups;
    const first = rows[1];
    const second = rows[2];
    const third = rows[3];
    const fourth = degree > 3 ? rows[4] : 0;
    let missing = degree;
    for (let group = 0; group < groups; group++) {
      let values =
        0x01010101 ^ terms[first + group] ^ terms[second + group] ^ terms[third + group] ^ terms[fourth + group];
      for (let at = 5; at <= degree; at++) values ^= terms[rows[at] + group];
      // The top bit of each byte that is 0.
      let zeros = ~(((values & 0x7f7f7f7f) + 0x7f7f7f7f) | 0 | values | 0x7f7f7f7f);
      for (; zeros !== 0; zeros &= zeros - 1, missing--) fix.push(4 * group + (lowestBit(zeros) >> 3));
    }
    return missing === 0;
  }

  private tabulateTerms(): Int32Array {
    const { exp, log, order } = this.field;
    const groups = (this.length + 3) >> 2;
    const degrees = Math.min(MOST_PACKED_DEGREE, this.polynomial.length - 1);
    const terms = new Int32Array((degrees << 8) * groups);
    for (let at = 1; at <= degrees; at++) {
      for (let position = 0; position < this.length; position++) {
        const exponent = order - ((at * position) % order);
        for (let value = 1; value <= order; value++)
          terms[(((at - 1) << 8) + value) * groups + (position >> 2)] |=
            exp[log[value] + exponent] << (8 * (position & 3));
      }
    }
    return terms;
  }

  private chienSearch(degree: number, fix: SparseWord): boolean {
    const { polynomial, scratch: terms, length } = this;
    const { exp, log, order } = this.field;
    for (let at = 1; at <= degree; at++) terms[at] = polynomial[at];
    let missing = degree;
    for (let position = 0; missing > 0 && position + missing <= length; position++) {
      let value = 1;
      for (let at = 1; at <= degree; at++) {
        value ^= terms[at];
        terms[at] = exp[log[terms[at]] + order - at];
      }
      if (value !== 0) continue;
      fix.push(position);
      missing--;
    }
    return missing === 0;
  }
}
