/** Bob Jenkins's public-domain SpookyHash V2, for keys of exactly 72 bytes. A 64-bit word is two halves, low first. */

const FILLER = 0xdeadbeef | 0;
const KEY_BYTES = 72;
const MIX_TURNS = Int32Array.of(50, 52, 30, 41, 54, 48, 38, 37, 62, 34, 5, 36);
const END_TURNS = Int32Array.of(15, 52, 26, 51, 28, 9, 47, 54, 32, 25, 63);

const state = new Int32Array(8);

/** Writes 128 bits to `digest`. The seed starts the first state word. */
export function spooky(key: Int32Array, seed: number, digest: Int32Array): void {
  state[0] = seed;
  state[1] = state[2] = state[3] = 0;
  state[4] = state[5] = state[6] = state[7] = FILLER;
  for (let first = 0; first < 16; first += 8) {
    add(4, key[first], key[first + 1]);
    add(6, key[first + 2], key[first + 3]);
    for (let step = 0, word = 4; step < MIX_TURNS.length; step++, word = (word + 2) & 7) {
      const next = (word + 2) & 7;
      rotate(word, MIX_TURNS[step]);
      add(word, state[next], state[next + 1]);
      xor(word ^ 4, word);
    }
    add(0, key[first + 4], key[first + 5]);
    add(2, key[first + 6], key[first + 7]);
  }
  add(4, key[16], key[17]);
  add(6, 0, KEY_BYTES << 24);
  for (let step = 0, word = 4; step < END_TURNS.length; step++, word = (word + 2) & 7) {
    const next = (word + 2) & 7;
    xor(next, word);
    rotate(word, END_TURNS[step]);
    add(next, state[word], state[word + 1]);
  }
  for (let half = 0; half < 4; half++) digest[half] = state[half];
}

function add(word: number, low: number, high: number): void {
  const old = state[word];
  const total = (old + low) | 0;
  state[word] = total;
  state[word + 1] += high + (((old & low) | ((old | low) & ~total)) >>> 31);
}

function xor(word: number, other: number): void {
  state[word] ^= state[other];
  state[word + 1] ^= state[other + 1];
}

/** Shifts count modulo 32, so a turn of 32 or more starts by swapping the halves. */
function rotate(word: number, bits: number): void {
  const low = state[word + (bits >> 5)];
  const high = state[word + 1 - (bits >> 5)];
  state[word] = (low << bits) | ((high >>> 1) >>> ~bits);
  state[word + 1] = (high << bits) | ((low >>> 1) >>> ~bits);
}
