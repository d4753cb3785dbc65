/** What a trace or a generator yields, before times are resolved and accesses are filtered and split into lines. */
import type { Note } from '../../../shared/model.js';
import { DATA_BYTES, Op } from './batch.js';

/** Dinero's two commands act on filter caches and never reach a model. */
export const RecordOp = { ...Op, CopyBack: 3, Invalidate: 4 } as const;

export const RECORDS_PER_BATCH = 4096;

/** The accesses of one ChampSim instruction. */
const MOST_PER_LINE = 8;
const CAPACITY = RECORDS_PER_BATCH + MOST_PER_LINE - 1;

export class Records {
  count = 0;
  readonly op = new Uint8Array(CAPACITY);
  /** The address in two halves, since a double holds only 53 bits. */
  readonly high = new Uint32Array(CAPACITY);
  readonly low = new Uint32Array(CAPACITY);
  readonly size = new Int32Array(CAPACITY);
  /** In the source's own unit: cycles, ticks, instructions so far, or records so far. */
  readonly time = new Float64Array(CAPACITY);
  readonly core = new Uint8Array(CAPACITY);
  readonly pc = new Float64Array(CAPACITY);
  readonly data: Uint8Array;
  readonly oldData: Uint8Array;

  constructor(
    readonly withData: boolean,
    readonly withOldData = false,
  ) {
    this.data = new Uint8Array(withData ? CAPACITY * DATA_BYTES : 0);
    this.oldData = new Uint8Array(this.data.length);
  }

  get full(): boolean {
    return this.count >= RECORDS_PER_BATCH;
  }

  add(op: number, high: number, low: number, size: number, time: number, core: number, pc: number): void {
    const at = this.count++;
    this.op[at] = op;
    this.high[at] = high;
    this.low[at] = low;
    this.size[at] = size;
    this.time[at] = time;
    this.core[at] = core;
    this.pc[at] = pc;
  }
}

export function copyData(
  from: Pick<Records, 'data' | 'oldData'>,
  position: number,
  to: Pick<Records, 'data' | 'oldData'>,
  target: number,
): void {
  const start = position * DATA_BYTES;
  to.data.set(from.data.subarray(start, start + DATA_BYTES), target * DATA_BYTES);
  to.oldData.set(from.oldData.subarray(start, start + DATA_BYTES), target * DATA_BYTES);
}

export type TimeUnit = 'cycles' | 'ticks' | 'instructions' | 'records';

/** What a source's records hold. */
export interface Traits {
  /** `cpu`: every load and store. `memory`: taken below the last cache. */
  readonly level: 'cpu' | 'memory' | 'synthetic';
  readonly time: TimeUnit;
  readonly sizes?: boolean;
  readonly cores?: boolean;
  readonly pcs?: boolean;
  readonly data?: boolean;
  readonly oldData?: boolean;
}

export interface Source {
  /** For messages: the files' names, or the generator's. */
  readonly name: string;
  readonly traits: Traits;
  /** True when equal addresses of different cores are different memory. */
  readonly privateSpaces: boolean;
  /** Cycles for each unit of a record's time. */
  readonly cyclesPerUnit: number;
  readonly assumptions: readonly Note[];
  /** From the start. Once it has ended or been left, `warnings` holds what only reading could show. */
  read(warnings: Set<string>): AsyncIterable<Records> | Iterable<Records>;
}
