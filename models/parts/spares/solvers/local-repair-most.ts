import { COLUMN, FaultMap, ROW, type Side } from '../fault-map.js';
import { Cover, type Spares, type RepairOutcome } from '../cover.js';
import { finishGreedily, greedyLine } from './repair-most.js';
import type { Solver } from '../solver.js';

/** The row and column tags of the analyser's bitmap. */
export function bufferTags({ spareRows, spareColumns }: Spares): [rows: number, columns: number] {
  return [spareRows + spareColumns * (spareRows + 1), spareColumns + spareRows * (spareColumns + 1)];
}

/** Repair-most on a small bitmap that faults enter row by row: a line is chosen whenever the next one does not fit. */
export class LocalRepairMostSolver implements Solver {
  /** Covers the buffer, not the die's map. */
  readonly cover: Cover;
  private readonly buffer: FaultMap;
  private readonly tagsInUse = new Int32Array(2);

  constructor(private readonly map: FaultMap) {
    this.buffer = new FaultMap(map.capacity);
    this.cover = new Cover(this.buffer);
  }

  solve(spares: Spares, listLines: boolean): RepairOutcome {
    const { map, buffer, cover } = this;
    const tags = bufferTags(spares);
    buffer.clear();
    for (let line = 0; line < map.faultyLines; line++)
      buffer.addFaultyLine(map.sides[line] as Side, map.addresses[line]);
    if (!cover.start(spares)) return 'unrepaired';
    this.tagsInUse.fill(0);
    for (const cell of map.rowMajorCells()) {
      const row = map.addresses[map.ends[2 * cell]];
      const column = map.addresses[map.ends[2 * cell + 1]];
      while (!this.isReplaced(ROW, row) && !this.isReplaced(COLUMN, column)) {
        if (this.hasTag(ROW, row, tags[ROW]) && this.hasTag(COLUMN, column, tags[COLUMN])) {
          this.store(row, column);
          break;
        }
        if (!this.makeRoom()) return 'unrepaired';
      }
    }
    return finishGreedily(cover, listLines);
  }

  private isReplaced(side: Side, address: number): boolean {
    const line = this.buffer.find(side, address);
    return line >= 0 && this.cover.isReplaced[line] !== 0;
  }

  private hasTag(side: Side, address: number, tags: number): boolean {
    const line = this.buffer.find(side, address);
    return this.tagsInUse[side] < tags || (line >= 0 && this.cover.live[line] > 0);
  }

  private store(row: number, column: number): void {
    const { buffer, cover } = this;
    const known = buffer.lines;
    buffer.addCell(row, column);
    for (let line = known; line < buffer.lines; line++) cover.live[line] = cover.isReplaced[line] = 0;
    for (let link = 2 * buffer.cells - 2; link < 2 * buffer.cells; link++) {
      if (cover.live[buffer.ends[link]]++ === 0) this.tagsInUse[link & 1]++;
    }
    cover.uncovered++;
  }

  private makeRoom(): boolean {
    const { buffer, cover, tagsInUse } = this;
    if (cover.uncovered === 0) return false;
    cover.replace(greedyLine(cover));
    tagsInUse.fill(0);
    for (let line = 0; line < buffer.lines; line++) if (cover.isOpen(line)) tagsInUse[buffer.sides[line]]++;
    return cover.isWithinBudget();
  }
}
