/** The literal engine: every write lands on a frame, and every remapping is carried out. */
import { leastOf } from './limits.js';
import type { Observed } from './metrics.js';
import type { Life, Trial } from './trial.js';

/** Each frame that receives data takes one write. */
export interface FrameMoves {
  /** Moves a line, and leaves its old frame free. */
  copy(source: number, destination: number): void;
  swap(first: number, second: number): void;
}

/** A policy at work on one device. */
export interface Remapper {
  frameOf(line: number): number;
  /** Does whatever remapping a demand write to this line triggers. */
  afterWrite(line: number): void;
  /** Remapping rounds that have ended; only a workload that retargets asks. */
  rounds?(): number;
}

export class Memory implements FrameMoves {
  readonly wear: Float64Array;
  demandWrites = 0;
  remaps = 0;
  failed: boolean;

  constructor(private readonly limits: Float64Array) {
    this.wear = new Float64Array(limits.length);
    this.failed = leastOf(limits) <= 0;
  }

  write(frame: number): void {
    this.demandWrites++;
    if (++this.wear[frame] >= this.limits[frame]) this.failed = true;
  }

  copy(_source: number, destination: number): void {
    this.remapInto(destination);
  }

  swap(first: number, second: number): void {
    this.remapInto(first);
    this.remapInto(second);
  }

  /** Moves several frames' data at once. */
  permute(_sources: readonly number[], destinations: readonly number[]): void {
    for (const destination of destinations) this.remapInto(destination);
  }

  private remapInto(frame: number): void {
    this.remaps++;
    if (++this.wear[frame] >= this.limits[frame]) this.failed = true;
  }
}

export interface Leveler {
  /** Remapping rounds that have ended. */
  rounds(): number;
  frameOf(line: number): number;
  /** Lands a demand write, then does the remapping that it triggers. */
  write(line: number, targeted: boolean): void;
  /** Where it is not the wear of each frame. */
  usage?(): Float64Array;
  observed?(): Observed;
}

export function levelerOf({ frameOf, afterWrite, rounds }: Required<Remapper>, memory: Memory): Leveler {
  return {
    frameOf,
    rounds,
    write(line) {
      memory.write(frameOf(line));
      afterWrite(line);
    },
  };
}

export function runWriteByWrite({ traffic, horizon }: Trial, memory: Memory, leveler: Leveler): Life {
  const addresses = traffic.addresses();
  let writes = 0;
  for (let rounds = 0; !memory.failed && writes < horizon; writes++) {
    leveler.write(addresses.next(), addresses.targeted);
    if (traffic.roaming) for (; rounds < leveler.rounds(); rounds++) addresses.newRound?.();
  }
  return {
    writes,
    memoryWrites: memory.demandWrites,
    remaps: memory.remaps,
    usage: () => leveler.usage?.() ?? memory.wear,
    observed: leveler.observed?.(),
  };
}
