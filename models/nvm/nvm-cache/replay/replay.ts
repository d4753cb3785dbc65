import type { Point } from '../../../../shared/model.js';
import { LINE_BYTES } from '../../../parts/cache/geometry.js';
import { Op, type AccessBatch } from '../../../parts/traces/batch.js';
import type { ReplaySummary } from '../../../parts/traces/replay.js';
import type { Workload } from '../../../parts/traces/workload.js';
import type { CacheDesign } from '../design.js';
import { NvmArray } from './array.js';
import type { Counts } from './counts.js';
import { DirectFront, type Front } from './front.js';
import { Hierarchy } from './hierarchy.js';
import { ObstructionMonitor } from './obstruction.js';

const PAGE_LINES = 4096 / LINE_BYTES;

/** One design's replay, after the warm-up. */
export interface Replayed {
  readonly counts: Counts;
  /** Writes to each non-volatile frame, set by set. */
  readonly wear: Float64Array;
  readonly summary: ReplaySummary;
}

/** One design under replay. */
export class Machine {
  readonly array: NvmArray;
  readonly front: Front;
  private warmupWear: Float64Array | undefined;

  /** `isLost` is asked about each non-volatile frame. */
  constructor(
    private readonly design: CacheDesign,
    point: Pick<Point, 'random'>,
    isLost?: (frame: number) => boolean,
  ) {
    const { obstruction, l2, sets, ways, sramWays } = design;
    const monitor = obstruction && new ObstructionMonitor(obstruction, design);
    this.array = new NvmArray(design, point);
    this.front = l2 ? new Hierarchy(this.array, monitor, design, l2) : new DirectFront(this.array, monitor);
    for (let frame = 0; isLost && frame < sets * (ways - sramWays); frame++) {
      if (isLost(frame)) this.array.cache.disable(this.placeOf(frame));
    }
  }

  play({ count, warmup, op, line, core, time, pc }: AccessBatch, hasPcs: boolean): void {
    if (!warmup) this.endWarmup();
    const { front } = this;
    for (let at = 0; at < count; at++) {
      const instruction = hasPcs ? pc[at] : 4 * Math.floor(line[at] / PAGE_LINES);
      front.access(line[at], op[at] === Op.Write, core[at], time[at], instruction);
    }
  }

  finish(summary: ReplaySummary): Replayed {
    const { array, design } = this;
    const before = this.endWarmup();
    this.front.drain();
    const wear = new Float64Array(design.sets * (design.ways - design.sramWays));
    for (let frame = 0; frame < wear.length; frame++) {
      wear[frame] = array.wear[this.placeOf(frame)] - before[this.placeOf(frame)];
    }
    return { counts: array.counts, wear, summary };
  }

  private endWarmup(): Float64Array {
    if (!this.warmupWear) this.array.counts.clear();
    return (this.warmupWear ??= this.array.wear.slice());
  }

  /** A non-volatile frame's number among all frames. */
  private placeOf(frame: number): number {
    const { ways, sramWays } = this.design;
    return frame + sramWays * (1 + Math.floor(frame / (ways - sramWays)));
  }
}

/** Reads the workload once for all the machines. */
export async function replayAll(workload: Workload, machines: readonly Machine[]): Promise<Replayed[]> {
  const summary = await workload.replay((batch) => {
    for (const machine of machines) machine.play(batch, workload.has.pcs);
  });
  return machines.map((machine) => machine.finish(summary));
}
