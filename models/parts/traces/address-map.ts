import { InputError } from '../../../shared/errors.js';

const REGION_BYTES = 2 ** 32;
const PLAIN_REGIONS = 2 ** 20;

/**
 * Gives every 64-bit address of every address space its own exact double. Addresses below 2^52 in space 0 stay as they
 * are. Any other 4 GiB region is renumbered from 2^52 up, in order of first use, and so keeps its low 32 bits.
 */
export class AddressMap {
  private readonly bases = new Map<number, number>();
  private lastKey = -1;
  private lastBase = 0;

  constructor(private readonly name: string) {}

  get renumbered(): boolean {
    return this.bases.size > 0;
  }

  addressOf(space: number, high: number, low: number): number {
    const key = space * REGION_BYTES + high;
    if (key < PLAIN_REGIONS) return key * REGION_BYTES + low;
    if (key !== this.lastKey) {
      this.lastBase = this.bases.get(key) ?? this.add(key);
      this.lastKey = key;
    }
    return this.lastBase + low;
  }

  private add(key: number): number {
    // The last region stays free for an access that runs past the end of the one before.
    if (this.bases.size === PLAIN_REGIONS - 1) {
      throw new InputError(`${this.name}: the addresses are scattered over a million 4 GiB regions; check the format`);
    }
    const base = (PLAIN_REGIONS + this.bases.size) * REGION_BYTES;
    this.bases.set(key, base);
    return base;
  }
}
