const TWO_TO_32 = 2 ** 32;

/** 128 bits that name a stream. */
export type StreamKey = Readonly<Int32Array>;

/** xoshiro128** (Blackman and Vigna), started from a key so that any stream can be opened anywhere. */
export class Random {
  private readonly state = new Int32Array(4);

  constructor(private readonly key: StreamKey) {
    this.rekey(-1);
  }

  /** Jumps to the sub-stream with these numbers, whatever was drawn before. Costs about as much as ten draws. */
  rekey(major: number, minor = 0): this {
    const state = this.state;
    for (let word = 0; word < 4; word++) state[word] = this.key[word];
    absorb(state, major, minor);
    return this;
  }

  /** False while the stream stands where it was opened. */
  hasMoved(): boolean {
    return new Random(this.key).state.some((word, index) => word !== this.state[index]);
  }

  /** 32 random bits, signed. */
  int32(): number {
    const state = this.state;
    const second = state[1];
    const third = state[2] ^ state[0];
    const fourth = state[3] ^ second;
    state[0] ^= fourth;
    state[1] = second ^ third;
    state[2] = third ^ (second << 9);
    state[3] = rotate(fourth, 11);
    return Math.imul(rotate(Math.imul(second, 5), 7), 9);
  }

  /** The next `count` values of `int32`, at about half the cost. Only the bits of `mask` are kept. */
  fill(into: Int32Array, count: number, mask = -1): void {
    const state = this.state;
    let first = state[0];
    let second = state[1];
    let third = state[2];
    let fourth = state[3];
    for (let index = 0; index < count; index++) {
      into[index] = Math.imul(rotate(Math.imul(second, 5), 7), 9) & mask;
      const shifted = second << 9;
      third ^= first;
      fourth ^= second;
      second ^= third;
      first ^= fourth;
      third ^= shifted;
      fourth = rotate(fourth, 11);
    }
    state[0] = first;
    state[1] = second;
    state[2] = third;
    state[3] = fourth;
  }

  /** Uniform on (0, 1), both ends excluded, so its logarithm is finite. */
  uniform(): number {
    return uniformOf(this.int32(), this.int32());
  }

  /** A uniform integer in [0, bound), without bias, for a bound up to 2^53. */
  below(bound: number): number {
    if (bound > 0x200000) return this.belowLarge(bound);
    // Lemire's method; the product stays below 2^53, so it is exact.
    let bits = this.int32();
    if (Math.imul(bits, bound) >>> 0 < bound) {
      const surplus = TWO_TO_32 % bound;
      while (Math.imul(bits, bound) >>> 0 < surplus) bits = this.int32();
    }
    return (((bits >>> 0) * bound) / TWO_TO_32) | 0;
  }

  private belowLarge(bound: number): number {
    const share = Math.floor(2 ** 53 / bound);
    for (;;) {
      const bits = (this.int32() >>> 11) * TWO_TO_32 + (this.int32() >>> 0);
      if (bits < share * bound) return bits % bound;
    }
  }

  /** Exponential with mean 1. */
  exponential(): number {
    return -Math.log(this.uniform());
  }

  /** Standard normal, by Marsaglia's polar method. */
  normal(): number {
    for (;;) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const radius = x * x + y * y;
      if (radius < 1) return x * Math.sqrt((-2 * Math.log(radius)) / radius);
    }
  }
}

/** What `Random.uniform` makes of two values of `int32`. */
export function uniformOf(high: number, low: number): number {
  return ((high >>> 6) * 2 ** 27 + ((low >>> 5) | 1)) * 2 ** -53;
}

/** Mixes two integers of up to 53 bits into a key, with the permutation of Mouha's Chaskey. */
export function absorb(words: Int32Array, major: number, minor: number): void {
  let a = words[0] ^ major;
  let b = words[1] ^ Math.floor(major / TWO_TO_32);
  let c = words[2] ^ minor;
  let d = words[3] ^ Math.floor(minor / TWO_TO_32);
  for (let round = 0; round < 8; round++) {
    a = (a + b) | 0;
    b = rotate(b, 5) ^ a;
    a = rotate(a, 16);
    c = (c + d) | 0;
    d = rotate(d, 8) ^ c;
    a = (a + d) | 0;
    d = rotate(d, 13) ^ a;
    c = (c + b) | 0;
    b = rotate(b, 7) ^ c;
    c = rotate(c, 16);
  }
  words[0] = a;
  words[1] = b;
  words[2] = c;
  words[3] = d;
}

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}
