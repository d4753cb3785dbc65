/** Where and when a trial's faults strike, which is the same for all schemes, and what each code makes of them. */
import { secondsOf } from '../../../shared/campaign/quantities.js';
import { lowerBound } from '../../../shared/numerics/arrays.js';
import type { Random } from '../../../shared/random/random.js';
import type { Code } from '../../parts/codes/code.js';
import { DETECTED } from '../../parts/codes/decoder.js';
import { SparseWord } from '../../parts/codes/sparse-word.js';
import { BLOCK_BITS, drawFlips } from '../../parts/dram/bit-upsets.js';
import { Move, type History } from './history.js';
import type { Params } from './schema.js';

export interface Strike {
  readonly block: number;
  readonly time: number;
  /** When a cell flips back, or Infinity. */
  readonly until: number;
  /** The one fill that a read fault spoils. */
  readonly fill?: number;
}

/** The data bits of a block that are wrong after decoding; or that the decoder gives up. */
export type Damage = readonly number[] | 'due';

/** Fills of blocks that are struck already are passed over, but not without end. */
const MOST_EVENTS_SEARCHED = 4096;

export function strikeSource(
  history: History,
  { fault }: Params,
  cyclesPerSecond: number,
): (random: Random) => Strike[] {
  const { count, moves, blocks, times } = history.events;
  const lasts = fault.lasts ? secondsOf(fault.lasts) * cyclesPerSecond : Infinity;
  const firstCounted = lowerBound(times.subarray(0, count), 0);
  const struck = new SparseWord(fault.blocks);
  const inCells = (random: Random): Strike[] => {
    const time = random.uniform() * history.summary.cycles;
    drawFlips(random, struck, fault.blocks, lowerBound(history.loadTimes, time) * history.blocksPerPage);
    return Array.from(struck.positions, (block) => ({ block, time, until: time + lasts }));
  };
  const inReads = (random: Random): Strike[] => {
    let first: number;
    do first = firstCounted + random.below(count - firstCounted);
    while (moves[first] !== Move.Fill);
    const strikes: Strike[] = [];
    const end = Math.min(count, first + MOST_EVENTS_SEARCHED);
    for (let fill = first; fill < end && strikes.length < fault.blocks; fill++) {
      if (moves[fill] !== Move.Fill || strikes.some(({ block }) => block === blocks[fill])) continue;
      strikes.push({ block: blocks[fill], time: times[fill], until: times[fill], fill });
    }
    return strikes;
  };
  return fault.kind === 'cell' ? inCells : inReads;
}

/** Flips bits in one codeword of a block, and decodes it. Without a code, a word is 64 bits. */
export function damageSource(code: Code | undefined, flips: number): (random: Random) => Damage {
  const [length, dataBits] = [code?.length ?? 64, code?.dataSymbols ?? 64];
  const errors = new SparseWord(length);
  const dataBitAt = Array.from({ length }, (_, position) => code?.codec().dataPositions.indexOf(position) ?? position);
  return (random) => {
    const firstBit = Math.floor((random.uniform() * BLOCK_BITS) / dataBits) * dataBits;
    drawFlips(random, errors, flips, length);
    if (code?.decoder().decode(errors) === DETECTED) return 'due';
    code?.decoder().applyFix(errors);
    const wrong: number[] = [];
    for (let index = 0; index < errors.count; index++) {
      const bit = dataBitAt[errors.positions[index]];
      if (bit >= 0) wrong.push(firstBit + bit);
    }
    return wrong;
  };
}
