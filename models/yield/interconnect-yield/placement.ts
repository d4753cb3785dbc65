import { range } from '../../../shared/numerics/arrays.js';
import { redundancyOf, SiteSet, type Geometry } from './array.js';

/**
 * Looks for columns and rows to drop such that every kept site gets a usable cell of its own, at most one step away.
 * Lines are numbered columns first, then rows.
 */
export class Placement {
  /** After a failure: the unusable cells among sites that had too few usable neighbours, on the first choice. */
  witnesses: number[] = [];
  private readonly isDropped: Uint8Array;
  /** The cells that do not serve their own site, and which site each serves instead. */
  private readonly moved: SiteSet;
  private readonly siteOfCell: Int32Array;
  private readonly seenCells: SiteSet;
  /** For a site that a search has reached: the site that wants its cell, and that cell. */
  private readonly wantedBy: Int32Array;
  private readonly heldCell: Int32Array;

  constructor(
    private readonly geometry: Geometry,
    private readonly unusable: SiteSet,
  ) {
    const { sites } = redundancyOf(geometry);
    this.isDropped = new Uint8Array(geometry.columns + geometry.rows);
    this.moved = new SiteSet(sites);
    this.seenCells = new SiteSet(sites);
    this.siteOfCell = new Int32Array(sites);
    this.wantedBy = new Int32Array(sites);
    this.heldCell = new Int32Array(sites);
  }

  /**
   * A failed choice shows a set of sites that lack cells, and any choice that works must drop a line through that set.
   * So only those lines are branched on, and running out of branches proves failure.
   */
  solve(maxChoices: number): 'placed' | 'impossible' | 'undecided' {
    const { columns, rows, logicalColumns, logicalRows } = this.geometry;
    this.witnesses = this.unusable.members;
    if (this.unusable.members.length > redundancyOf(this.geometry).spares) return 'impossible';
    if (this.unusable.members.length === 0) return 'placed';
    const quota = [columns - logicalColumns, rows - logicalRows];
    const usual = [...this.spreadLines(0, quota[0]), ...this.spreadLines(1, quota[1])];
    const pending: number[][] = [[]];
    const known = new Set<string>();
    for (let choices = 0; choices < pending.length; choices++) {
      if (choices === maxChoices) return 'undecided';
      const forced = pending[choices];
      this.drop(forced, usual);
      const starved = this.match();
      if (!starved) return 'placed';
      if (choices === 0) this.witnesses = starved.filter((site) => this.unusable.has(site));
      // Choices past the budget are never tried; one is enough to show that some were left.
      if (pending.length > maxChoices) continue;
      const hasRoom = quota.map((lines, side) => forced.filter((line) => this.sideOf(line) === side).length < lines);
      const crossed = this.countByLine(starved);
      const lines = range(crossed.length).filter((line) => crossed[line] > 0 && hasRoom[this.sideOf(line)]);
      for (const line of lines.sort((a, b) => crossed[b] - crossed[a])) {
        const next = [...forced, line].sort((a, b) => a - b);
        if (known.size < known.add(next.join()).size) pending.push(next);
      }
    }
    return 'impossible';
  }

  private sideOf(line: number): number {
    return line < this.geometry.columns ? 0 : 1;
  }

  private countByLine(sites: readonly number[]): Int32Array {
    const { columns } = this.geometry;
    const counts = new Int32Array(this.isDropped.length);
    for (const site of sites) {
      counts[site % columns]++;
      counts[columns + Math.floor(site / columns)]++;
    }
    return counts;
  }

  /** Lines that each lie amid an equal share of the unusable cells, since only so many shifts can cross a line. */
  private spreadLines(side: number, count: number): number[] {
    const { members } = this.unusable;
    const [first, end] = side === 0 ? [0, this.geometry.columns] : [this.geometry.columns, this.isDropped.length];
    const damage = this.countByLine(members);
    const lines: number[] = [];
    for (let line = first, passed = 0; lines.length < count; line++) {
      passed += damage[line];
      if (passed * count >= (lines.length + 0.5) * members.length || end - line === count - lines.length)
        lines.push(line);
    }
    return lines;
  }

  /** Each forced line takes the place of the nearest usual one of its side. */
  private drop(forced: readonly number[], usual: readonly number[]): void {
    const others = usual.filter((line) => !forced.includes(line));
    for (const line of forced.filter((candidate) => !usual.includes(candidate))) {
      const distances = others.map((other) =>
        this.sideOf(other) === this.sideOf(line) ? Math.abs(other - line) : Infinity,
      );
      others.splice(distances.indexOf(Math.min(...distances)), 1);
    }
    this.isDropped.fill(0);
    for (const line of [...forced, ...others]) this.isDropped[line] = 1;
  }

  private isKept(site: number): boolean {
    const { columns } = this.geometry;
    return !this.isDropped[site % columns] && !this.isDropped[columns + Math.floor(site / columns)];
  }

  /** Starts with each site on its own cell. Returns sites that together lack cells, or undefined if all are served. */
  private match(): number[] | undefined {
    this.moved.reset();
    for (const site of this.unusable.members) {
      const starved = this.isKept(site) ? this.augment(site) : undefined;
      if (starved) return starved;
    }
    return undefined;
  }

  /** Shifts a chain of sites towards the nearest free cell. If there is none, returns the sites that it reached. */
  private augment(start: number): number[] | undefined {
    const { columns, rows } = this.geometry;
    const seen = this.seenCells.reset();
    const queue = [start];
    for (const site of queue) {
      const column = site % columns;
      const row = (site - column) / columns;
      for (let y = Math.max(0, row - 1); y <= Math.min(rows - 1, row + 1); y++) {
        for (let x = Math.max(0, column - 1); x <= Math.min(columns - 1, column + 1); x++) {
          const cell = y * columns + x;
          if (seen.has(cell) || this.unusable.has(cell)) continue;
          seen.add(cell);
          const isMoved = this.moved.has(cell);
          if (!isMoved && (this.isDropped[x] || this.isDropped[columns + y])) {
            this.shift(start, site, cell);
            return undefined;
          }
          const holder = isMoved ? this.siteOfCell[cell] : cell;
          this.wantedBy[holder] = site;
          this.heldCell[holder] = cell;
          queue.push(holder);
        }
      }
    }
    return queue;
  }

  private shift(start: number, site: number, cell: number): void {
    for (; ; cell = this.heldCell[site], site = this.wantedBy[site]) {
      this.moved.add(cell);
      this.siteOfCell[cell] = site;
      if (site === start) return;
    }
  }
}
