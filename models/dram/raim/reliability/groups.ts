/** Whether regions of two channels hold lines of one parity group. */
import { linesPerRowNumber } from '../allocation.js';
import type { Region } from '../../../parts/dram/region.js';
import type { Frames } from '../frames.js';
import type { Params } from '../schema.js';

export type SharesGroup = (first: Region, firstChannel: number, second: Region, secondChannel: number) => boolean;

/** A page-interleaved group has the same address in every channel. */
export function sameAddress({ burst }: Params): SharesGroup {
  return (first, _, second) => first.meets(second, burst);
}

/**
 * A high-GCP group lies within an aligned block of lines, where the mapping decides. A line's address in its channel is,
 * from the low end: column, bank, rank, row. A region has either one line of a row or all of them.
 */
export function consecutiveLines(params: Params, frames: Frames): SharesGroup {
  const { ranks, banks, columns, burst } = params;
  const { groupLines } = frames;
  const rowLines = columns / burst;
  const period = frames.periodIn(linesPerRowNumber(params));
  const blocksStraddleRows = rowLines % groupLines !== 0;
  // Blocks can reach this many row numbers to either side.
  const overhang = blocksStraddleRows ? Math.ceil(groupLines / linesPerRowNumber(params)) : 0;
  const isWide = (region: Region): boolean => region.lastColumn - region.firstColumn >= burst;

  const holds = (region: Region, line: number): boolean => {
    const [column, bankRow] = [burst * (line % rowLines), Math.floor(line / rowLines)];
    return (
      column <= region.lastColumn &&
      column + burst > region.firstColumn &&
      ((region.bankMask >>> (bankRow % banks)) & 1) === 1 &&
      ((region.rankMask >>> (Math.floor(bankRow / banks) % ranks)) & 1) === 1 &&
      region.hasRow(Math.floor(bankRow / banks / ranks))
    );
  };

  /** Between two runs of rows the answer repeats with the stripes, so only the ends of their overlap need a look. */
  const rowsToTry = (from: Region, to: Region): number[] => {
    const rows: number[] = [];
    const tryRows = (first: number, last: number): void => {
      for (let row = first; row <= last; row++) if (from.hasRow(row)) rows.push(row);
    };
    if (from.rowList.length > 0) return [...from.rowList];
    if (to.rowList.length > 0) for (const row of to.rowList) tryRows(row - overhang, row + overhang);
    else {
      const [first, last] = [
        Math.max(from.firstRow, to.firstRow - overhang),
        Math.min(from.lastRow, to.lastRow + overhang),
      ];
      const headEnd = Math.min(last, first + period + 2 * overhang);
      tryRows(first, headEnd);
      tryRows(Math.max(headEnd + 1, last - 2 * overhang), last);
    }
    return rows;
  };

  const reaches: SharesGroup = (from, fromChannel, to, toChannel) => {
    const [first, last] = [Math.floor(from.firstColumn / burst), Math.floor(from.lastColumn / burst)];
    for (const row of rowsToTry(from, to)) {
      for (let slot = 0; slot < ranks * banks; slot++) {
        if (((from.bankMask >>> (slot % banks)) & (from.rankMask >>> Math.floor(slot / banks)) & 1) === 0) continue;
        const start = (row * ranks * banks + slot) * rowLines;
        for (let line = first; line <= last; line++) {
          if (holds(to, frames.companionOn(toChannel, fromChannel, start + line))) return true;
          // Two whole rows meet in any block that both hold, so the middle of a row shows nothing new.
          if (line === first + 2 * groupLines) line = Math.max(line, last - groupLines);
        }
      }
    }
    return false;
  };

  return (first, firstChannel, second, secondChannel) => {
    if (!blocksStraddleRows && !first.meets(second, groupLines * burst)) return false;
    return isWide(first)
      ? reaches(second, secondChannel, first, firstChannel)
      : reaches(first, firstChannel, second, secondChannel);
  };
}
