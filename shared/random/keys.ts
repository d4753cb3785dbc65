import seedrandom from 'seedrandom';
import { absorb, Random, type StreamKey } from './random.js';

export function rootKey(seed: number | string): StreamKey {
  // The suffix keeps seeds such as "1" and "11" apart: ARC4 repeats a short key.
  const source = seedrandom(`${seed}\0`);
  return Int32Array.from({ length: 4 }, () => source.int32());
}

export function childKey(parent: StreamKey, part: string | number): StreamKey {
  const key = Int32Array.from(parent);
  if (typeof part === 'number') absorb(key, part, -1);
  else for (let index = 0; index <= part.length; index++) absorb(key, part.charCodeAt(index) || 0, part.length);
  return key;
}

/** A stream that depends on nothing but `seed`: for fixed tables, tests and benchmarks. */
export function seededRandom(seed: number | string): Random {
  return new Random(rootKey(seed));
}
