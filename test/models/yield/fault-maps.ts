import fc from 'fast-check';
import { FaultMap } from '../../../dist/models/parts/spares/fault-map.js';
import { popCount } from '../../../dist/shared/numerics/bits.js';

export const TEST_MAP = [
  [0, 0],
  [0, 1],
  [0, 2],
  [1, 0],
  [2, 0],
  [3, 3],
  [3, 4],
  [4, 3],
  [4, 4],
  [5, 5],
  [6, 6],
  [6, 7],
];

export function mapOf(cells) {
  const map = new FaultMap(cells.length);
  for (const [row, column] of cells) map.addCell(row, column);
  return map;
}

/** Distinct faulty cells in a square array. */
export const cellsIn = (side, maxLength) =>
  fc
    .uniqueArray(fc.noBias(fc.nat(side * side - 1)), { maxLength, size: 'max' })
    .map((cells) => cells.map((cell) => [Math.floor(cell / side), cell % side]));

/** The fewest columns for 0 to `side` rows, by trying every set of rows. */
export function bruteFrontier(cells, side) {
  const frontier = Array(side + 1).fill(Infinity);
  for (let rows = 0; rows < 1 << side; rows++) {
    let columns = 0;
    for (const [row, column] of cells) if (!((rows >> row) & 1)) columns |= 1 << column;
    for (let most = popCount(rows); most <= side; most++) frontier[most] = Math.min(frontier[most], popCount(columns));
  }
  return frontier;
}

export const csvOf = (cells) => `row,column\n${cells.map((cell) => cell.join()).join('\n')}\n`;
