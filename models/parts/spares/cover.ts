import { COLUMN, ROW, type FaultMap, type Side } from './fault-map.js';

export const MOST_SPARES = 128;

export interface Spares {
  readonly spareRows: number;
  readonly spareColumns: number;
}

export type RepairOutcome = 'repaired' | 'unrepaired' | 'undecided';

/** A repair under way: the lines replaced so far, and the faults they leave. Replacements can be taken back. */
export class Cover {
  /** The spares left on each side; negative once too many are spent. */
  readonly left = new Int32Array(2);
  /** Each line's uncovered faults. A replaced line keeps the count that it had then. */
  readonly live: Int32Array;
  readonly isReplaced: Uint8Array;
  /** The replaced lines, in order. */
  readonly chosen: Int32Array;
  /** Room for a solver's own list of lines. */
  readonly scratch: Int32Array;
  count = 0;
  uncovered = 0;

  constructor(readonly map: FaultMap) {
    this.live = new Int32Array(map.degrees.length);
    this.isReplaced = new Uint8Array(map.degrees.length);
    this.chosen = new Int32Array(map.degrees.length);
    this.scratch = new Int32Array(map.degrees.length);
  }

  /** Starts on the map as it now is, by replacing its faulty lines. False when they alone are too many. */
  start({ spareRows, spareColumns }: Spares): boolean {
    const { map, live, isReplaced } = this;
    for (let line = 0; line < map.lines; line++) {
      live[line] = map.degrees[line];
      isReplaced[line] = 0;
    }
    this.left[ROW] = spareRows;
    this.left[COLUMN] = spareColumns;
    this.count = 0;
    this.uncovered = map.cells;
    for (let line = 0; line < map.faultyLines; line++) this.replace(line);
    return this.isWithinBudget();
  }

  isWithinBudget(): boolean {
    return this.left[ROW] >= 0 && this.left[COLUMN] >= 0;
  }

  isOpen(line: number): boolean {
    return this.live[line] > 0 && this.isReplaced[line] === 0;
  }

  /** Lists the lines with two or more uncovered faults, and returns how many. It has no branch to mispredict. */
  listBusy(into: Int32Array): number {
    const { live, isReplaced } = this;
    let count = 0;
    for (let line = 0, { lines } = this.map; line < lines; line++) {
      into[count] = line;
      count += ((1 - live[line]) >>> 31) & (isReplaced[line] ^ 1);
    }
    return count;
  }

  replace(line: number): void {
    this.isReplaced[line] = 1;
    this.chosen[this.count++] = line;
    this.spend(line, 1);
  }

  /** Replaces every line that crosses this one at an uncovered fault. */
  replaceCrossing(line: number): void {
    const { firstLink, nextLink, ends } = this.map;
    for (let link = firstLink[line]; link >= 0; link = nextLink[link]) {
      if (this.isReplaced[ends[link ^ 1]] === 0) this.replace(ends[link ^ 1]);
    }
  }

  /** Takes back replacements until `count` are left. */
  undo(count: number): void {
    while (this.count > count) {
      const line = this.chosen[--this.count];
      this.isReplaced[line] = 0;
      this.spend(line, -1);
    }
  }

  /** A line with more faults than the other side has spares must be replaced. -1 when there is none. */
  forcedLine(): number {
    const { live, left, isReplaced } = this;
    const { sides, lines } = this.map;
    for (let line = 0; line < lines; line++) {
      if (live[line] > left[sides[line] ^ 1] && isReplaced[line] === 0) return line;
    }
    return -1;
  }

  /** Must-repair, until no line is forced. False when the spares run out. */
  replaceForced(): boolean {
    for (let line = this.forcedLine(); line >= 0; line = this.forcedLine()) {
      this.replace(line);
      if (!this.isWithinBudget()) return false;
    }
    return true;
  }

  /** The side with more spares left; rows in a tie. */
  richerSide(): Side {
    return this.left[ROW] >= this.left[COLUMN] ? ROW : COLUMN;
  }

  /** The replaced lines of one side, ascending. */
  addresses(side: Side): number[] {
    const { sides, addresses } = this.map;
    const lines = [...this.chosen.subarray(0, this.count)].filter((line) => sides[line] === side);
    return lines.map((line) => addresses[line]).sort((a, b) => a - b);
  }

  private spend(line: number, spares: number): void {
    const { live, isReplaced } = this;
    const { firstLink, nextLink, ends, sides } = this.map;
    this.left[sides[line]] -= spares;
    this.uncovered -= spares * live[line];
    for (let link = firstLink[line]; link >= 0; link = nextLink[link]) {
      if (isReplaced[ends[link ^ 1]] === 0) live[ends[link ^ 1]] -= spares;
    }
  }
}
