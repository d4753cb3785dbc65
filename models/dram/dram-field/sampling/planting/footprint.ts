/** Upper bounds on the chance that faults meet, from the size of what each covers along each axis. */
import { isPowerOfTwo, popCount } from '../../../../../shared/numerics/bits.js';
import { hasFreeBits, SCATTERED_BITS, type AddressSet } from '../../../../parts/dram/address-set.js';
import type { FaultMode } from '../../../../parts/dram/fault-classes.js';
import { ranksPerDimm, type Geometry } from '../../../../parts/dram/geometry.js';
import type { Criterion } from './criterion.js';

/** Bits of a mask of axes. */
export const Axis = { rank: 1, bank: 2, row: 4, column: 8 } as const;

/** At most `blocks` aligned blocks, each this share of the axis. Of two blocks that meet, one holds the other. */
interface Cover {
  readonly blocks: number;
  readonly share: number;
}

/** Along rank, bank, row and column. */
export type Footprint = readonly Cover[];

const WHOLE: Cover = { blocks: 1, share: 1 };

export const EVERYWHERE: Footprint = [WHOLE, WHOLE, WHOLE, WHOLE];

/** An axis along which the criterion's faults need not meet counts as covered. */
export function footprintOf(mode: FaultMode, geometry: Geometry, { meeting, span }: Criterion): Footprint {
  const { ranks, banks, rows, columns, burst } = geometry;
  const cover = (blocks: number, size: number, total: number): Cover =>
    size >= total ? WHOLE : { blocks, share: size / total };
  const bank = mode.banks === 'all' ? WHOLE : cover(mode.banks === 'one' ? 1 : 2, 1, banks);
  if (meeting !== 'word') return [WHOLE, meeting === 'bank' ? bank : WHOLE, WHOLE, WHOLE];

  const coverOfBits = (set: AddressSet, unit: number, within: number, total: number): Cover => {
    const size = total / unit;
    const always = (Math.min(set.block, size) - 1) | set.free | (set.top ? size >> 1 : 0);
    const free = ((always * unit) | within) & (total - 1);
    const block = (free + 1) & ~free;
    const others = (free | (set.maybeFree * unit)) & (total - 1) & -block;
    return cover(1 << (popCount(others) + Number(set.pair)), block, total);
  };
  const rowCover = ({ rows: set }: FaultMode): Cover => {
    if (set.scattered) return cover(Math.min(rows, 1 << (SCATTERED_BITS.least + SCATTERED_BITS.choices - 1)), 1, rows);
    if (hasFreeBits(set)) return coverOfBits(set, 1, 0, rows);
    return set.block >= rows || isPowerOfTwo(set.block) ? cover(1, set.block, rows) : cover(set.block, 1, rows);
  };
  const columnCover = ({ accesses, beats }: FaultMode): Cover => {
    if (accesses.block === Infinity && beats === burst) return WHOLE;
    if (accesses.block === 1 && beats === 1 && !hasFreeBits(accesses)) return cover(1, span, columns);
    return coverOfBits(accesses, burst, (beats - 1) | (span - 1), columns);
  };
  return [cover(1, mode.ranks === 'all' ? ranks : 1, ranksPerDimm(geometry)), bank, rowCover(mode), columnCover(mode)];
}

export interface Overlap {
  /** Bounds what the two share. */
  readonly footprint: Footprint;
  /** The axes along which they seldom meet, so that a planted fault is moved onto the others. */
  readonly axes: number;
  /** The largest likelihood ratio of that move. */
  readonly chance: number;
}

export function overlapOf(first: Footprint, second: Footprint): Overlap {
  let [axes, chance] = [0, 1];
  const footprint = first.map((one, axis) => {
    const other = second[axis];
    const bound = one.blocks * other.blocks * Math.max(one.share, other.share);
    if (bound < 1) [axes, chance] = [axes | (1 << axis), chance * bound];
    return one.share < other.share || (one.share === other.share && one.blocks < other.blocks) ? one : other;
  });
  return { footprint, axes, chance };
}
