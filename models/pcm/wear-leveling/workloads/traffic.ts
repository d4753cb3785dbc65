import type { Note } from '../../../../shared/model.js';
import { seededRandom } from '../../../../shared/random/keys.js';
import type { Streams } from '../streams.js';
import type { Bursts } from './bursts.js';

export interface Geometry {
  readonly lines: number;
  readonly blockLines: number;
  readonly epochWrites: number;
}

/** The lines written, one after another, without end. */
export interface Addresses {
  /** Whether the latest was one of the workload's targets rather than a random line. */
  readonly targeted: boolean;
  next(): number;
  /** Passes over writes that nobody looks at. */
  skip(writes: number): void;
  /** Where targets roam: told when a remapping round ends. */
  newRound?(): void;
}

/** One epoch's writes to some blocks. The arrays may be reused. */
export interface EpochWrites {
  readonly blocks: ArrayLike<number>;
  readonly writes: ArrayLike<number>;
  /** Where targets roam: the one line of each entry that is written. */
  readonly lines?: Int32Array;
}

export interface Epochs {
  /** What every block gets in every epoch, on top of `next`. */
  readonly evenWrites: number;
  /** The most blocks that an epoch lists. */
  readonly mostBlocks: number;
  next(): EpochWrites;
}

/** One trial's writes, in the forms that the engines read. Each call starts from the first write. */
export interface Traffic {
  /** The lines that take turns, at first, where the workload has such. */
  readonly targets?: Int32Array;
  /** The writes after which a trace repeats. */
  readonly period?: number;
  addresses(): Addresses;
  /** The expected share of the writes of each run of `groupLines` lines. Callers must not change it. */
  shares(groupLines: number): Float64Array;
  bursts(): Bursts;
  /** Where targets change with each remapping round: gives one round's after another. */
  readonly roaming?: () => () => Int32Array;
  /** Where epochs differ from each other. */
  epochs?(): Epochs;
}

export interface Workload {
  readonly assumptions: readonly Note[];
  /** A trace's own rate. */
  readonly writesPerSecond?: number;
  /** `fromEnd` puts targets at `line: worst` on the last lines, and not the first. */
  traffic(streams: Streams, fromEnd?: boolean): Traffic;
}

/** For what is the same in every trial, whichever lines it draws as targets. */
export function anyTraffic(workload: Workload): Traffic {
  return workload.traffic(seededRandom);
}
