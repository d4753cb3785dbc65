/** The table of hard-error schemes: at which of a frame's faults it loses room. */
import { range } from '../../../../shared/numerics/arrays.js';
import { binomialAtMost, binomialMass } from '../../../../shared/numerics/discrete.js';
import { pow } from '../../../../shared/numerics/power.js';
import { LINE_BYTES } from '../../../parts/cache/geometry.js';
import type { FaultStream } from '../../../parts/endurance/fault-stream.js';

export const DATA_CELLS = 8 * LINE_BYTES;
const WORDS = 8;
const WORD_CELLS = DATA_CELLS / WORDS;
const CHECK_CELLS = 7;
/** Every scheme sees the same cells. Those without a code pass over the check cells, which come last. */
export const FRAME_CELLS = DATA_CELLS + WORDS * CHECK_CELLS;
/** A bad byte costs itself and a pointer. */
const PAD_STEPS = LINE_BYTES / 2;
const PAD_TAG_BITS = 7;

export interface HardErrors {
  /** A frame's room is lost in this many equal steps. With more than one, a set pools what its frames have left. */
  readonly steps: number;
  readonly storageOverhead: number;
  /** Fills in the rank of the fault that causes each step. */
  findSteps(faults: FaultStream, ranks: Int32Array): void;
  /** The chance of 0, 1, ... `steps` steps taken, when each cell is dead with this chance. */
  stepsTaken(deadShare: number): number[];
}

const anyDead = (deadShare: number, cells: number): number => -Math.expm1(cells * Math.log1p(-deadShare));

const disable: HardErrors = {
  steps: 1,
  storageOverhead: 0,
  findSteps(faults, ranks) {
    let rank = 0;
    while (faults.cellAt(rank) >= DATA_CELLS) rank++;
    ranks[0] = rank;
  },
  stepsTaken: (deadShare) => [Math.exp(DATA_CELLS * Math.log1p(-deadShare)), anyDead(deadShare, DATA_CELLS)],
};

const sec64: HardErrors = {
  steps: 1,
  storageOverhead: CHECK_CELLS / WORD_CELLS,
  findSteps(faults, ranks) {
    for (let rank = 0, struck = 0; ; rank++) {
      const cell = faults.cellAt(rank);
      const word = 1 << (cell < DATA_CELLS ? cell / WORD_CELLS : (cell - DATA_CELLS) / CHECK_CELLS);
      ranks[0] = rank;
      if ((struck & word) !== 0) return;
      struck |= word;
    }
  },
  stepsTaken(deadShare) {
    const alive = pow(binomialAtMost(1, WORD_CELLS + CHECK_CELLS, deadShare), WORDS);
    return [alive, 1 - alive];
  },
};

/** Point-and-Discard. With `frozen`, a byte that has become a pointer is no longer written, and so cannot fail. */
function pointAndDiscard(frozen: boolean): HardErrors {
  const retired = new Uint8Array(LINE_BYTES);
  return {
    steps: PAD_STEPS,
    storageOverhead: PAD_TAG_BITS / DATA_CELLS,
    findSteps(faults, ranks) {
      retired.fill(0);
      for (let rank = 0, step = 0, top = LINE_BYTES - 1; step < PAD_STEPS; rank++) {
        const byte = faults.cellAt(rank) >> 3;
        if (byte >= LINE_BYTES || retired[byte] === 1) continue;
        retired[byte] = 1;
        ranks[step++] = rank;
        if (!frozen) continue;
        while (retired[top] === 1) top--;
        retired[top] = 1;
      }
    },
    stepsTaken(deadShare) {
      const [units, chance] = frozen ? [PAD_STEPS, anyDead(deadShare, 16)] : [LINE_BYTES, anyDead(deadShare, 8)];
      const below = range(PAD_STEPS).map((bad) => binomialMass(bad, units, chance));
      return [...below, 1 - binomialAtMost(PAD_STEPS - 1, units, chance)];
    },
  };
}

export const HARD_ERRORS = { disable, sec64, pad: pointAndDiscard(false), 'pad-frozen': pointAndDiscard(true) };

export const HARD_ERROR_NAMES = Object.keys(HARD_ERRORS) as (keyof typeof HARD_ERRORS)[];

/** A read undoes three of a frame's bad bytes in each extra cycle. */
export function readDelay(badBytes: number): number {
  return Math.ceil(badBytes / 3);
}
