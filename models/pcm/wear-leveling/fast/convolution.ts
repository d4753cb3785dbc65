/**
 * Security Refresh under any number of hot lines. Frame f holds line f XOR key for a round, so its wear is the XOR
 * convolution of the lines' shares with the number of rounds that each key has served. A Walsh-Hadamard transform gives
 * that for all frames at once, whatever the number of rounds. Stays count as one round each, and the spread of the wear is
 * widened by what their varying lengths add.
 */
import { square } from '../../../../shared/numerics/power.js';
import { binomial, poisson } from '../../../../shared/random/distributions.js';
import type { Random } from '../../../../shared/random/random.js';
import { leastOf } from '../limits.js';

/** The last stretch, within which wear is interpolated, as a share of the life. */
const RESOLUTION = 0.01;

export interface Refreshing {
  /** Of each line, per demand write. Their number is a power of two. */
  readonly shares: Float64Array;
  readonly limits: Float64Array;
  /** What swaps add to each frame, per demand write. */
  readonly evenWear: number;
  readonly roundWrites: number;
}

/** A run of rounds: how many, how often each key served in them, and the wear that they add. */
interface Stretch {
  readonly rounds: number;
  readonly keys: Float64Array;
  readonly wear: Float64Array;
}

export function convolvedLife(
  region: Refreshing,
  horizon: number,
  random: Random,
): { end: number; wear: Float64Array } {
  const { shares, limits, evenWear, roundWrites } = region;
  const size = shares.length;
  const spectrum = walshHadamard(shares.slice());
  const widening = Math.sqrt(1 + stayVariance(shares, spectrum[0] / size));
  for (let at = 1; at < size; at++) spectrum[at] *= widening;
  const stretchOf = (keys: Float64Array): Stretch => {
    const wear = walshHadamard(keys.slice());
    const rounds = wear[0];
    for (let at = 0; at < size; at++) wear[at] *= (spectrum[at] * roundWrites) / size;
    wear[0] += evenWear * roundWrites * rounds;
    return { rounds, keys, wear: walshHadamard(wear) };
  };
  const wear = new Float64Array(size);
  let rounds = 0;
  /** How far into a stretch the life ends; above 1 when it outlasts it. */
  const repeatsLasted = (stretch: Stretch): number => {
    let repeats = (horizon / roundWrites - rounds) / stretch.rounds;
    for (let frame = 0; frame < size; frame++) {
      const room = limits[frame] - wear[frame];
      if (room < repeats * stretch.wear[frame]) repeats = room / stretch.wear[frame];
    }
    return Math.max(0, repeats);
  };
  const pass = (stretch: Stretch, part = 1): void => {
    for (let frame = 0; frame < size; frame++) wear[frame] += part * stretch.wear[frame];
    rounds += part * stretch.rounds;
  };

  const evenLife = leastOf(limits) / (spectrum[0] / size + evenWear);
  let stretch = stretchOf(drawKeys(Math.min(horizon, evenLife) / roundWrites, size, random));
  let repeats = repeatsLasted(stretch);
  for (; repeats > 1; repeats = repeatsLasted(stretch)) {
    pass(stretch);
    stretch = stretchOf(drawKeys(Math.max(2 * (repeats - 1) * stretch.rounds, RESOLUTION * rounds), size, random));
  }
  while (stretch.rounds > 1 && stretch.rounds > RESOLUTION * (rounds + repeats * stretch.rounds)) {
    // A random subset of a stretch's rounds is distributed as its first rounds are.
    const cut = Math.min(0.9, Math.max(0.1, repeats));
    const head = stretchOf(stretch.keys.map((count) => count && binomial(random, count, cut)));
    if (head.rounds === 0 || head.rounds === stretch.rounds) continue;
    if (repeatsLasted(head) <= 1) stretch = head;
    else {
      pass(head);
      stretch = {
        rounds: stretch.rounds - head.rounds,
        keys: stretch.keys.map((count, key) => count - head.keys[key]),
        wear: stretch.wear.map((added, frame) => added - head.wear[frame]),
      };
    }
    repeats = repeatsLasted(stretch);
  }
  const outlasts = repeats === (horizon / roundWrites - rounds) / stretch.rounds;
  pass(stretch, repeats);
  return { end: outlasts ? horizon : rounds * roundWrites, wear: wear.map((worn) => Math.max(0, worn)) };
}

/**
 * Of a stay's length in rounds, averaged over the lines by what they add to the spread of wear. A line moves when the
 * pointer reaches it or its random mate, so line 0 always moves first, and the last line at any time.
 */
function stayVariance(shares: Float64Array, mean: number): number {
  let [total, weights] = [0, 0];
  for (let line = 0; line < shares.length; line++) {
    const place = line / shares.length;
    const weight = square(shares[line] - mean);
    total += weight * place * place * place * (2 / 3 - place / 2);
    weights += weight;
  }
  return weights && total / weights;
}

/** The keys of about so many rounds, and of at least one. */
function drawKeys(rounds: number, size: number, random: Random): Float64Array {
  const keys = new Float64Array(size);
  const isMany = rounds > 4 * size;
  if (isMany) for (let key = 0; key < size; key++) keys[key] = poisson(random, rounds / size);
  for (let left = isMany ? 0 : rounds; left >= 0; left--) keys[random.int32() & (size - 1)]++;
  return keys;
}

/** In place. Applied twice it multiplies by the length. */
function walshHadamard(values: Float64Array): Float64Array {
  for (let half = 1; half < values.length; half *= 2) {
    for (let start = 0; start < values.length; start += 2 * half) {
      for (let at = start; at < start + half; at++) {
        const first = values[at];
        const second = values[at + half];
        values[at] = first + second;
        values[at + half] = first - second;
      }
    }
  }
  return values;
}
