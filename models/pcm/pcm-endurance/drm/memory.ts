/** A thread keeps the memory of its last pool for the next. Fresh memory would cost a page fault for every 400 faults. */
const MOST_IDLE_BYTES = 2 ** 25;

let idle: ArrayBuffer | undefined;

/** It holds whatever its last user left. */
export function takeMemory(bytes: number): ArrayBuffer {
  const memory = idle?.byteLength === bytes ? idle : new ArrayBuffer(bytes);
  idle = undefined;
  return memory;
}

export function releaseMemory(memory: ArrayBuffer): void {
  if (memory.byteLength <= MOST_IDLE_BYTES) idle = memory;
}
