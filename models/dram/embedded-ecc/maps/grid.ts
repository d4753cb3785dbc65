/** Maps of the addresses below rows x columns onto a grid, built on the Chinese remainder theorem. */
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { greatestCommonDivisor } from '../../../../shared/numerics/discrete.js';

export const GRID_NAMES = ['crm', 'c-scm', 'c-srm', 'c-sgm', 's-srm', 's-scm', 's-srm-c-scm'] as const;

export type GridName = (typeof GRID_NAMES)[number];

export interface Grid {
  row(address: number): number;
  column(address: number): number;
  address(row: number, column: number): number;
}

interface PlainGrid extends Grid {
  /** Two numbers that must share no factor, or addresses collide. */
  readonly coprime?: readonly [number, number];
  /** How far the row has run ahead by this column, in the maps that can take it back. */
  drift?(column: number): number;
}

/** `common` is the greatest common divisor of the rows and the columns. */
type Construction = (rows: number, columns: number, common: number) => PlainGrid;

const { floor } = Math;

const remainders = (rows: number, columns: number): PlainGrid => ({
  coprime: [rows, columns],
  drift: (column) => column,
  row: (address) => address % rows,
  column: (address) => address % columns,
  address: (row, column) => fromRemainders(row, rows, column, columns),
});

/** The remainders repeat after each section of lcm(rows, columns) addresses, so each section starts one row on. */
const shiftedRows = (rows: number, columns: number): PlainGrid => {
  const common = greatestCommonDivisor(rows, columns);
  const section = (rows * columns) / common;
  return {
    drift: (column) => column,
    row: (address) => (address + floor(address / section)) % rows,
    column: (address) => address % columns,
    address(row, column) {
      const shift = modulo(row - column, common);
      return shift * section + fromRemainders(modulo(row - shift, rows), rows, column, columns);
    },
  };
};

/** Each cell of `inner` becomes `width` neighbouring columns. */
const widened = (inner: PlainGrid, width: number): PlainGrid => ({
  coprime: inner.coprime,
  row: (address) => inner.row(floor(address / width)),
  column: (address) => inner.column(floor(address / width)) * width + (address % width),
  address: (row, column) => inner.address(row, floor(column / width)) * width + (column % width),
});

const transposed = (inner: PlainGrid): PlainGrid => ({
  coprime: inner.coprime,
  row: inner.column,
  column: inner.row,
  address: (row, column) => inner.address(column, row),
});

const heightened = (inner: PlainGrid, height: number): PlainGrid => transposed(widened(transposed(inner), height));

const CONSTRUCTIONS: Record<GridName, Construction> = {
  crm: remainders,
  'c-scm': (rows, columns, common) => ({
    ...widened(remainders(rows, columns / common), common),
    drift: (column) => floor(column / common),
  }),
  'c-srm': (rows, columns, common) => heightened(remainders(rows / common, columns), common),
  'c-sgm': (rows, columns, common) => widened(heightened(remainders(rows / common, columns / common), common), common),
  's-srm': shiftedRows,
  's-scm': (rows, columns) => transposed(shiftedRows(columns, rows)),
  's-srm-c-scm': (rows, columns, common) => widened(shiftedRows(rows, columns / common), common),
};

export interface GridSettings {
  readonly map: GridName;
  readonly adjust: boolean;
  readonly break: boolean;
}

/** Refuses a shape on which the map is not one-to-one. */
export function gridOf(settings: GridSettings, rows: number, columns: number, path: CampaignPath): Grid {
  const { map } = settings;
  const plain = CONSTRUCTIONS[map](rows, columns, greatestCommonDivisor(rows, columns));
  const { coprime = [1, 1], drift } = plain;
  if (greatestCommonDivisor(...coprime) > 1) {
    throw new InputError(
      `${map} sends two addresses to one place in ${rows} rows of ${columns} blocks, since ${coprime.join(' and ')} share the factor ${greatestCommonDivisor(...coprime)}; s-srm fits every shape`,
      path,
    );
  }
  if (settings.adjust && !drift) {
    throw new InputError(`${map} has no adjusting term; turn adjust off, or use crm, c-scm or s-srm`, path);
  }
  // A shift that depends on the column alone permutes each column, so the map stays one-to-one.
  const shifts = Int32Array.from({ length: columns }, (_, column) =>
    modulo((settings.break ? column : 0) - (settings.adjust && drift ? drift(column) : 0), rows),
  );
  return {
    row: (address) => (plain.row(address) + shifts[plain.column(address)]) % rows,
    column: plain.column,
    address: (row, column) => plain.address(modulo(row - shifts[column], rows), column),
  };
}

/** The least number with both remainders, which must exist. It steps by the larger modulus, so the search is short. */
function fromRemainders(first: number, firstModulus: number, second: number, secondModulus: number): number {
  if (firstModulus < secondModulus) return fromRemainders(second, secondModulus, first, firstModulus);
  let value = first;
  while (value % secondModulus !== second) value += firstModulus;
  return value;
}

function modulo(value: number, modulus: number): number {
  return ((value % modulus) + modulus) % modulus;
}
