import { createRanking, type Ranking } from './ranking.js';

/** Decides, after each epoch, which blocks move. */
export interface Policy {
  /** A block was written, or its demand was cleared. */
  demandChanged?(block: number): void;
  rearrange(): void;
}

export interface TableSettings {
  readonly blocks: number;
  /** What every block is written in each epoch, besides what `write` is told. */
  readonly evenWrites: number;
  /** The most calls of `write` in an epoch. */
  readonly mostWritten: number;
  /** What a block's arrival adds to a frame's usage. */
  readonly moveWrites: number;
  /** Told of blocks that move together, before they do. */
  onMove?(sourceFrames: readonly number[], destinationFrames: readonly number[]): void;
}

/** Which block is in which frame, how much each frame has been used, and each block's writes since it last moved. */
export class BlockTable {
  epochs = 0;
  moves = 0;
  readonly frames: Int32Array;
  readonly occupants: Int32Array;
  /** Without the even writes, which change no order. */
  readonly usage: Float64Array;
  policy: Policy = { rearrange: () => undefined };
  /** The least that any frame has left of its capacity, the usage at which it fails. */
  leastRoom = Infinity;
  /** Without the even writes of the epochs so far. */
  private readonly demands: Float64Array;
  private least: Ranking | undefined;
  private most: Ranking | undefined;

  constructor(
    readonly settings: TableSettings,
    private readonly capacities?: Float64Array,
  ) {
    this.frames = new Int32Array(settings.blocks).map((_, block) => block);
    this.occupants = this.frames.slice();
    this.usage = new Float64Array(settings.blocks);
    this.demands = new Float64Array(settings.blocks);
    for (const capacity of capacities ?? []) this.leastRoom = Math.min(this.leastRoom, capacity);
  }

  newRanking(): Ranking {
    return createRanking(this.settings.blocks, this.settings.mostWritten);
  }

  demandOf(block: number): number {
    return this.demands[block] + this.settings.evenWrites * this.epochs;
  }

  /** Least for the block with the most demand; it stays the same while the block gets only even writes. */
  demandKey(block: number): number {
    return -this.demands[block];
  }

  write(block: number, writes: number): void {
    this.use(this.frames[block], writes);
    this.demands[block] += writes;
    this.policy.demandChanged?.(block);
  }

  endEpoch(): void {
    this.epochs++;
    this.policy.rearrange();
  }

  /** Frames in the order of usage, then of number. */
  leastUsed(count: number): number[] {
    if (!this.least) {
      const least = (this.least = this.newRanking());
      this.usage.forEach((usage, frame) => least.set(frame, usage));
    }
    return this.least.leading(count);
  }

  /** In the reverse of that order. */
  mostUsed(count: number): number[] {
    const last = this.usage.length - 1;
    if (!this.most) {
      const most = (this.most = this.newRanking());
      this.usage.forEach((usage, frame) => most.set(last - frame, -usage));
    }
    return this.most.leading(count).map((item) => last - item);
  }

  clearDemand(block: number): void {
    this.demands[block] = -this.settings.evenWrites * this.epochs;
    this.policy.demandChanged?.(block);
  }

  swap(firstFrame: number, secondFrame: number): void {
    if (firstFrame === secondFrame) return;
    this.settings.onMove?.([firstFrame, secondFrame], [secondFrame, firstFrame]);
    const first = this.occupants[firstFrame];
    this.settle(this.occupants[secondFrame], firstFrame);
    this.settle(first, secondFrame);
  }

  /** The destinations are the frames that these blocks leave, in another order. */
  relocate(blocks: readonly number[], destinations: readonly number[]): void {
    this.settings.onMove?.(
      blocks.map((block) => this.frames[block]),
      destinations,
    );
    for (let at = 0; at < blocks.length; at++) this.settle(blocks[at], destinations[at]);
  }

  private settle(block: number, frame: number): void {
    this.frames[block] = frame;
    this.occupants[frame] = block;
    this.moves++;
    if (this.settings.moveWrites > 0) this.use(frame, this.settings.moveWrites);
    this.clearDemand(block);
  }

  private use(frame: number, writes: number): void {
    const usage = (this.usage[frame] += writes);
    this.least?.set(frame, usage);
    this.most?.set(this.usage.length - 1 - frame, -usage);
    if (this.capacities) this.leastRoom = Math.min(this.leastRoom, this.capacities[frame] - usage);
  }
}
