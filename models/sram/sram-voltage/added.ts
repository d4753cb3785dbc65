/** Ways of disabling that a plugin adds. */
import { isPowerOfTwo } from '../../../shared/numerics/bits.js';
import { createAdded, nonsense, schemesFor, type SchemePlugin } from '../../parts/added-schemes.js';

export interface SramHost {
  readonly sets: number;
  readonly ways: number;
  /** The data cells of an entry. */
  readonly entryBits: number;
}

/** Follows one die at a time, as its voltage falls and its faults appear. */
export interface SramDisabling {
  /** It tells faults apart only by their aligned piece of so many cells, a power of two; default: 1. */
  readonly pieceBits?: number;
  /** What it adds to each entry, such as a fault map; default: 0. */
  readonly storageBits?: number;
  /** Starts a die with no faults. */
  reset(): void;
  /** A piece of an entry has become faulty, once and for good. Returns false if the die no longer works. */
  addFault(set: number, way: number, piece: number): boolean;
  /** The share of the cache that holds data now. It is asked of dies that no longer work, too. */
  capacity(): number;
}

export type SramScheme = SchemePlugin<SramHost, SramDisabling>;

export const sramScheme = schemesFor<SramHost, SramDisabling>('sram-voltage');

/** Stands in a scheme for the settings of a plugin's disabling, and checks its answers. */
export class AddedDisabling implements SramDisabling {
  readonly kind = 'added';
  readonly pieceBits: number;
  readonly storageBits: number;
  readonly fullCapacity: number;
  /** The kind that the campaign names. */
  readonly name: string;
  private readonly own: SramDisabling;

  constructor(plugin: SramScheme, settings: Record<string, unknown>, { sets, ways, entryBits }: SramHost) {
    this.name = plugin.kind;
    this.own = createAdded(plugin, settings, { sets, ways, entryBits }, ['reset', 'addFault', 'capacity']);
    const { pieceBits = 1, storageBits = 0 } = this.own;
    if (!(Number.isInteger(pieceBits) && isPowerOfTwo(pieceBits) && pieceBits <= entryBits)) {
      throw nonsense(this.name, 'create', `pieceBits: ${pieceBits}`, `a power of two up to ${entryBits} there`);
    }
    if (!(Number.isFinite(storageBits) && storageBits >= 0)) {
      throw nonsense(this.name, 'create', `storageBits: ${storageBits}`, 'a number from 0 there');
    }
    this.pieceBits = pieceBits;
    this.storageBits = storageBits;
    this.reset();
    this.fullCapacity = this.capacity();
  }

  reset(): void {
    this.own.reset();
  }

  addFault(set: number, way: number, piece: number): boolean {
    const works = this.own.addFault(set, way, piece);
    if (typeof works !== 'boolean') throw nonsense(this.name, 'addFault', works, 'true or false');
    return works;
  }

  capacity(): number {
    const share = this.own.capacity();
    if (typeof share === 'number' && share >= 0 && share <= 1) return share;
    throw nonsense(this.name, 'capacity', share, 'a share from 0 to 1');
  }
}
