import type { Traffic } from '../workloads/traffic.js';

/** Security Refresh as the fast engines see it: equal regions with keys of their own. */
export interface RefreshLayout {
  readonly lines: number;
  readonly regionLines: number;
  /** Writes from one step of a region to its next: those that reach it under an outer level, and else all. */
  readonly interval: number;
  /** The interval of an outer level, which carries lines from region to region. */
  readonly outerInterval?: number;
}

/** The writes that reach the memory. */
export interface Profile {
  readonly shares: Float64Array;
  readonly roaming?: Traffic['roaming'];
}

export function profileOf(traffic: Traffic): Profile {
  return { shares: traffic.shares(1), roaming: traffic.roaming };
}

/** A round writes each frame once, unless its two keys happen to be equal. */
export function swapsPerWrite(lines: number, interval: number): number {
  return (1 - 1 / lines) / interval;
}

export function outerSwaps({ lines, outerInterval }: RefreshLayout): number {
  return outerInterval ? swapsPerWrite(lines, outerInterval) : 0;
}

/** Remapping writes for each demand write. */
export function overheadOf(layout: RefreshLayout): number {
  const { lines, regionLines, interval, outerInterval } = layout;
  const inner = swapsPerWrite(regionLines, interval);
  return outerInterval ? outerSwaps(layout) + (1 + outerSwaps(layout)) * inner : (inner * lines) / regionLines;
}

/** Demand writes in a round of the outermost level. */
export function roundWritesOf({ lines, regionLines, interval, outerInterval }: RefreshLayout): number {
  return outerInterval ? lines * outerInterval : regionLines * interval;
}

export function regionSums(values: Float64Array, regionLines: number): Float64Array {
  const sums = new Float64Array(Math.floor(values.length / regionLines));
  for (let line = 0; line < sums.length * regionLines; line++) sums[Math.floor(line / regionLines)] += values[line];
  return sums;
}

/** The demand writes for which a line stays in one frame, by the share of the writes that its region's lines have. */
export function dwellOf(layout: RefreshLayout, regionShare: number): number {
  const { lines, regionLines, interval, outerInterval } = layout;
  if (!outerInterval) return regionLines * interval;
  const inner = (regionLines * interval) / (regionShare + (outerSwaps(layout) * regionLines) / lines);
  const [shorter, longer] = [inner, lines * outerInterval].sort((a, b) => a - b);
  // The mean stay that a write finds itself in, when two periodic moves have unrelated phases.
  return shorter * (1 - shorter / (3 * longer));
}
