import type { Spares } from '../../parts/spares/cover.js';
import { isRepairable, type DieState } from './die-state.js';

/** Dies in one state, by their numbers in the lot. */
export interface Bin {
  readonly state: DieState;
  readonly dies: number[];
}

export type Stack = readonly [number, number];

/** Gathers dies by state. */
export class Bins {
  private readonly byState = new Map<number, Bin>();

  add(state: DieState, die: number): void {
    // No count in a usable state exceeds two dies' spares, which stay below 256.
    const key = (state.rows << 16) | (state.columns << 8) | state.singles;
    const bin = this.byState.get(key);
    if (bin) bin.dies.push(die);
    else this.byState.set(key, { state, dies: [die] });
  }

  /** Copies, the neediest first: by spares needed in all, then fewest lone faults, then most rows. */
  list(): Bin[] {
    const need = ({ rows, columns, singles }: DieState): number => rows + columns + singles;
    return [...this.byState.values()]
      .map(({ state, dies }) => ({ state, dies: [...dies] }))
      .sort(({ state: a }, { state: b }) => need(b) - need(a) || a.singles - b.singles || b.rows - a.rows);
  }
}

/** A lot's dies, sorted by what they need under one count of spares. */
export class Lot {
  readonly bins = new Bins();
  readonly counts = { faultFree: 0, noSharing: 0, interRepairable: 0, irreparable: 0, undecided: 0 };
  dies = 0;

  constructor(readonly spares: Spares) {}

  add(state: DieState | 'irreparable' | 'undecided'): void {
    const die = this.dies++;
    if (typeof state === 'string') {
      this.counts[state]++;
      return;
    }
    this.bins.add(state, die);
    this.counts[isRepairable(state, this.spares) ? 'noSharing' : 'interRepairable']++;
    if (state.rows + state.columns + state.singles === 0) this.counts.faultFree++;
  }
}

/** Moves as many pairs as the two bins hold to `stacks`. They may be the same bin. */
export function stackUp(first: Bin, second: Bin, stacks: Stack[]): void {
  const pairs = first === second ? first.dies.length >> 1 : Math.min(first.dies.length, second.dies.length);
  const lower = first.dies.splice(first.dies.length - pairs);
  const upper = second.dies.splice(second.dies.length - pairs);
  for (let pair = 0; pair < pairs; pair++) stacks.push([lower[pair], upper[pair]]);
}
