/** What any scheme promises a sampler: which sets of faults cannot beat it, and where faults must meet to do so. */
import { range, sum } from '../../../shared/numerics/arrays.js';

export type Failure = 'ue' | 'sdc';

export interface ModeDamage {
  /** The most symbols of one codeword that such a fault can spoil alone, on-die miscorrections included. */
  readonly symbols: number;
  /** On-die ECC corrects it, unless another fault of its device shares the on-die word. */
  readonly isHidden: boolean;
  /** False for a mode whose rates are 0. */
  readonly occurs: boolean;
}

export interface Guarantees {
  /** Faults that fail together share a word of this many aligned columns. */
  readonly span: number;
  /** Neighbouring DIMMs that work as one rank. */
  readonly lockstep: number;
  /**
   * `word`: they share that word, in one rank, and are live at once. `bank`: an earlier one may have marked its device,
   * and then need only share a bank number with the others, in any rank of the DIMM. `rank`: nothing more is known.
   */
  readonly meeting: 'word' | 'bank' | 'rank';
  readonly modes: readonly ModeDamage[];
  readonly symbolsPerDevice: number;
  /** So many bad symbols in a codeword never give a UE, and never an SDC. */
  readonly corrects: number;
  readonly detects: number;
  /** So many faults may give a UE, or an SDC, whatever they spoil: under an acceptance rule, or after a mark. */
  readonly anyFaults?: Partial<Record<Failure, number>>;
}

/** Past this many faults, no bound is sought. */
const MOST_COUNTED = 256;

export class FailureBounds {
  readonly span: number;
  readonly lockstep: number;
  readonly meeting: Guarantees['meeting'];

  constructor(readonly guarantees: Guarantees) {
    this.span = guarantees.span;
    this.lockstep = guarantees.lockstep;
    this.meeting = guarantees.meeting;
  }

  isHidden(mode: number): boolean {
    return this.guarantees.modes[mode].isHidden;
  }

  /** False only when faults of these modes, one for each entry, cannot give this failure wherever they lie. */
  mayCause(failure: Failure, modes: readonly number[]): boolean {
    const { corrects, detects, anyFaults } = this.guarantees;
    if (modes.length >= (anyFaults?.[failure] ?? Infinity)) return true;
    return this.mostSymbols(modes) > (failure === 'ue' ? corrects : detects);
  }

  /** A lower bound on the faults of a node that has this failure; Infinity when it never has. */
  fewestFaults(failure: Failure): number {
    const { modes, detects } = this.guarantees;
    const occurring = range(modes.length).filter((mode) => modes[mode].occurs);
    if (occurring.length === 0 || (failure === 'sdc' && detects === Infinity)) return Infinity;
    const widest = occurring.reduce((a, b) => (this.shownSymbols(b) > this.shownSymbols(a) ? b : a));
    const faults = [widest];
    while (faults.length < MOST_COUNTED && !this.mayCause(failure, faults)) faults.push(widest);
    return faults.length;
  }

  private shownSymbols(mode: number): number {
    return this.isHidden(mode) ? 0 : this.guarantees.modes[mode].symbols;
  }

  /** Behind on-die ECC, two faults that share a device may spoil all its symbols. Pairing the narrowest does most harm. */
  private mostSymbols(modes: readonly number[]): number {
    const alone = modes.map((mode) => this.shownSymbols(mode)).sort((a, b) => a - b);
    if (!this.guarantees.modes.some(({ isHidden }) => isHidden)) return sum(alone);
    const withPairs = (pairs: number): number => pairs * this.guarantees.symbolsPerDevice + sum(alone.slice(2 * pairs));
    return Math.max(...range((alone.length >> 1) + 1).map(withPairs));
  }
}
