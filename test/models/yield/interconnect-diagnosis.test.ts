import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SiteSet } from '../../../dist/models/yield/interconnect-yield/array.js';
import { Diagnoser } from '../../../dist/models/yield/interconnect-yield/diagnosis.js';
import { Placement } from '../../../dist/models/yield/interconnect-yield/placement.js';
import { range } from '../../../dist/shared/numerics/arrays.js';
import { popCount } from '../../../dist/shared/numerics/bits.js';

const shape = (columns, rows, side) => ({ columns, rows, logicalColumns: side, logicalRows: side });
const block = (left, top, width, height) =>
  range(width * height).map((at) => [left + (at % width), top + Math.floor(at / width)]);
const sitesOf = ({ columns }, places) => places.map(([column, row]) => row * columns + column);
const verdictOf = (geometry, modules, level = 'structural') =>
  new Diagnoser(geometry).diagnose(modules, { level, maxChoices: 10_000 })?.cause ?? 'ok';
const someSites = (sites, maxLength) => fc.uniqueArray(fc.noBias(fc.nat(sites - 1)), { maxLength, size: 'max' });

function place(geometry, unusable, maxChoices = 10_000) {
  return new Placement(geometry, new SiteSet(geometry.columns * geometry.rows).reset(unusable)).solve(maxChoices);
}

/** Tries every choice of kept lines, with a matching from scratch. */
function canPlace({ columns, rows, logicalColumns, logicalRows }, unusable) {
  const choices = (lines, kept) => range(1 << lines).filter((mask) => popCount(mask) === kept);
  const sites = range(columns * rows);
  const [x, y] = [(site) => site % columns, (site) => Math.floor(site / columns)];
  const near = sites.map((site) =>
    sites.filter(
      (cell) => !unusable.includes(cell) && Math.abs(x(cell) - x(site)) < 2 && Math.abs(y(cell) - y(site)) < 2,
    ),
  );
  return choices(columns, logicalColumns).some((keptColumns) =>
    choices(rows, logicalRows).some((keptRows) => {
      const owner = new Map();
      const serve = (site, seen) =>
        near[site].some(
          (cell) =>
            !seen.has(cell) &&
            seen.add(cell) &&
            (!owner.has(cell) || serve(owner.get(cell), seen)) &&
            owner.set(cell, site),
        );
      return sites.every((site) => !((keptColumns >> x(site)) & (keptRows >> y(site)) & 1) || serve(site, new Set()));
    }),
  );
}

const WIDE = shape(21, 20, 20);

test.each([
  [1, block(0, 0, 3, 2)],
  [2, block(0, 0, 4, 2).filter(([column, row]) => column !== 2 || row !== 1)],
  [3, [...block(0, 0, 2, 2), ...block(19, 18, 2, 2)]],
  [4, block(8, 0, 4, 2)],
  [5, block(0, 8, 3, 3)],
  [6, [...block(0, 0, 2, 2), ...block(19, 8, 2, 3)]],
  [7, [...block(0, 0, 2, 2), ...block(9, 18, 3, 2)]],
  [8, block(8, 8, 4, 3)],
  [9, [...block(0, 4, 2, 3), ...block(19, 12, 2, 3)]],
  [10, [...block(4, 0, 3, 2), ...block(12, 0, 3, 2)]],
  [11, [...block(0, 0, 2, 2), ...block(9, 9, 3, 3)]],
  [12, [...block(4, 0, 3, 2), ...block(12, 9, 3, 3)]],
  [13, [...block(4, 4, 3, 3), ...block(12, 12, 3, 3)]],
])('cell pattern %i cannot be placed, but can with any one cell restored', (_, cells) => {
  const sites = sitesOf(WIDE, cells);
  expect(place(WIDE, sites)).toBe('impossible');
  for (const restored of sites)
    expect(
      place(
        WIDE,
        sites.filter((site) => site !== restored),
      ),
    ).toBe('placed');
});

test("the thesis's worked cases", () => {
  const corner = [
    [0, 0],
    [1, 0],
    [0, 1],
  ];
  const stranded = [sitesOf(WIDE, corner), [7], []];
  expect(['global', 'patterns', 'structural'].map((level) => verdictOf(WIDE, stranded, level))).toEqual([
    'ok',
    'pattern-2',
    'vb-supply',
  ]);
  expect(verdictOf(shape(21, 21, 20), stranded)).toBe('ok');
  const tiny = shape(4, 3, 3);
  expect(verdictOf(tiny, [sitesOf(tiny, block(3, 0, 1, 3)), [], sitesOf(tiny, corner)])).toBe('placement');
  expect(verdictOf(shape(3, 4, 3), [[], [], [1, 4]])).toBe('hb-supply');
  expect(verdictOf(tiny, [[], [], [0, 1, 2, 3]], 'global')).toBe('hb-spares');
});

test('placement agrees with trying every choice of lines', () => {
  const outcomes = new Set();
  for (const geometry of [shape(6, 5, 5), shape(6, 6, 5), { ...shape(7, 5, 5), logicalRows: 4 }]) {
    const { columns, rows, logicalColumns, logicalRows } = geometry;
    const spares = columns * rows - logicalColumns * logicalRows;
    // Faults crowd into the first rows, where they do harm.
    const unusable = fc.shuffledSubarray(range(spares + 4), { minLength: spares - 3, maxLength: spares });
    fc.assert(
      fc.property(unusable, fc.nat(columns), (sites, shift) => {
        const moved = sites.map((site) => site + shift);
        expect(place(geometry, moved)).toBe(canPlace(geometry, moved) ? 'placed' : 'impossible');
        outcomes.add(`${place(geometry, moved, 1)}, then ${place(geometry, moved)}`);
      }),
      { seed: 7, numRuns: 80 },
    );
  }
  expect([...outcomes]).toEqual(
    expect.arrayContaining(['placed, then placed', 'undecided, then placed', 'undecided, then impossible']),
  );
});

test('an array with no cell to spare is placed within a few choices', () => {
  const unusable = fc.uniqueArray(fc.noBias(fc.nat(22 * 22 - 1)), { minLength: 84, maxLength: 84 });
  fc.assert(
    fc.property(unusable, (sites) => place(shape(22, 22, 20), sites, 100) !== 'undecided'),
    { seed: 7, numRuns: 40 },
  );
});

test('levels nest, mirroring changes nothing, and one more fault never helps', () => {
  const geometry = shape(5, 4, 4);
  const mirrors = [(site) => site + 4 - 2 * (site % 5), (site) => 19 - site];
  fc.assert(
    fc.property(
      fc.tuple(someSites(20, 5), someSites(20, 2), someSites(20, 4)),
      fc.nat(2),
      fc.nat(19),
      (modules, type, site) => {
        const verdicts = (map) => ['global', 'patterns', 'structural'].map((level) => verdictOf(geometry, map, level));
        const passes = verdicts(modules).map((verdict) => verdict === 'ok');
        expect(passes).toEqual([...passes].sort().reverse());
        for (const mirror of mirrors)
          expect(verdicts(modules.map((sites) => sites.map(mirror)))).toEqual(verdicts(modules));
        const worse = modules.map((sites, other) => (other === type ? [...new Set([...sites, site])] : sites));
        expect(verdicts(worse).filter((verdict, level) => verdict === 'ok' && !passes[level])).toEqual([]);
      },
    ),
    { seed: 7, numRuns: 600 },
  );
});
