import { popCount } from '../../../../shared/numerics/bits.js';
import type { Fault } from '../region.js';
import type { LineMap } from './line-map.js';
import type { Repair } from './repair.js';

interface Lock {
  readonly fault: Fault;
  /** Its stretch of the list of locked lines. */
  readonly start: number;
  readonly end: number;
}

/** Repair by locking lines in the last-level cache. Lines are really mapped to sets: conflicts are what is studied. */
export class LockedLines implements Repair {
  lockedLines = 0;
  mostWays = 0;
  /** Locked lines in each set. */
  readonly occupancy: Uint16Array;
  private readonly mostLines: number;
  private locks: Lock[] = [];
  /** The set of every locked line, in the order they were locked: the undo list. */
  private sets: Int32Array = new Int32Array(1024);
  private length = 0;
  private pendingWays = 0;

  constructor(
    private readonly map: LineMap,
    sets: number,
    private readonly maxWays: number,
    capLines: number,
  ) {
    this.occupancy = new Uint16Array(sets);
    this.mostLines = Math.min(capLines, maxWays * sets);
  }

  tryRepair(fault: Fault): boolean {
    const { map } = this;
    const perRow = fault.wordCount(map.lineColumns);
    const lines = popCount(fault.rankMask) * popCount(fault.bankMask) * fault.rowCount * perRow;
    if (lines > this.mostLines) return false;
    const earlier = this.locks.filter((lock) => this.shareLines(lock.fault, fault)).map((lock) => lock.fault);
    if (earlier.length === 0 && this.lockedLines + lines > this.mostLines) return false;

    const start = this.length;
    this.reserve(lines);
    this.pendingWays = this.mostWays;
    if (!this.lockAll(fault, earlier) || this.lockedLines + this.length - start > this.mostLines) {
      this.unlock(start, this.length);
      this.length = start;
      return false;
    }
    this.locks.push({ fault, start, end: this.length });
    this.lockedLines += this.length - start;
    this.mostWays = this.pendingWays;
    return true;
  }

  release(dimm: number): void {
    for (const { fault, start, end } of this.locks) {
      if (fault.dimm !== dimm) continue;
      this.unlock(start, end);
      this.lockedLines -= end - start;
    }
    this.locks = this.locks.filter(({ fault }) => fault.dimm !== dimm);
    this.length = this.locks.at(-1)?.end ?? 0;
  }

  reset(): void {
    this.mostWays = 0;
    if (this.locks.length === 0) return;
    if (this.lockedLines > this.occupancy.length >> 4) this.occupancy.fill(0);
    else for (const { start, end } of this.locks) this.unlock(start, end);
    this.locks = [];
    this.length = this.lockedLines = 0;
  }

  /** Whether an access to these cells would find a repair line. */
  holds(cells: Fault): boolean {
    return this.locks.some((lock) => this.shareLines(lock.fault, cells));
  }

  private shareLines(first: Fault, second: Fault): boolean {
    const sameSpace = first.dimm === second.dimm && (!this.map.perDevice || first.device === second.device);
    return sameSpace && first.meets(second, this.map.lineColumns);
  }

  private lockAll(fault: Fault, earlier: readonly Fault[]): boolean {
    for (let ranks = fault.rankMask; ranks !== 0; ranks &= ranks - 1) {
      for (let banks = fault.bankMask; banks !== 0; banks &= banks - 1) {
        const [rank, bank] = [ranks & -ranks, banks & -banks];
        const inBank = earlier.filter((other) => other.rankMask & rank && other.bankMask & bank);
        const bankPart = this.map.bankPart(fault.dimm, 31 - Math.clz32(rank), fault.device, 31 - Math.clz32(bank));
        if (!this.lockBank(fault, bankPart, inBank)) return false;
      }
    }
    return true;
  }

  private lockBank(fault: Fault, bankPart: number, earlier: readonly Fault[]): boolean {
    const { map, occupancy, sets, maxWays } = this;
    const { columnParts, lineColumns } = map;
    const lines = fault.wordCount(lineColumns);
    const firstLine = fault.wordAt(0, lineColumns);
    const isRun = fault.wordAt(lines - 1, lineColumns) - firstLine === lines - 1;
    const rows = fault.rowCount;
    const overlaps = earlier.length > 0;
    let length = this.length;
    let ways = this.pendingWays;
    for (let index = 0; index < rows && ways <= maxWays; index++) {
      const row = fault.rowAt(index);
      const rowPart = bankPart ^ map.rowPart(row);
      for (let at = 0; at < lines; at++) {
        const line = isRun ? firstLine + at : fault.wordAt(at, lineColumns);
        if (overlaps && isLocked(earlier, row, line, lineColumns)) continue;
        const set = rowPart ^ columnParts[line];
        const held = ++occupancy[set];
        sets[length++] = set;
        if (held <= ways) continue;
        ways = held;
        if (held > maxWays) break;
      }
    }
    this.length = length;
    this.pendingWays = ways;
    return ways <= maxWays;
  }

  private unlock(start: number, end: number): void {
    const { occupancy, sets } = this;
    for (let index = start; index < end; index++) occupancy[sets[index]]--;
  }

  private reserve(lines: number): void {
    if (this.length + lines <= this.sets.length) return;
    const grown = new Int32Array(2 * (this.length + lines));
    grown.set(this.sets);
    this.sets = grown;
  }
}

function isLocked(faults: readonly Fault[], row: number, line: number, lineColumns: number): boolean {
  return faults.some((fault) => fault.hasWord(line, lineColumns) && fault.hasRow(row));
}
