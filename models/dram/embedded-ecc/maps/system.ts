/** From a block's number to its bank, row and place in the row. Numbers pass 2^32, so nothing here shifts. */
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { gridOf, type Grid } from './grid.js';

export const FIELDS = ['channel', 'dimm', 'rank', 'bank', 'row'] as const;

type Field = (typeof FIELDS)[number];

export interface Place {
  /** Over all channels, DIMMs and ranks. */
  bank: number;
  row: number;
  /** Which of the row's blocks. */
  slot: number;
  region: number;
}

export interface AddressMap {
  readonly blocks: number;
  readonly banks: number;
  locate(block: number, place: Place): void;
  blockAt(place: Place): number;
}

/** A row with embedded check bits holds seven super-blocks, where a plain one would hold eight. */
const SUPER_BLOCKS = 7;

interface RowShape {
  /** In the whole system. */
  readonly rows: number;
  readonly blocksPerRow: number;
  /** Consecutive blocks that share a column of check bits. */
  readonly siblings: number;
}

function inSuperBlocks({ rows, blocksPerRow }: RowShape, adjust: boolean): Grid {
  const size = blocksPerRow / SUPER_BLOCKS;
  const grid = gridOf({ map: 'crm', adjust, break: false }, rows, SUPER_BLOCKS, ['params', 'rows']);
  return {
    row: (block) => grid.row(Math.floor(block / size)),
    column: (block) => grid.column(Math.floor(block / size)) * size + (block % size),
    address: (row, slot) => grid.address(row, Math.floor(slot / size)) * size + (slot % size),
  };
}

/** Runs of `length` blocks go to successive rows, and what is left of the address picks the run within the row. */
function inRuns(rows: number, length: number): Grid {
  return {
    row: (block) => Math.floor(block / length) % rows,
    column: (block) => Math.floor(block / (length * rows)) * length + (block % length),
    address: (row, slot) => (Math.floor(slot / length) * rows + row) * length + (slot % length),
  };
}

const INTERLEAVINGS = {
  bcrm: (shape) => inSuperBlocks(shape, true),
  crm: (shape) => inSuperBlocks(shape, false),
  division: ({ rows, blocksPerRow }) => inRuns(rows, blocksPerRow),
  page: ({ rows, blocksPerRow }) => inRuns(rows, blocksPerRow),
  cacheline: ({ rows, siblings }) => inRuns(rows, siblings),
} satisfies Record<string, (shape: RowShape) => Grid>;

interface Interleaving {
  readonly map: keyof typeof INTERLEAVINGS;
  readonly addressOrder: readonly Field[];
  readonly xorBank: boolean;
}

/** Every size is a power of two. */
export function interleavedMap(
  { map, addressOrder, xorBank }: Interleaving,
  sizes: Readonly<Record<Field, number>>,
  shape: Omit<RowShape, 'rows'>,
  path: CampaignPath,
): AddressMap {
  const missing = FIELDS.find((field) => !addressOrder.includes(field));
  if (missing) throw new InputError(`lacks ${missing}; name each field once`, [...path, 'addressOrder']);
  const product = (fields: readonly Field[]): number => fields.reduce((total, field) => total * sizes[field], 1);
  const rows = product(FIELDS);
  const grid = INTERLEAVINGS[map]({ ...shape, rows });
  // A bank's number is the row's number in the system with the row field cut out.
  const rowStep = product(addressOrder.slice(0, addressOrder.indexOf('row')));
  const bankStep = product(addressOrder.slice(0, addressOrder.indexOf('bank')).filter((field) => field !== 'row'));
  const bankMask = xorBank ? sizes.bank - 1 : 0;
  return {
    blocks: rows * shape.blocksPerRow,
    banks: rows / sizes.row,
    locate(block, place) {
      const number = grid.row(block);
      const upper = Math.floor(number / rowStep);
      place.row = upper % sizes.row;
      place.bank = (Math.floor(upper / sizes.row) * rowStep + (number % rowStep)) ^ ((place.row & bankMask) * bankStep);
      place.slot = grid.column(block);
      place.region = 0;
    },
    blockAt({ bank, row, slot }) {
      const rest = bank ^ ((row & bankMask) * bankStep);
      return grid.address((Math.floor(rest / rowStep) * sizes.row + row) * rowStep + (rest % rowStep), slot);
    },
  };
}

export interface MappedRegion {
  readonly rows: number;
  readonly blocksPerRow: number;
  readonly grid: Grid;
}

/** The lowest bits pick the bank, and the rest is an address within one region of that bank. */
export function regionMap(regions: readonly MappedRegion[], banks: number): AddressMap {
  const [bases, firstRows] = [[0], [0]];
  regions.forEach(({ rows, blocksPerRow }, index) => {
    bases.push(bases[index] + rows * blocksPerRow);
    firstRows.push(firstRows[index] + rows);
  });
  return {
    blocks: bases[regions.length] * banks,
    banks,
    locate(block, place) {
      const address = Math.floor(block / banks);
      let region = 0;
      while (address >= bases[region + 1]) region++;
      const { grid } = regions[region];
      place.bank = block % banks;
      place.row = firstRows[region] + grid.row(address - bases[region]);
      place.slot = grid.column(address - bases[region]);
      place.region = region;
    },
    blockAt: ({ bank, row, slot, region }) =>
      (bases[region] + regions[region].grid.address(row - firstRows[region], slot)) * banks + bank,
  };
}
