import { NONE } from '../../../parts/cache/cache.js';
import type { NvmArray } from './array.js';
import type { ObstructionMonitor } from './obstruction.js';

/** What stands between the workload and the array. */
export interface Front {
  access(line: number, write: boolean, core: number, time: number, pc: number): void;
  /** Finishes whatever is still waiting. */
  drain(): void;
}

/** The workload enters the cache itself, which is write-back and write-allocate. */
export class DirectFront implements Front {
  constructor(
    private readonly array: NvmArray,
    private readonly monitor: ObstructionMonitor | undefined,
  ) {}

  access(line: number, write: boolean, core: number, time: number): void {
    const { array, monitor } = this;
    const { counts } = array;
    const frame = array.find(line);
    const hit = frame !== NONE;
    const bypass = monitor?.bypasses(core, time) ?? false;
    monitor?.observe(core, write, hit);
    counts.lookups++;
    if (write) counts.writeRequests++;
    else counts.readRequests++;
    if (!hit) counts.misses++;
    if (!hit && !(write && bypass)) counts.memoryReads++;
    if (hit && !write) array.cache.touch(frame);
    else if (!bypass) array.write(line, write, frame);
    else {
      counts.bypasses++;
      if (write) array.writeAround(frame);
    }
  }

  drain(): void {
    // Nothing ever waits here.
  }
}
