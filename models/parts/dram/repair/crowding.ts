import { popCount } from '../../../../shared/numerics/bits.js';
import { pow } from '../../../../shared/numerics/power.js';
import { wordOf, type Fault } from '../region.js';
import type { LineMap } from './line-map.js';

/**
 * The most lines of one fault that fall in one cache set, without listing them. The set hash is linear, so the address
 * bits that a fault leaves free span a subspace of sets, and each bank and listed row fills one coset of it evenly.
 */
export class Crowding {
  /** Of that subspace. No vector has the highest bit of an earlier one. */
  private readonly basis = new Int32Array(32);
  private rank = 0;
  /** By a coset's least member. */
  private readonly hits: Uint16Array;
  private readonly cosets: number[] = [];

  constructor(
    private readonly map: LineMap,
    sets: number,
  ) {
    this.hits = new Uint16Array(sets);
  }

  /** Undefined when its lines or rows are a run that is no aligned power of two. */
  mostInOneSet(fault: Fault): number | undefined {
    const { map, hits, cosets } = this;
    const isListed = fault.rowList.length > 0;
    const lineBits = wordOf(fault.firstColumn, map.lineColumns) ^ wordOf(fault.lastColumn, map.lineColumns);
    const rowBits = isListed ? 0 : fault.firstRow ^ fault.lastRow;
    const isAligned = (free: number, count: number): boolean =>
      fault.isMasked || (free === count - 1 && !(free & count));
    if (!isAligned(lineBits, fault.wordCount(map.lineColumns)) || !(isListed || isAligned(rowBits, fault.rowCount)))
      return undefined;

    this.rank = 0;
    for (let rest = lineBits; rest !== 0; rest &= rest - 1) this.span(map.columnParts[rest & -rest]);
    for (let rest = rowBits; rest !== 0; rest &= rest - 1) this.span(map.rowPart(rest & -rest));
    const inEachSet = pow(2, popCount(lineBits) + popCount(rowBits) - this.rank);
    if (!isListed && fault.bankCount * popCount(fault.rankMask) === 1) return inEachSet;

    const rows = Math.max(1, fault.rowList.length);
    let [most, found] = [0, 0];
    map.forEachBank(fault, (bankPart) => {
      for (let index = 0; index < rows; index++) {
        const coset = (cosets[found++] = this.reduce(bankPart ^ map.rowPart(fault.rowAt(index))));
        most = Math.max(most, ++hits[coset]);
      }
    });
    for (let index = 0; index < found; index++) hits[cosets[index]] = 0;
    return most * inEachSet;
  }

  private span(set: number): void {
    const rest = this.reduce(set);
    if (rest !== 0) this.basis[this.rank++] = rest;
  }

  /** Clears the highest bit of each vector, with no branch to mispredict. */
  private reduce(set: number): number {
    let rest = set;
    for (let index = 0; index < this.rank; index++) {
      const vector = this.basis[index];
      rest ^= vector & ((rest << Math.clz32(vector)) >> 31);
    }
    return rest;
  }
}
