import { popCount } from '../../../../shared/numerics/bits.js';
import type { Fault } from '../region.js';
import { Crowding } from './crowding.js';
import type { LineMap } from './line-map.js';
import type { Repair } from './repair.js';

interface Lock {
  readonly fault: Fault;
  readonly lines: number;
  /** Where its stretch of the list of locked lines starts, once it is mapped. */
  start: number;
}

const NONE: readonly Fault[] = [];

/**
 * Repair by locking lines in the last-level cache. Conflicts are what is studied, so every verdict is that of mapping
 * each line to its set. But the mapping is put off while the locks' own fullest sets, added up, stay within the ways.
 */
export class LockedLines implements Repair {
  lockedLines = 0;
  private readonly counts: Uint16Array;
  private readonly mostLines: number;
  private readonly crowding: Crowding;
  /** The first `mapped` are in `counts`. */
  private locks: Lock[] = [];
  private mapped = 0;
  /** The set of every mapped line, in the order they were locked: the undo list. */
  private sets: Int32Array = new Int32Array(1024);
  private length = 0;
  private readonly lineParts: Int32Array;
  /** The most lines that a set is known to have held, and a bound on those that any holds now. */
  private peak = 0;
  private waysBound = 0;

  constructor(
    private readonly map: LineMap,
    sets: number,
    private readonly maxWays: number,
    capLines: number,
  ) {
    this.counts = new Uint16Array(sets);
    this.mostLines = Math.min(capLines, maxWays * sets);
    this.crowding = new Crowding(map, sets);
    this.lineParts = new Int32Array(map.columnParts.length);
  }

  /** Locked lines in each set. */
  get occupancy(): Uint16Array {
    this.mapAll();
    return this.counts;
  }

  get mostWays(): number {
    if (this.locks.length > 1) this.mapAll();
    return this.peak;
  }

  tryRepair(fault: Fault): boolean {
    const lines = popCount(fault.rankMask) * fault.bankCount * fault.rowCount * fault.wordCount(this.map.lineColumns);
    if (lines > this.mostLines) return false;
    const earlier = this.holds(fault) ? this.faultsSharingLines(fault) : NONE;
    if (earlier.length === 0 && this.lockedLines + lines > this.mostLines) return false;
    const ownWays = lines === 1 ? 1 : this.crowding.mostInOneSet(fault);
    if (ownWays !== undefined && ownWays > this.maxWays) return false;
    if (ownWays !== undefined && earlier.length === 0 && this.waysBound + ownWays <= this.maxWays) {
      this.locks.push({ fault, lines, start: 0 });
      this.lockedLines += lines;
      this.waysBound += ownWays;
      this.peak = Math.max(this.peak, ownWays);
      return true;
    }

    this.mapAll();
    const start = this.length;
    const ways = this.mapLines(fault, lines, earlier);
    if (ways > this.maxWays || this.lockedLines + this.length - start > this.mostLines) {
      this.unmap(start, this.length - start);
      this.length = start;
      return false;
    }
    this.mapped = this.locks.push({ fault, lines: this.length - start, start });
    this.lockedLines += this.length - start;
    this.waysBound = this.peak = ways;
    return true;
  }

  release(dimm: number): void {
    if (!this.locks.some(({ fault }) => fault.dimm === dimm)) return;
    this.mapAll();
    for (const { fault, start, lines } of this.locks) {
      if (fault.dimm !== dimm) continue;
      this.unmap(start, lines);
      this.lockedLines -= lines;
    }
    this.locks = this.locks.filter(({ fault }) => fault.dimm !== dimm);
    this.mapped = this.locks.length;
    const last = this.locks.at(-1);
    this.length = last ? last.start + last.lines : 0;
  }

  reset(): void {
    this.peak = this.waysBound = 0;
    if (this.locks.length === 0) return;
    if (this.length > this.counts.length >> 4) this.counts.fill(0);
    else for (let index = 0; index < this.length; index++) this.counts[this.sets[index]] = 0;
    this.locks = [];
    this.length = this.lockedLines = this.mapped = 0;
  }

  /** Whether an access to these cells would find a repair line. */
  holds(cells: Fault): boolean {
    for (let index = 0; index < this.locks.length; index++)
      if (this.shareLines(this.locks[index].fault, cells)) return true;
    return false;
  }

  private faultsSharingLines(fault: Fault): Fault[] {
    return this.locks.map((lock) => lock.fault).filter((other) => this.shareLines(other, fault));
  }

  private shareLines(first: Fault, second: Fault): boolean {
    const sameSpace = first.dimm === second.dimm && (!this.map.perDevice || first.device === second.device);
    return sameSpace && first.meets(second, this.map.lineColumns);
  }

  private mapAll(): void {
    for (; this.mapped < this.locks.length; this.mapped++) {
      const lock = this.locks[this.mapped];
      lock.start = this.length;
      this.waysBound = this.peak = this.mapLines(lock.fault, lock.lines, NONE);
    }
  }

  /** Returns the new peak, and stops early once that is too high. */
  private mapLines(fault: Fault, lines: number, earlier: readonly Fault[]): number {
    const { map, lineParts } = this;
    if (this.length + lines > this.sets.length) {
      const grown = new Int32Array(2 * (this.length + lines));
      grown.set(this.sets);
      this.sets = grown;
    }
    const perRow = fault.wordCount(map.lineColumns);
    for (let line = 0; line < perRow; line++) lineParts[line] = map.columnParts[fault.wordAt(line, map.lineColumns)];
    let ways = this.peak;
    map.forEachBank(fault, (bankPart, rank, bank) => {
      const inBank =
        earlier.length > 0
          ? earlier.filter((other) => (other.rankMask >>> rank) & (other.bankMask >>> bank) & 1)
          : NONE;
      ways = this.mapBank(fault, bankPart, perRow, inBank, ways);
    });
    return ways;
  }

  private mapBank(fault: Fault, bankPart: number, perRow: number, earlier: readonly Fault[], peak: number): number {
    const { map, counts, sets, maxWays, lineParts } = this;
    const rows = fault.rowCount;
    let length = this.length;
    let ways = peak;
    for (let index = 0; index < rows && ways <= maxWays; index++) {
      const row = fault.rowAt(index);
      const rowPart = bankPart ^ map.rowPart(row);
      const inRow = earlier.length > 0 && earlier.some((other) => other.hasRow(row));
      for (let line = 0; line < perRow && ways <= maxWays; line++) {
        if (inRow && isLocked(earlier, row, fault.wordAt(line, map.lineColumns), map.lineColumns)) continue;
        const set = rowPart ^ lineParts[line];
        const held = ++counts[set];
        sets[length++] = set;
        if (held > ways) ways = held;
      }
    }
    this.length = length;
    return ways;
  }

  private unmap(start: number, lines: number): void {
    const { counts, sets } = this;
    for (let index = start; index < start + lines; index++) counts[sets[index]]--;
  }
}

function isLocked(faults: readonly Fault[], row: number, line: number, lineColumns: number): boolean {
  return faults.some((fault) => fault.hasWord(line, lineColumns) && fault.hasRow(row));
}
