/** Closed forms for what the wiring costs although spares remain. They need independent modules. */
import { binomialAtMost, binomialMass } from '../../../shared/numerics/discrete.js';
import { pow, square } from '../../../shared/numerics/power.js';
import { redundancyOf, type Geometry } from './array.js';
import type { DefectModel } from './defect-model.js';

export interface PatternLosses {
  /** Two bad vertical bundles in one row. */
  readonly first: number;
  /** A stranded corner bundle, and one more bad bundle in its row. The corners are simply added. */
  readonly second: number;
  /** The most that this can count twice. */
  readonly overlap: number;
  /** Qiu's thirteen patterns of cells alone. */
  readonly cells: readonly number[];
}

/**
 * The global yield with the shortages of bundles that are certain: with no spare row, every row needs its own vertical
 * bundles, and with no spare column, every column its horizontal ones.
 */
export function suppliedYield(model: DefectModel, geometry: Geometry, density: number): number {
  const { columns, rows, logicalColumns, logicalRows } = geometry;
  const { sites, spares } = redundancyOf(geometry);
  const enough = (chance: number): number => binomialAtMost(spares, sites, chance);
  const inEach = (lines: number, length: number, needed: number) => (chance: number) =>
    pow(binomialAtMost(length - needed, length, chance), lines);
  const vertical = rows === logicalRows ? inEach(rows, columns, logicalColumns) : enough;
  const horizontal = columns === logicalColumns ? inEach(columns, rows, logicalRows) : enough;
  return model.supportYield(sites, density) * model.expect([enough, vertical, horizontal], density);
}

/** For (side + 1) x side. */
export function patternLosses(model: DefectModel, side: number, density: number): PatternLosses {
  const sites = side * (side + 1);
  const support = model.supportYield(sites, density);
  const enough = (chance: number): number => binomialAtMost(side, sites, chance);
  const enoughWith = (cells: number) => (chance: number) =>
    cells > side ? 0 : pow(chance, cells) * binomialAtMost(side - cells, sites - cells, chance);
  const rowHolds = (chance: number): number => binomialAtMost(1, side + 1, chance);
  const oneOtherInRow = (chance: number): number =>
    side * chance * pow(1 - chance, side) * pow(rowHolds(chance), side - 1);
  const loss = (cells: (chance: number) => number, vertical = enough): number =>
    support * model.expect([cells, vertical, enough], density);
  const second = 4 * loss(enoughWith(3), oneOtherInRow);
  return {
    first: loss(enough, (chance) => twoInARow(side, chance)),
    second,
    // Below 4 rows the corners share cells, and at worst all four coincide.
    overlap: side < 4 ? 0.75 * second : 6 * loss(enoughWith(6), oneOtherInRow),
    cells: cellPatterns(side).map(([cells, places]) => (cells > side ? 0 : places * loss(enoughWith(cells)))),
  };
}

/** At most `side` bad bundles, two of them in one row. Summed by their number, since a difference would cancel. */
function twoInARow(side: number, chance: number): number {
  const sites = side * (side + 1);
  let total = 0;
  for (let bad = 2, logAllApart = 0; bad <= side; bad++) {
    logAllApart += Math.log1p((-(bad - 1) * side) / (sites - bad + 1));
    total -= binomialMass(bad, sites, chance) * Math.expm1(logAllApart);
  }
  return total;
}

/** The bad cells of each pattern, and the places where it fits. */
function cellPatterns(n: number): [cells: number, places: number][] {
  return [
    [6, 4],
    [7, 4],
    [8, 4],
    [8, 2 * (n - 1)],
    [9, 2 * (n - 2)],
    [10, 4 * (n - 2)],
    [10, 2 * (n - 1) + 2 * (n - 2)],
    [12, square(n - 2)],
    [12, square(n - 2)],
    [12, (n - 3) * (n - 4)],
    [13, 4 * (n * (n - 3) + 1)],
    [15, (n - 4) * (n - 3) * (n - 1) + (n - 2) * (3 * n - 8)],
    [18, ((n - 4) * (n - 3) * (5 * n - 16) + (n - 1) * (n - 2) * (4 * n - 22 + (n - 6) * (n - 7))) / 2],
  ];
}
