import { range } from '../numerics/arrays.js';
import type { Random } from './random.js';

/** Joe and Kuo's direction numbers, from the second dimension: a primitive polynomial's inner bits, then the first m. */
const DIRECTIONS: readonly (readonly [polynomial: number, ...first: number[]])[] = [
  [0, 1],
  [1, 1, 3],
  [1, 1, 3, 1],
  [2, 1, 1, 1],
  [1, 1, 1, 3, 3],
  [4, 1, 3, 5, 13],
  [2, 1, 1, 5, 5, 17],
  [4, 1, 1, 5, 5, 5],
  [7, 1, 1, 7, 11, 19],
  [11, 1, 1, 5, 1, 1],
  [13, 1, 1, 1, 3, 11],
  [14, 1, 3, 5, 5, 31],
  [1, 1, 3, 3, 9, 7, 49],
  [13, 1, 1, 1, 15, 21, 21],
  [16, 1, 3, 1, 13, 27, 49],
];

/**
 * One coordinate, in (0, 1), of the first `count` points of Sobol's sequence under Owen's scrambling. Dimensions past
 * the table are those of a Latin hypercube.
 */
export function sobolColumn(dimension: number, count: number, random: Random): number[] {
  const bits = Math.max(1, 32 - Math.clz32(count - 1));
  const [cells, size] =
    dimension <= DIRECTIONS.length
      ? [scrambled(sobolCells(dimension, count, bits), bits, random), 1 << bits]
      : [shuffled(count, random), count];
  return cells.map((cell) => (cell + (random.below(2 ** 20) + 0.5) / 2 ** 20) / size);
}

function sobolCells(dimension: number, count: number, bits: number): number[] {
  const [polynomial, ...numbers] = dimension === 0 ? [0, ...range(bits).map(() => 1)] : DIRECTIONS[dimension - 1];
  for (let degree = numbers.length, index = degree; index < bits; index++) {
    let next = numbers[index - degree] ^ (numbers[index - degree] << degree);
    for (let back = 1; back < degree; back++)
      if ((polynomial >> (degree - 1 - back)) & 1) next ^= numbers[index - back] << back;
    numbers.push(next);
  }
  return range(count).map((point) =>
    range(bits).reduce((cell, bit) => ((point >> bit) & 1 ? cell ^ (numbers[bit] << (bits - 1 - bit)) : cell), 0),
  );
}

/** Each bit is flipped or not, by a coin that belongs to the bits above it. */
function scrambled(cells: readonly number[], bits: number, random: Random): number[] {
  const coins = range(1 << bits).map(() => random.below(2));
  return cells.map((cell) =>
    range(bits).reduce((result, bit) => result ^ (coins[(cell | (1 << bits)) >> (bit + 1)] << bit), cell),
  );
}

function shuffled(count: number, random: Random): number[] {
  const order = range(count);
  for (let last = count - 1; last > 0; last--) {
    const other = random.below(last + 1);
    [order[last], order[other]] = [order[other], order[last]];
  }
  return order;
}
