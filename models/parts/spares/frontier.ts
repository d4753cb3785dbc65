/** The exact trade-off between spare rows and spare columns, by branching within connected groups of faults. */
import type { z } from 'zod';
import { whole } from '../../../shared/campaign/fields.js';
import { COLUMN, ROW } from './fault-map.js';
import type { Cover, Spares } from './cover.js';

/** In a frontier: no repair within the limits. */
export const BEYOND = 1 << 20;

export function maxNodesSchema(): z.ZodDefault<z.ZodNumber> {
  return whole(1, 1e7)
    .default(100_000)
    .meta({ description: 'The most branches that an exact search may take on one map before it says undecided.' });
}

/**
 * A frontier holds, for r = 0, 1, ..., the fewest columns that finish the repair with at most r rows. Frontiers and
 * group records live on one stack. Every level of the recursion spends a spare, so its depth is bounded by theirs.
 */
export class FrontierSearch {
  /** After `run`, the answer is at the bottom. */
  frontier = new Int32Array(1024);
  /** Lines, permuted so that each connected group is a run. */
  private readonly order: Int32Array;
  private readonly queue: Int32Array;
  /** 1 for a line that the current split has reached, 2 once it is also matched; 0 between splits. */
  private readonly marks: Uint8Array;
  /** What the last split found besides its groups: the lone faults, and a lower bound on the spares needed. */
  private singles = 0;
  private bound = 0;
  /** Lone faults whose lines are not in `order`, for the first split to count. */
  private unlisted = 0;
  private nodesLeft = 0;

  constructor(private readonly cover: Cover) {
    this.order = new Int32Array(cover.live.length);
    this.queue = new Int32Array(cover.live.length);
    this.marks = new Uint8Array(cover.live.length);
  }

  /** The frontier of the uncovered faults, up to `rows` and `columns`. False when `maxNodes` branches did not do. */
  run(rows: number, columns: number, maxNodes: number): boolean {
    const { order, cover } = this;
    const { firstLink, nextLink, ends } = cover.map;
    // Most faults are alone in their lines. Those are only counted, and their lines stay out of the search.
    const busy = cover.listBusy(order);
    let lines = busy;
    let links = 0;
    for (let at = 0; at < busy; at++) {
      links += cover.live[order[at]];
      for (let link = firstLink[order[at]]; link >= 0; link = nextLink[link]) {
        const other = ends[link ^ 1];
        if (cover.live[other] === 1 && cover.isReplaced[other] === 0) order[lines++] = other;
      }
    }
    this.unlisted = cover.uncovered - ((links + lines - busy) >> 1);
    this.nodesLeft = maxNodes;
    this.solveLines(0, lines, rows, columns, rows + columns, 0);
    return this.nodesLeft >= 0;
  }

  /** The rows of the repair with the fewest lines in all, or -1 when there is none. */
  cheapestRows(rows: number): number {
    let best = -1;
    for (let used = 0, fewest = BEYOND; used <= rows; used++) {
      if (used + this.frontier[used] < fewest) fewest = (best = used) + this.frontier[used];
    }
    return best;
  }

  /** Writes the frontier of order[from..to) at `out`. Repairs of more than `total` lines may be missed. */
  private solveLines(from: number, to: number, rows: number, columns: number, total: number, out: number): void {
    const groups = out + rows + 1;
    this.reserve(groups + (to - from) + 2 * (rows + 1));
    const part = this.split(from, to, groups);
    const { singles } = this;
    const slack = total - this.bound;
    for (let used = 0; used <= rows; used++) {
      this.frontier[out + used] = slack < 0 || singles - used > columns ? BEYOND : Math.max(0, singles - used);
    }
    for (let group = groups, start = from; group < part && this.frontier[out + rows] < BEYOND; group += 2) {
      const end = this.frontier[group];
      this.solveGroup(start, end, rows, columns, slack + this.frontier[group + 1], part);
      this.convolve(out, part, rows, columns);
      start = end;
    }
  }

  /** Either the busiest line is replaced, or every line that crosses it at a fault. */
  private solveGroup(from: number, to: number, rows: number, columns: number, total: number, out: number): void {
    const { cover } = this;
    const line = this.busiestLine(from, to);
    const faults = cover.live[line];
    const isRow = cover.map.sides[line] === ROW;
    if (faults === to - from - 1) {
      // All of the group's faults lie on this line.
      const rowsAlone = isRow ? 1 : faults;
      const columnsAlone = isRow ? faults : 1;
      for (let used = 0; used <= rows; used++) this.frontier[out + used] = used < rowsAlone ? columnsAlone : 0;
      return;
    }
    for (let used = 0; used <= rows; used++) this.frontier[out + used] = BEYOND;
    const before = cover.count;
    const child = out + rows + 1;
    for (let branch = 0; branch < 2; branch++) {
      const lines = branch === 0 ? 1 : faults;
      const spentRows = isRow === (branch === 0) ? lines : 0;
      const spentColumns = lines - spentRows;
      if (spentRows > rows || spentColumns > columns || lines > total || --this.nodesLeft < 0) continue;
      if (branch === 0) cover.replace(line);
      else cover.replaceCrossing(line);
      this.solveLines(from, to, rows - spentRows, columns - spentColumns, total - lines, child);
      cover.undo(before);
      const { frontier } = this;
      for (let used = spentRows; used <= rows; used++) {
        frontier[out + used] = Math.min(frontier[out + used], frontier[child + used - spentRows] + spentColumns);
      }
    }
  }

