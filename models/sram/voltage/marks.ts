const REMEMBERED = 1024;

/** Zeroed bytes that are cheap to zero again after few writes: at a high voltage a die has hardly any faults. */
export class Marks {
  private readonly bytes: Uint8Array;
  private readonly written = new Int32Array(REMEMBERED);
  private writes = 0;

  constructor(bytes: number) {
    this.bytes = new Uint8Array(Math.ceil(bytes));
  }

  /** Treats the bytes as bits. True when this one was clear. */
  mark(bit: number): boolean {
    const index = bit >>> 3;
    const before = this.bytes[index];
    const after = before | (1 << (bit & 7));
    if (after === before) return false;
    this.write(index, after);
    return true;
  }

  /** Treats the bytes as counters, and returns the new count. It wraps after 255. */
  increment(index: number): number {
    const count = this.bytes[index] + 1;
    this.write(index, count);
    return count;
  }

  clear(): void {
    if (this.writes === REMEMBERED) this.bytes.fill(0);
    else for (let write = 0; write < this.writes; write++) this.bytes[this.written[write]] = 0;
    this.writes = 0;
  }

  private write(index: number, value: number): void {
    this.bytes[index] = value;
    if (this.writes < REMEMBERED) this.written[this.writes++] = index;
  }
}
