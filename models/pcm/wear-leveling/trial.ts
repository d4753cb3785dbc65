/** What the engines are given, and what they give back. */
import type { FrameLimits } from './limits.js';
import type { Observed } from './metrics.js';
import type { Params } from './params.js';
import type { Streams } from './streams.js';
import type { Traffic } from './workloads/traffic.js';

/** One scheme's view of a trial. Traffic and limits are the same for all schemes, and the streams its own. */
export interface Trial {
  readonly params: Params;
  /** The demand writes after which it stops. */
  readonly horizon: number;
  readonly traffic: Traffic;
  readonly limits: FrameLimits;
  readonly random: Streams;
}

/** A run to the first worn-out frame, or to the horizon. */
export interface Life {
  readonly writes: number;
  /** The demand writes that reach the memory, where a cache absorbs some. */
  readonly memoryWrites?: number;
  /** Set when it stopped short of the horizon with no frame worn out. */
  readonly outlived?: boolean;
  readonly remaps: number;
  /** Of each frame at the end; of each block's frame, where blocks move. It may cost a second run. */
  usage(): Float64Array;
  readonly observed?: Observed;
}
