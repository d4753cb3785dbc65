import type { Chip } from '../structure.js';

/** A mesh whose dead switches may cut live tiles off. Tile t has the IP 2t and the switch 2t + 1. */
export class MeshSearch implements Chip {
  private readonly failed: Uint8Array;
  private readonly failures: number[] = [];
  private readonly lostInGroup: Int32Array;
  private readonly reached: Uint8Array;
  private readonly queue: Int32Array;
  private overdrawn = false;
  /** A cut is a chain of dead switches that touch, at least at a corner. Without two such, no search is needed. */
  private mayBeCut = false;

  constructor(
    private readonly side: number,
    private readonly groupSize: number,
  ) {
    this.failed = new Uint8Array(2 * side * side);
    this.lostInGroup = new Int32Array((side * side) / groupSize);
    this.reached = new Uint8Array(side * side);
    this.queue = new Int32Array(side * side);
  }

  fail(component: number): void {
    if (this.failed[component]) return;
    const tile = component >> 1;
    if (component % 2 === 1 && this.touchesDeadSwitch(tile)) this.mayBeCut = true;
    this.failed[component] = 1;
    this.failures.push(component);
    if (!this.failed[component ^ 1] && ++this.lostInGroup[Math.floor(tile / this.groupSize)] > 1) this.overdrawn = true;
  }

  hasFailed(component: number): boolean {
    return this.failed[component] === 1;
  }

  isDown(): boolean {
    // The first group sets only one IP aside, so the working island holds tile 0 or tile 1.
    return this.overdrawn || (this.mayBeCut && !this.islandSuffices(0) && !this.islandSuffices(1));
  }

  reset(): void {
    for (const component of this.failures) {
      this.failed[component] = 0;
      this.lostInGroup[Math.floor((component >> 1) / this.groupSize)] = 0;
    }
    this.failures.length = 0;
    this.overdrawn = this.mayBeCut = false;
  }

  private touchesDeadSwitch(tile: number): boolean {
    const { side } = this;
    const [row, column] = [Math.floor(tile / side), tile % side];
    for (let y = Math.max(0, row - 1); y <= Math.min(side - 1, row + 1); y++) {
      for (let x = Math.max(0, column - 1); x <= Math.min(side - 1, column + 1); x++)
        if (this.failed[2 * (y * side + x) + 1]) return true;
    }
    return false;
  }

  private islandSuffices(start: number): boolean {
    const { side, failed, reached, queue, groupSize } = this;
    reached.fill(0);
    let queued = 0;
    const visit = (tile: number): void => {
      if (reached[tile] || failed[2 * tile + 1]) return;
      reached[tile] = 1;
      queue[queued++] = tile;
    };
    visit(start);
    for (let next = 0; next < queued; next++) {
      const tile = queue[next];
      if (tile % side > 0) visit(tile - 1);
      if (tile % side < side - 1) visit(tile + 1);
      if (tile >= side) visit(tile - side);
      if (tile + side < reached.length) visit(tile + side);
    }
    for (let tile = 0, lost = 0; tile < reached.length; tile++) {
      if (tile % groupSize === 0) lost = 0;
      if ((!reached[tile] || failed[2 * tile]) && ++lost > 1) return false;
    }
    return true;
  }
}
