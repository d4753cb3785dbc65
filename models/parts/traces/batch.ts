/** What a model receives from a workload. */

/** A fetch is a read of an instruction, so `op === Op.Write` is all that most models ask. */
export const Op = { Read: 0, Write: 1, Fetch: 2 } as const;

/** The bytes of data that come with an access, where a trace has them. */
export const DATA_BYTES = 64;

export const MOST_CORES = 256;

/** Accesses in order, each within one line. The arrays are reused for the next batch: copy what you keep. */
export interface AccessBatch {
  count: number;
  /** True while the workload's warm-up lasts. No batch straddles its end. */
  warmup: boolean;
  readonly op: Uint8Array;
  /** The byte address over the line size. It may pass 2^32. */
  readonly line: Float64Array;
  /** The bytes touched within the line. */
  readonly offset: Int32Array;
  readonly size: Int32Array;
  /** In cycles of the workload's clock, never decreasing. */
  readonly time: Float64Array;
  readonly core: Uint8Array;
  /** The low 52 bits of the instruction's address; 0 unless the workload has pcs. */
  readonly pc: Float64Array;
  /** DATA_BYTES for each access, byte 0 first; empty unless the model asked for data and the workload has them. */
  readonly data: Uint8Array;
  readonly oldData: Uint8Array;
}

export function createBatch(capacity: number, withData: boolean): AccessBatch {
  const dataBytes = withData ? capacity * DATA_BYTES : 0;
  return {
    count: 0,
    warmup: false,
    op: new Uint8Array(capacity),
    line: new Float64Array(capacity),
    offset: new Int32Array(capacity),
    size: new Int32Array(capacity),
    time: new Float64Array(capacity),
    core: new Uint8Array(capacity),
    pc: new Float64Array(capacity),
    data: new Uint8Array(dataBytes),
    oldData: new Uint8Array(dataBytes),
  };
}
