/** The non-zero symbols of a word, in any order. Reused between trials, so that decoding allocates nothing. */
export class SparseWord {
  count = 0;
  readonly positions: Int32Array;
  readonly values: Int32Array;

  /** `capacity` is the most symbols it will hold: the code's length is always enough. */
  constructor(capacity: number) {
    this.positions = new Int32Array(capacity);
    this.values = new Int32Array(capacity);
  }

  clear(): this {
    this.count = 0;
    return this;
  }

  /** Appends a symbol. The position must not be listed yet. */
  push(position: number, value = 1): void {
    this.positions[this.count] = position;
    this.values[this.count++] = value;
  }

  /** XORs a non-zero value into a position, listed or not. */
  flip(position: number, value = 1): void {
    const at = this.indexOf(position);
    if (at < 0) return this.push(position, value);
    if ((this.values[at] ^= value) !== 0) return;
    this.positions[at] = this.positions[--this.count];
    this.values[at] = this.values[this.count];
  }

  /** -1 when the position is not listed. */
  indexOf(position: number): number {
    let at = this.count - 1;
    while (at >= 0 && this.positions[at] !== position) at--;
    return at;
  }

  equals(other: SparseWord): boolean {
    if (other.count !== this.count) return false;
    for (let index = 0; index < this.count; index++) {
      const at = other.indexOf(this.positions[index]);
      if (at < 0 || other.values[at] !== this.values[index]) return false;
    }
    return true;
  }
}
