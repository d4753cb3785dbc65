import type { GaloisField } from './galois-field.js';
import type { SparseWord } from './sparse-word.js';

/** The step that BCH and Reed-Solomon decoding share: from syndromes to error positions. */
export class ErrorLocator {
  /** The last locator found, lowest coefficient first. Position p is wrong when x^-p is a root. */
  readonly polynomial: Int32Array;
  private readonly previous: Int32Array;
  private readonly scratch: Int32Array;
  private readonly quadraticRoots: Uint16Array;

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
    return degree === 0 || (degree === 2 ? this.solveQuadratic(fix) : this.chienSearch(degree, fix));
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
