/** What passes between the cache and memory when nothing fails. It is the same for every scheme and every fault. */
import { InputError } from '../../../shared/errors.js';
import { Cache, NONE } from '../../parts/cache/cache.js';
import { Op } from '../../parts/traces/batch.js';
import type { ReplaySummary } from '../../parts/traces/replay.js';
import type { Workload } from '../../parts/traces/workload.js';
import { BLOCK_BYTES } from '../../parts/dram/bit-upsets.js';
import type { Params } from './schema.js';

/** An event takes 17 bytes and up to 8 more in indexes; a block, up to 12. */
const MOST_EVENTS = 2 ** 24;
const MOST_BLOCKS = 2 ** 24;

export const Move = { Fill: 0, CleanEviction: 1, DirtyEviction: 2 } as const;

/** The time of whatever precedes the counted accesses. */
const WARMUP_TIME = -1;

/** Blocks are numbered page by page, in the order that pages are loaded. Times are cycles from the end of the warm-up. */
export interface History {
  readonly blocksPerPage: number;
  /** For each loaded page: its number in the address space, and when it was loaded. */
  readonly pageNumbers: readonly number[];
  readonly loadTimes: readonly number[];
  readonly events: Events;
  readonly summary: ReplaySummary;
}

/** In order of time. A block's events alternate, starting with a fill. */
export class Events {
  count = 0;
  moves = new Uint8Array(1024);
  blocks = new Int32Array(1024);
  /** Names the contents moved: 0 as loaded, and a new number at each dirty eviction. */
  versions = new Int32Array(1024);
  times = new Float64Array(1024);

  push(move: number, block: number, version: number, time: number): void {
    if (this.count === this.moves.length) this.grow();
    this.moves[this.count] = move;
    this.blocks[this.count] = block;
    this.versions[this.count] = version;
    this.times[this.count++] = time;
  }

  private grow(): void {
    if (this.count >= MOST_EVENTS) throw tooLarge(`${MOST_EVENTS} fills and evictions`);
    this.moves = copied(this.moves, new Uint8Array(2 * this.count));
    this.blocks = copied(this.blocks, new Int32Array(2 * this.count));
    this.versions = copied(this.versions, new Int32Array(2 * this.count));
    this.times = copied(this.times, new Float64Array(2 * this.count));
  }
}

export function lineOf({ pageNumbers, blocksPerPage }: History, block: number): number {
  return pageNumbers[Math.floor(block / blocksPerPage)] * blocksPerPage + (block % blocksPerPage);
}

export function blocksOf({ pageNumbers, blocksPerPage }: History): number {
  return pageNumbers.length * blocksPerPage;
}

export async function recordHistory(workload: Workload, { sets, ways, pageBytes }: Params): Promise<History> {
  const blocksPerPage = pageBytes / BLOCK_BYTES;
  const cache = new Cache(sets, ways);
  const blockInFrame = new Int32Array(sets * ways);
  const pages = new Map<number, number>();
  const loadTimes: number[] = [];
  const events = new Events();
  let versions = new Int32Array(blocksPerPage);
  let start: number | undefined;

  const blockOf = (line: number, time: number): number => {
    const number = Math.floor(line / blocksPerPage);
    let page = pages.get(number);
    if (page === undefined) {
      page = pages.size;
      if (page * blocksPerPage >= MOST_BLOCKS) throw tooLarge(`${(MOST_BLOCKS * BLOCK_BYTES) / 2 ** 30} GiB of pages`);
      if (page * blocksPerPage === versions.length) versions = copied(versions, new Int32Array(2 * versions.length));
      pages.set(number, page);
      loadTimes.push(time);
    }
    return page * blocksPerPage + (line % blocksPerPage);
  };

  const summary = await workload.replay(({ count, line, op, time, warmup }) => {
    for (let at = 0; at < count; at++) {
      const now = warmup ? WARMUP_TIME : time[at] - (start ??= time[at]);
      const set = cache.setOf(line[at]);
      let frame = cache.find(set, line[at]);
      if (frame === NONE) {
        frame = cache.victim(set);
        const [victim, block] = [blockInFrame[frame], blockOf(line[at], now)];
        if (cache.dirty[frame]) events.push(Move.DirtyEviction, victim, ++versions[victim], now);
        else if (cache.lines[frame] !== NONE) events.push(Move.CleanEviction, victim, versions[victim], now);
        events.push(Move.Fill, block, versions[block], now);
        cache.fill(frame, line[at], false);
        blockInFrame[frame] = block;
      } else cache.touch(frame);
      if (op[at] === Op.Write) cache.dirty[frame] = 1;
    }
  });
  if (events.count === 0 || events.times[events.count - 1] === WARMUP_TIME) {
    const message = 'no access reaches memory after the warm-up; lower warmup, or shrink the cache';
    throw new InputError(message, ['params', 'workload']);
  }
  return { blocksPerPage, pageNumbers: [...pages.keys()], loadTimes, events, summary };
}

function copied<Values extends Uint8Array | Int32Array | Float64Array>(old: Values, larger: Values): Values {
  larger.set(old);
  return larger;
}

function tooLarge(limit: string): InputError {
  return new InputError(`the workload takes more than ${limit}; shorten it with limit or accesses`, [
    'params',
    'workload',
  ]);
}
