import { range } from '../../../../shared/numerics/arrays.js';
import { bitsFor } from '../../../../shared/numerics/bits.js';
import type { Random } from '../../../../shared/random/random.js';
import type { Trial } from '../trial.js';
import type { Memory } from '../write-by-write.js';
import { EXPECTED_WEAR } from './leveling.js';

export const REFRESH_APPROXIMATIONS = [
  EXPECTED_WEAR,
  'Under Security Refresh the fast engine follows each move of a hot line, and spreads swaps and cold lines evenly. ' +
    'Where the moves are too many, it sums all rounds at once, and takes an inner level to spread wear normally.',
];

/** Two keys and a pointer. */
export function refresherBits(lines: number): number {
  return 3 * bitsFor(lines);
}

/** One Security Refresh (Seong et al. 2010): a pointer sweeps the lines, swapping each from the old key to the new. */
export class Refresher {
  rounds = 0;
  private previousKey: number;
  private key: number;
  private pointer = 0;

  constructor(
    private readonly lines: number,
    private readonly random: Random,
  ) {
    this.previousKey = random.below(lines);
    this.key = random.below(lines);
  }

  placeOf(address: number): number {
    const mate = address ^ this.previousKey ^ this.key;
    return address ^ (Math.min(address, mate) < this.pointer ? this.key : this.previousKey);
  }

  /** `first` is added to the places that `medium` is told to swap. */
  step(medium: Pick<Memory, 'swap'>, first = 0): void {
    const { pointer, previousKey, key } = this;
    if ((pointer ^ previousKey ^ key) > pointer) medium.swap(first + (pointer ^ previousKey), first + (pointer ^ key));
    if (++this.pointer < this.lines) return;
    this.pointer = 0;
    this.rounds++;
    this.previousKey = key;
    this.key = this.random.below(this.lines);
  }
}

/** Regions that keep their lines, each with a Refresher of its own. */
export class RefreshedRegions {
  readonly refreshers: readonly Refresher[];

  constructor(
    { params, random }: Trial,
    private readonly regionLines: number,
    private readonly memory: Memory,
  ) {
    this.refreshers = range(params.lines / regionLines).map(
      (region) => new Refresher(regionLines, random('keys', region)),
    );
  }

  regionOf(address: number): number {
    return (address / this.regionLines) | 0;
  }

  frameOf(address: number): number {
    const within = address & (this.regionLines - 1);
    return address - within + this.refreshers[this.regionOf(address)].placeOf(within);
  }

  step(region: number): void {
    this.refreshers[region].step(this.memory, region * this.regionLines);
  }
}
