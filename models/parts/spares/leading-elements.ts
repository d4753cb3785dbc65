/** Liang's leading elements: a largest set of faults that share no line, each with the kind of spare that it wants. */
import { maximumMatching } from '../../../shared/numerics/blossom.js';
import { COLUMN, ROW, type FaultMap } from './fault-map.js';
import type { Cover } from './cover.js';

export interface LeadingElements {
  count: number;
  /** The lines that a repair with the fewest spares is built on: rows for UCR elements, columns for UCC. */
  readonly wanted: number[];
  /** Faults that were alone in both their lines from the start (SF). The rest can go either way (AC). */
  singles: number;
}

/** Of the uncovered faults. The cover is left as it was. */
export function leadingElementsOf(cover: Cover): LeadingElements {
  const before = cover.count;
  const found: LeadingElements = { count: 0, wanted: [], singles: 0 };
  peel(cover, found);
  if (cover.uncovered > 0) matchRest(cover, found);
  cover.undo(before);
  return found;
}

/**
 * Repairs with one line for each leading element, if the spares can be shared out so: every group of faults that the
 * wanted lines leave takes either all its rows or all its columns. Otherwise the cover is left as it was.
 */
export function repairWithFewest(cover: Cover, { wanted }: LeadingElements): boolean {
  const before = cover.count;
  for (const line of wanted) cover.replace(line);
  const groups = cover.isWithinBudget() ? openGroups(cover) : undefined;
  const sizes = groups?.map((lines) => lines.length / 2);
  const byRows = sizes && shareOut(sizes, cover.left[ROW], cover.left[COLUMN]);
  if (!groups || !byRows) {
    cover.undo(before);
    return false;
  }
  groups.forEach((lines, group) => {
    for (const line of lines) if (cover.map.sides[line] === (byRows.has(group) ? ROW : COLUMN)) cover.replace(line);
  });
  return true;
}

/** The baseline: faults taken row by row while both lines are unused. With `split`, one is traded for two at will. */
export function firstMetCount(map: FaultMap, split: boolean): number {
  const { ends, firstLink, nextLink, addresses } = map;
  const isUsed = new Uint8Array(map.lines);
  const kept: [number, number][] = [];
  for (const cell of map.rowMajorCells()) {
    const [row, column] = [ends[2 * cell], ends[2 * cell + 1]];
    if (isUsed[row] || isUsed[column]) continue;
    isUsed[row] = isUsed[column] = 1;
    kept.push([row, column]);
  }
  const unusedCrossing = (line: number): number => {
    let lowest = -1;
    for (let link = firstLink[line]; link >= 0; link = nextLink[link]) {
      const other = ends[link ^ 1];
      if (!isUsed[other] && (lowest < 0 || addresses[other] < addresses[lowest])) lowest = other;
    }
    return lowest;
  };
  let count = kept.length;
  // One pass is enough: no fault has two unused lines, so the two that come from a split cannot be split again.
  for (const [row, column] of split ? kept : []) {
    const [otherColumn, otherRow] = [unusedCrossing(row), unusedCrossing(column)];
    if (otherColumn < 0 || otherRow < 0) continue;
    isUsed[otherColumn] = isUsed[otherRow] = 1;
    count++;
  }
  return count;
}

function openLines(cover: Cover): number[] {
  const lines: number[] = [];
  for (let line = 0; line < cover.map.lines; line++) if (cover.isOpen(line)) lines.push(line);
  return lines;
}

function openCrossing(cover: Cover, line: number): number[] {
  const { firstLink, nextLink, ends } = cover.map;
  const lines: number[] = [];
  for (let link = firstLink[line]; link >= 0; link = nextLink[link]) {
    if (!cover.isReplaced[ends[link ^ 1]]) lines.push(ends[link ^ 1]);
  }
  return lines;
}

/** Takes faults that are alone in a line, in rounds that each judge the map as it was when they began. */
function peel(cover: Cover, found: LeadingElements): void {
  const { live, map } = cover;
  const isLeaf = (line: number): boolean => live[line] === 1 && !cover.isReplaced[line];
  for (let leaves = openLines(cover).filter(isLeaf), round = 0; leaves.length > 0; round++) {
    const taken = new Set<number>();
    for (const leaf of leaves) {
      const [other] = openCrossing(cover, leaf);
      const isAlone = live[other] === 1;
      const line = isAlone && map.sides[leaf] === ROW ? leaf : other;
      if (taken.has(line)) continue;
      taken.add(line);
      if (!isAlone) found.wanted.push(line);
      else if (round === 0) found.singles++;
    }
    found.count += taken.size;
    for (const line of taken) cover.replace(line);
    leaves = [];
    for (const line of taken) for (const other of openCrossing(cover, line)) if (isLeaf(other)) leaves.push(other);
  }
}

/** A matched line is wanted when an alternating path from an unmatched line of the other side reaches it. */
function matchRest(cover: Cover, found: LeadingElements): void {
  const lines = openLines(cover);
  const vertexOf = new Int32Array(cover.map.lines);
  lines.forEach((line, vertex) => (vertexOf[line] = vertex));
  const neighbours = lines.map((line) => openCrossing(cover, line).map((other) => vertexOf[other]));
  const mates = maximumMatching(neighbours);
  const queue = [...lines.keys()].filter((vertex) => mates[vertex] < 0);
  found.count += (lines.length - queue.length) / 2;
  const isWanted = new Uint8Array(lines.length);
  for (const vertex of queue) {
    for (const other of neighbours[vertex]) {
      if (isWanted[other]) continue;
      isWanted[other] = 1;
      found.wanted.push(lines[other]);
      queue.push(mates[other]);
    }
  }
}

function openGroups(cover: Cover): number[][] {
  const isSeen = new Uint8Array(cover.map.lines);
  const groups: number[][] = [];
  for (const root of openLines(cover)) {
    if (isSeen[root]) continue;
    isSeen[root] = 1;
    const group = [root];
    for (const line of group) {
      for (const other of openCrossing(cover, line)) {
        if (!isSeen[other]) group.push(other);
        isSeen[other] = 1;
      }
    }
    groups.push(group);
  }
  return groups;
}

/** Subset sum: the groups that take rows, such that the others fit the columns. */
function shareOut(sizes: readonly number[], rows: number, columns: number): Set<number> | undefined {
  const lastGroup = new Int32Array(rows + 1).fill(-1);
  const isReached = (used: number): boolean => used === 0 || lastGroup[used] >= 0;
  let total = 0;
  sizes.forEach((size, group) => {
    total += size;
    for (let used = rows; used >= size; used--) if (!isReached(used) && isReached(used - size)) lastGroup[used] = group;
  });
  let used = Math.max(0, total - columns);
  while (used <= rows && !isReached(used)) used++;
  if (used > rows) return undefined;
  const byRows = new Set<number>();
  for (; used > 0; used -= sizes[lastGroup[used]]) byRows.add(lastGroup[used]);
  return byRows;
}
