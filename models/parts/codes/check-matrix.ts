/** Binary codes given by the columns of a check matrix, and decoded by a table of syndromes. */
import { range } from '../../../shared/numerics/arrays.js';
import { popCount } from '../../../shared/numerics/bits.js';
import { pow } from '../../../shared/numerics/power.js';
import { once } from '../../../shared/once.js';
import type { Codec, Construction } from './construction.js';
import { binaryWeights, MOST_COUNTED_CHECKS } from './exact-shares.js';
import type { SparseWord } from './sparse-word.js';

export interface CheckMatrix {
  /** Without the lengths, which are added. */
  readonly family: string;
  readonly length: number;
  readonly checks: number;
  readonly capacity: number;
  /** Counted from the weights when left out. */
  readonly distance?: number;
  columns(): readonly number[];
}

export function matrixConstruction({ family, length, checks, capacity, ...matrix }: CheckMatrix): Construction {
  const columns = once(matrix.columns);
  const counted = once(() => binaryWeights(columns(), checks));
  return {
    name: `(${length},${length - checks}) ${family}`,
    symbolBits: 1,
    length,
    dataSymbols: length - checks,
    capacity,
    distance: once(() => matrix.distance ?? range(checks + 2).findIndex((weight) => weight && counted()(weight) > 0n)),
    weights: checks <= MOST_COUNTED_CHECKS ? (weight) => counted()(weight) : undefined,
    codec: () => new MatrixCodec(columns(), checks, capacity),
  };
}

/** x^i modulo a generator of degree `checks`, given without its top term. */
export function powersOfX(generator: number, checks: number, length: number): number[] {
  let power = 1;
  return range(length).map(() => {
    const column = power;
    const top = power & (1 << (checks - 1));
    power = top ? ((power ^ top) << 1) ^ generator : power << 1;
    return column;
  });
}

interface Pivot {
  readonly position: number;
  readonly lowestBit: number;
  readonly reduced: number;
  /** Which pivots' columns add up to `reduced`. */
  readonly sources: number;
}

/** A largest set of independent columns, taking unit columns first. Its size is the matrix's rank. */
function pivotsOf(columns: readonly number[]): Pivot[] {
  const positions = range(columns.length);
  const units = positions.filter((at) => popCount(columns[at]) === 1).sort((a, b) => columns[a] - columns[b]);
  const pivots: Pivot[] = [];
  for (const position of [...units, ...positions]) {
    const { rest, sources } = reduce(columns[position], pivots);
    if (rest !== 0)
      pivots.push({ position, lowestBit: rest & -rest, reduced: rest, sources: sources | (1 << pivots.length) });
  }
  return pivots;
}

function reduce(column: number, pivots: readonly Pivot[]): { rest: number; sources: number } {
  let [rest, sources] = [column, 0];
  for (const pivot of pivots) {
    if ((rest & pivot.lowestBit) === 0) continue;
    rest ^= pivot.reduced;
    sources ^= pivot.sources;
  }
  return { rest, sources };
}

class MatrixCodec implements Codec {
  readonly dataPositions: readonly number[];
  readonly checkPositions: readonly number[];
  readonly syndromeLength = 1;
  private readonly columns: Int32Array;
  private readonly pivots: readonly Pivot[];
  /** Per syndrome: 1 + the highest position of the correctable error that has it, or 0. */
  private readonly leaders: Int32Array;

  constructor(
    columns: readonly number[],
    readonly syndromeBits: number,
    capacity: number,
  ) {
    this.columns = Int32Array.from(columns);
    this.pivots = pivotsOf(columns);
    this.checkPositions = this.pivots.map(({ position }) => position);
    this.dataPositions = range(columns.length).filter((position) => !this.checkPositions.includes(position));
    this.leaders = new Int32Array(capacity > 0 ? pow(2, syndromeBits) : 0);
    if (capacity > 0) this.listErrors(0, 0, capacity);
  }

  private listErrors(syndrome: number, from: number, more: number): void {
    for (let position = from; position < this.columns.length; position++) {
      const next = syndrome ^ this.columns[position];
      this.leaders[next] = position + 1;
      if (more > 1) this.listErrors(next, position + 1, more - 1);
    }
  }

  fillChecks(word: Uint16Array): void {
    const syndrome = word.reduce((total, bit, position) => (bit ? total ^ this.columns[position] : total), 0);
    const { sources } = reduce(syndrome, this.pivots);
    this.checkPositions.forEach((position, index) => (word[position] = (sources >>> index) & 1));
  }

  addSymbol(syndrome: Int32Array, position: number): void {
    syndrome[0] ^= this.columns[position];
  }

  locate(syndrome: Int32Array, radius: number, fix: SparseWord): boolean {
    for (let rest = syndrome[0]; rest !== 0;) {
      const position = this.leaders[rest] - 1;
      if (position < 0 || fix.count === radius) return false;
      fix.push(position);
      rest ^= this.columns[position];
    }
    return true;
  }
}
