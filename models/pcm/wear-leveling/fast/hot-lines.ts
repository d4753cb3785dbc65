/** Moves hot lines among regions, round by round, until a frame fails. */
import { InputError } from '../../../../shared/errors.js';
import type { Random } from '../../../../shared/random/random.js';
import { leastOf } from '../limits.js';
import type { Deadline, HotRegion } from './hot-region.js';

/** About ten minutes. */
const MOST_ROAMING_STAYS = 1e10;

/** Lines with the share of the writes that each has beyond the coldest line's. */
export interface HotLines {
  readonly lines: Int32Array;
  readonly shares: Float64Array;
}

export function hotLinesOf(shares: Float64Array, counts = (_line: number, excess: number) => excess > 0): HotLines {
  const floor = leastOf(shares);
  const found: number[] = [];
  for (let line = 0; line < shares.length; line++) if (counts(line, shares[line] - floor)) found.push(line);
  return { lines: Int32Array.from(found), shares: Float64Array.from(found, (line) => shares[line] - floor) };
}

export interface Chase {
  readonly regionLines: number;
  /** Demand writes in a round. */
  readonly roundWrites: number;
  readonly hot: HotLines;
  /** Gives each round's hot lines in place of `hot.lines`. */
  readonly nextLines?: () => Int32Array;
  /** The keys of an outer Security Refresh, which carries lines from region to region. */
  readonly outerKeys?: Random;
}

export function checkRoaming(stays: number): void {
  if (stays <= MOST_ROAMING_STAYS) return;
  throw new InputError(
    `following new targets each round would take ${stays.toPrecision(2)} steps; use fewer, or set maxWrites`,
    ['params', 'workload', 'targets'],
  );
}

/** Leaves the answer in `deadline`. */
export function chase(regions: readonly HotRegion[], deadline: Deadline, plan: Chase): void {
  const { regionLines, roundWrites, hot, nextLines, outerKeys } = plan;
  const allLines = regions.length * regionLines;
  const count = hot.lines.length;
  const homes = new Int32Array(count).fill(-1);
  const moves = new Float64Array(count);
  const place = (id: number, address: number, time: number): void => {
    if (homes[id] >= 0) regions[homes[id]].leave(id, time);
    homes[id] = address / regionLines;
    regions[homes[id]].enter(id, address % regionLines, hot.shares[id], time);
  };
  let { lines } = hot;
  let key = outerKeys?.below(allLines) ?? 0;
  for (let round = 0; count > 0 && round * roundWrites < deadline.end; round++) {
    const start = round * roundWrites;
    if (nextLines) lines = nextLines();
    if (nextLines || round === 0) for (let id = 0; id < count; id++) place(id, lines[id] ^ key, start);
    if (outerKeys) {
      const previousKey = key;
      key = outerKeys.below(allLines);
      for (let id = 0; id < count; id++) moves[id] = Math.min(lines[id], lines[id] ^ previousKey ^ key) * count + id;
      if (count > 1) moves.sort();
      for (const move of moves) {
        const id = move % count;
        place(id, lines[id] ^ key, start + (((move - id) / count + 1) * roundWrites) / allLines);
      }
    } else if (!nextLines) break;
  }
  for (const region of regions) region.advance(deadline.end);
}

/** The first whole write at or after a time that carries rounding errors. */
export function wholeWrites(time: number): number {
  return Math.max(0, Math.ceil(time - 1e-6));
}
