/** The bits of storage in a built-in repair analyser, by the formulas of Lee, Park and Kang. */
import { bitsFor } from '../../../shared/numerics/bits.js';
import type { Size } from '../../parts/fail-maps/fail-maps.js';
import type { Spares } from '../../parts/spares/cover.js';
import { bufferTags } from '../../parts/spares/solvers/local-repair-most.js';

const bits = (count: number): number => bitsFor(Math.max(1, count));

export function lrmBits(size: Size, spares: Spares): number {
  const [rowTags, columnTags] = bufferTags(spares);
  return (
    rowTags * columnTags +
    rowTags * (bits(size.rows) + 1 + bits(spares.spareColumns + 1)) +
    columnTags * (bits(size.columns) + 1 + bits(spares.spareRows + 1)) +
    solutionBits(size, spares)
  );
}

export function sfccBits(size: Size, spares: Spares): number {
  const { spareRows, spareColumns } = spares;
  const parents = spareRows + spareColumns;
  const children = Math.max(0, 2 * spareRows * spareColumns - parents);
  return (
    parents * (bits(size.rows) + bits(size.columns) + 1 + bits(spareRows) + bits(spareColumns)) +
    children * (bits(Math.max(size.rows, size.columns)) + bits(parents) + 2) +
    solutionBits(size, spares)
  );
}

function solutionBits({ rows, columns }: Size, { spareRows, spareColumns }: Spares): number {
  return spareRows * (bits(rows) + 1) + spareColumns * (bits(columns) + 1);
}
