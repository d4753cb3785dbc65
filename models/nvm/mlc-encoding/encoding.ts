/** A line is two bit planes of WORDS words: its cells' high bits, then their low bits. */
import { popCount } from '../../../shared/numerics/bits.js';
import { pow } from '../../../shared/numerics/power.js';

export const DATA_CELLS = 256;
export const TAG_CELLS = 2;
export const WORDS = DATA_CELLS / 32;

export interface Mapping {
  /** The symbols of the two tag cells. */
  readonly tag: readonly number[];
  /** What each symbol is stored as. */
  readonly to: readonly number[];
}

/** One for each pair of symbols that may become the cheap 00 and 11. The first changes nothing. */
export const MAPPINGS: readonly Mapping[] = [
  { tag: [0, 0], to: [0, 1, 2, 3] },
  { tag: [0, 1], to: [0, 3, 2, 1] },
  { tag: [0, 3], to: [0, 1, 3, 2] },
  { tag: [3, 0], to: [2, 0, 3, 1] },
  { tag: [3, 1], to: [1, 0, 2, 3] },
  { tag: [3, 3], to: [2, 1, 0, 3] },
];

export function setSymbol(line: Int32Array, cell: number, symbol: number): void {
  const word = cell >> 5;
  const bit = 1 << cell;
  line[word] = (line[word] & ~bit) | (-(symbol >> 1) & bit);
  line[WORDS + word] = (line[WORDS + word] & ~bit) | (-(symbol & 1) & bit);
}

/** Adds to `counts` the symbols of those cells of a word that `mask` selects. */
export function countSymbols(high: number, low: number, mask: number, counts: Float64Array): void {
  counts[0] += popCount(~high & ~low & mask);
  counts[1] += popCount(~high & low & mask);
  counts[2] += popCount(high & ~low & mask);
  counts[3] += popCount(high & low & mask);
}

const histogram = new Float64Array(4);

/** The position of the mapping that gives the most 00 and 11, the first on a tie. */
export function bestMapping(data: Int32Array): number {
  histogram.fill(0);
  for (let word = 0; word < WORDS; word++) countSymbols(data[word], data[WORDS + word], -1, histogram);
  let [best, most] = [0, 0];
  for (let mapping = 0; mapping < MAPPINGS.length; mapping++) {
    const { to } = MAPPINGS[mapping];
    let cheap = 0;
    for (let symbol = 0; symbol < 4; symbol++) if (to[symbol] % 3 === 0) cheap += histogram[symbol];
    if (cheap > most) [best, most] = [mapping, cheap];
  }
  return best;
}

export function mapSymbols(data: Int32Array, to: readonly number[], mapped: Int32Array): void {
  for (let word = 0; word < WORDS; word++) {
    let high = 0;
    let low = 0;
    for (let symbol = 0; symbol < 4; symbol++) {
      const cells = (data[word] ^ ((symbol >> 1) - 1)) & (data[WORDS + word] ^ ((symbol & 1) - 1));
      high |= cells & -(to[symbol] >> 1);
      low |= cells & -(to[symbol] & 1);
    }
    mapped[word] = high;
    mapped[WORDS + word] = low;
  }
}

/** The thesis's estimate of the relative gain in 00 and 11 on uniform data, which allows only two mappings. */
export function twoMappingGain(cells: number): number {
  let [gain, chance] = [0, pow(2, 1 - cells)];
  for (let fewer = 0; 2 * fewer < cells; fewer++) {
    gain += ((cells - 2 * fewer) / cells) * chance;
    chance *= (cells - fewer) / (fewer + 1);
  }
  return gain;
}
