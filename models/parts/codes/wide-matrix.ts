/** Codes given by a binary check matrix of any height, whose symbols are one column or several neighbouring ones. */
import { InputError } from '../../../shared/errors.js';
import { range } from '../../../shared/numerics/arrays.js';
import { once } from '../../../shared/once.js';
import type { Codec, Construction } from './construction.js';
import { ballSize, binaryWeights, MOST_COUNTED_CHECKS } from './exact-shares.js';
import { lowWeightsOf } from './low-weights.js';
import type { SparseWord } from './sparse-word.js';
import { forEachPattern, symbolErrorsOf, SyndromeTable, type SymbolErrors } from './syndrome-table.js';

export interface WideMatrix {
  /** Without the lengths, which are added. */
  readonly family: string;
  readonly length: number;
  readonly checkBits: number;
  readonly symbolBits: number;
  readonly capacity: number;
  /** For a shortened cyclic code whose generator has the term 1. */
  readonly isShiftInvariant?: boolean;
  /** Whether all codewords have even weight. */
  readonly isEven: boolean;
  columns(): readonly bigint[];
}

export function wideConstruction(matrix: WideMatrix): Construction {
  const { family, length, checkBits, symbolBits, capacity, isShiftInvariant = false, isEven } = matrix;
  const columns = once(matrix.columns);
  const errors = once(() => symbolErrorsOf(columns(), checkBits, symbolBits));
  const dataSymbols = length - checkBits / symbolBits;
  const counted = once(() => binaryWeights(columns().map(Number), checkBits, symbolBits));
  const weights = checkBits <= MOST_COUNTED_CHECKS ? (weight: number): bigint => counted()(weight) : undefined;
  const lowWeights = weights ? undefined : lowWeightsOf(errors, isShiftInvariant, isEven);
  const distance = once(() => {
    const [count, most] = [weights ?? lowWeights?.count, lowWeights?.most ?? length];
    let weight = 1;
    while (weight <= most && count?.(weight) === 0n) weight++;
    // Whoever builds the code has checked that its correctable errors have distinct syndromes.
    return Math.max(weight, 2 * capacity + 1);
  });
  return {
    name: `(${length},${dataSymbols}) ${family}`,
    symbolBits,
    length,
    dataSymbols,
    capacity,
    distance,
    weights,
    lowWeights,
    isEven,
    codec: () => new WideCodec(columns(), errors(), checkSymbolsOf(columns(), checkBits, symbolBits) ?? [], capacity),
  };
}

/** Independent columns in echelon form. */
export class Span {
  private readonly pivots: { lowestBit: bigint; reduced: bigint; sources: bigint }[] = [];

  get rank(): number {
    return this.pivots.length;
  }

  /** Adds all of these columns, or none if they depend on each other or on those before. */
  add(columns: readonly bigint[]): boolean {
    const before = this.rank;
    for (const column of columns) {
      const { rest, sources } = this.reduce(column);
      if (rest === 0n) {
        this.pivots.length = before;
        return false;
      }
      this.pivots.push({ lowestBit: rest & -rest, reduced: rest, sources: sources | (1n << BigInt(this.rank)) });
    }
    return true;
  }

  /** `vector` is `rest` plus the added columns whose bits are set in `sources`. */
  reduce(vector: bigint): { rest: bigint; sources: bigint } {
    let [rest, sources] = [vector, 0n];
    for (const pivot of this.pivots) {
      if ((rest & pivot.lowestBit) !== 0n) [rest, sources] = [rest ^ pivot.reduced, sources ^ pivot.sources];
    }
    return { rest, sources };
  }
}

/** Positions whose columns make an invertible square: the unit columns if there are any, else the last or first. */
export function checkSymbolsOf(
  columns: readonly bigint[],
  checkBits: number,
  symbolBits: number,
): number[] | undefined {
  const columnsAt = (position: number): bigint[] => columns.slice(position * symbolBits, (position + 1) * symbolBits);
  const positions = range(columns.length / symbolBits);
  const units = positions.filter((position) => columnsAt(position).every((column) => (column & (column - 1n)) === 0n));
  for (const order of [[...units, ...positions], positions.toReversed(), positions]) {
    const span = new Span();
    const chosen = order.filter((position) => span.rank < checkBits && span.add(columnsAt(position)));
    if (span.rank === checkBits) return chosen;
  }
  return undefined;
}

/** Maps each correctable error's syndrome to 1 + its highest symbol error. Undefined when two share a syndrome. */
export function leadersOf(errors: SymbolErrors, capacity: number, patterns: number): SyndromeTable | undefined {
  const table = new SyndromeTable(errors.syndromeLength, patterns);
  const sums = new Int32Array((capacity + 1) * errors.syndromeLength);
  let clashes = table.add(sums, 0, 1);
  for (let weight = 1; weight <= capacity && clashes === 0; weight++)
    forEachPattern(
      errors,
      sums,
      0,
      0,
      errors.length,
      weight,
      (key, at, last) => (clashes |= table.add(key, at, last + 1)),
    );
  return clashes === 0 ? table : undefined;
}

class WideCodec implements Codec {
  readonly dataPositions: readonly number[];
  readonly syndromeLength: number;
  readonly syndromeBits: number;
  readonly locateErased?: () => never;
  private readonly symbolBits: number;
  private readonly leaders: SyndromeTable | undefined;
  private readonly rest: Int32Array;
  private readonly checkSpan = new Span();

  constructor(
    private readonly columns: readonly bigint[],
    private readonly errors: SymbolErrors,
    readonly checkPositions: readonly number[],
    capacity: number,
  ) {
    ({ syndromeLength: this.syndromeLength, syndromeBits: this.syndromeBits } = errors);
    const bits = (this.symbolBits = columns.length / errors.length);
    const checks = new Set(checkPositions);
    this.dataPositions = range(errors.length).filter((position) => !checks.has(position));
    for (const position of checkPositions) this.checkSpan.add(columns.slice(position * bits, (position + 1) * bits));
    this.leaders = leadersOf(errors, capacity, Number(ballSize(errors.length, errors.values + 1, capacity)));
    this.rest = new Int32Array(this.syndromeLength);
    if (bits > 1) this.locateErased = refuseErasures;
  }

  fillChecks(word: Uint16Array): void {
    const { symbolBits } = this;
    const syndrome = this.columns.reduce(
      (total, column, index) =>
        (word[Math.floor(index / symbolBits)] >> (index % symbolBits)) & 1 ? total ^ column : total,
      0n,
    );
    const { sources } = this.checkSpan.reduce(syndrome);
    this.checkPositions.forEach((position, index) => {
      word[position] = Number(BigInt.asUintN(symbolBits, sources >> BigInt(index * symbolBits)));
    });
  }

  addSymbol(syndrome: Int32Array, position: number, value: number): void {
    const { syndromes, values, syndromeLength: width } = this.errors;
    const at = (position * values + value - 1) * width;
    for (let entry = 0; entry < width; entry++) syndrome[entry] ^= syndromes[at + entry];
  }

  locate(syndrome: Int32Array, radius: number, fix: SparseWord): boolean {
    const { rest, errors } = this;
    rest.set(syndrome);
    do {
      const error = (this.leaders?.get(rest, 0) ?? 0) - 1;
      if (error < 0 || fix.count === radius) return false;
      const position = Math.floor(error / errors.values);
      const value = error - position * errors.values + 1;
      fix.push(position, value);
      this.addSymbol(rest, position, value);
    } while (rest.some(Boolean));
    return true;
  }
}

export function refuseErasures(): never {
  throw new InputError('a check matrix with symbols cannot fill erasures; use kind: reed-solomon');
}
