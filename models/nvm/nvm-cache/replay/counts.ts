/** What a replay counts. */
export class Counts {
  /** Requests that look for a line: every access, or with L2s above, their misses. */
  lookups = 0;
  misses = 0;
  readRequests = 0;
  writeRequests = 0;
  sramWrites = 0;
  memoryReads = 0;
  memoryWrites = 0;
  flushes = 0;
  bypasses = 0;
  swaps = 0;
  stallCycles = 0;

  clear(): void {
    Object.assign(this, new Counts());
  }
}
