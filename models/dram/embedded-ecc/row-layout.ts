/** A device row is 128 columns of one burst each: 14 runs of 8 data columns and 1 of check bits, and 2 unused. */
import { range } from '../../../shared/numerics/arrays.js';
import type { Code } from '../../parts/codes/code.js';

export const ROW_COLUMNS = 128;
export const DATA_COLUMNS = 112;

/** Chen's figure: check bits over data, plus unused columns over the row. */
export const EMBEDDED_OVERHEAD = 1 / 8 + 2 / ROW_COLUMNS;

/** The layout has room for one check byte in eight, and no other. */
export function fitsLayout(code: Code | undefined): boolean {
  return code?.length === 72 && code.dataSymbols === 64;
}

/** The columns that hold a row's block with this number, and the one that holds its check bits. */
export function columnsOf(slot: number, rankWidth: number): { data: number[]; check: number } {
  const bursts = 64 / rankWidth;
  const run = Math.floor((slot * bursts) / 8);
  return { data: range(bursts).map((burst) => 9 * run + ((slot * bursts + burst) % 8)), check: 9 * run + 8 };
}