  /** Min-plus convolution of the frontier at `part` into the one at `out`. */
  private convolve(out: number, part: number, rows: number, columns: number): void {
    const { frontier } = this;
    for (let used = rows; used >= 0; used--) {
      let fewest = BEYOND;
      for (let given = 0; given <= used; given++) {
        fewest = Math.min(fewest, frontier[part + given] + frontier[out + used - given]);
        if (frontier[part + given] === 0) break;
      }
      frontier[out + used] = fewest > columns ? BEYOND : fewest;
    }
  }

  /**
   * Moves each connected group of two or more faults to a run at the front of order[from..to), and records its end and
   * its lower bound from `records` on. Returns where the records end.
   */
  private split(from: number, to: number, records: number): number {
    const { order, queue, marks, cover } = this;
    const { live, isReplaced } = cover;
    let reached = from;
    let rest = to;
    let lonely = 0;
    this.bound = 0;
    for (let at = from; at < to; at++) {
      const line = order[at];
      if (marks[line] !== 0) continue;
      if (live[line] < 2 || isReplaced[line] !== 0) continue;
      const start = reached;
      reached = this.gather(line, start);
      const matched = this.match(start, reached);
      this.frontier[records++] = reached;
      this.frontier[records++] = matched;
      this.bound += matched;
    }
    for (let at = from; at < to; at++) {
      const line = order[at];
      if (marks[line] !== 0) marks[line] = 0;
      else {
        queue[--rest] = line;
        if (isReplaced[line] === 0) lonely += live[line];
      }
    }
    for (let at = from; at < to; at++) order[at] = queue[at];
    this.singles = (lonely >> 1) + this.unlisted;
    this.unlisted = 0;
    this.bound += this.singles;
    return records;
  }

  /** Queues the group of `root`, breadth first, from `start`. Returns its end. */
  private gather(root: number, start: number): number {
    const { queue, marks } = this;
    const { isReplaced } = this.cover;
    const { firstLink, nextLink, ends } = this.cover.map;
    let end = start;
    queue[end++] = root;
    marks[root] = 1;
    for (let at = start; at < end; at++) {
      for (let link = firstLink[queue[at]]; link >= 0; link = nextLink[link]) {
        const other = ends[link ^ 1];
        if (marks[other] !== 0 || isReplaced[other] !== 0) continue;
        marks[other] = 1;
        queue[end++] = other;
      }
    }
    return end;
  }

  /** Counts faults that share no line, each of which needs a spare. Going from the leaves makes it exact on a tree. */
  private match(start: number, end: number): number {
    const { queue, marks } = this;
    const { firstLink, nextLink, ends } = this.cover.map;
    let matched = 0;
    for (let at = end - 1; at > start; at--) {
      const line = queue[at];
      for (let link = firstLink[line]; link >= 0 && marks[line] === 1; link = nextLink[link]) {
        if (marks[ends[link ^ 1]] !== 1) continue;
        marks[line] = marks[ends[link ^ 1]] = 2;
        matched++;
      }
    }
    return matched;
  }

  private busiestLine(from: number, to: number): number {
    const { order } = this;
    const { live } = this.cover;
    let busiest = order[from];
    for (let at = from + 1; at < to; at++) if (live[order[at]] > live[busiest]) busiest = order[at];
    return live[busiest] === 2 && to - from > 6 ? this.walk(order[to - 1], (to - from) >> 1) : busiest;
  }

  /** A staircase of faults is cut in the middle: nibbling at its end would take exponential time. */
  private walk(line: number, steps: number): number {
    const { firstLink, nextLink, ends } = this.cover.map;
    for (let previous = -1; steps > 0; steps--) {
      let link = firstLink[line];
      while (ends[link ^ 1] === previous || this.cover.isReplaced[ends[link ^ 1]] !== 0) link = nextLink[link];
      previous = line;
      line = ends[link ^ 1];
    }
    return line;
  }

  private reserve(size: number): void {
    if (size <= this.frontier.length) return;
    const larger = new Int32Array(2 * size);
    larger.set(this.frontier);
    this.frontier = larger;
  }
}

/** The frontier of a whole map, faulty lines included, up to these spares. Undefined when it is undecided. */
export function wholeFrontier(
  cover: Cover,
  search: FrontierSearch,
  { spareRows, spareColumns }: Spares,
  maxNodes: number,
): Int32Array | undefined {
  const frontier = new Int32Array(spareRows + 1).fill(BEYOND);
  if (!cover.start({ spareRows, spareColumns }) || !cover.replaceForced()) return frontier;
  const [rows, columns] = [cover.left[ROW], cover.left[COLUMN]];
  if (!search.run(rows, columns, maxNodes)) return undefined;
  for (let used = 0; used <= rows; used++) {
    frontier[spareRows - rows + used] = Math.min(BEYOND, search.frontier[used] + spareColumns - columns);
  }
  return frontier;
}
