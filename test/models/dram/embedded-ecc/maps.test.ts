import fc from 'fast-check';
import { expect, test } from 'vitest';
import { designOf } from '../../../../dist/models/dram/embedded-ecc/design.js';
import { GRID_NAMES, gridOf } from '../../../../dist/models/dram/embedded-ecc/maps/grid.js';
import { FIELDS } from '../../../../dist/models/dram/embedded-ecc/maps/system.js';
import { columnsOf } from '../../../../dist/models/dram/embedded-ecc/row-layout.js';
import { paramsSchema, schemeSchema } from '../../../../dist/models/dram/embedded-ecc/schema.js';
import { range } from '../../../../dist/shared/numerics/arrays.js';

const { floor } = Math;
const gcd = (a, b) => (b === 0 ? a : gcd(b, a % b));
const grid = (map, rows, columns, flags = {}) =>
  gridOf({ map, adjust: false, break: false, ...flags }, rows, columns, []);
const mapOf = (scheme, params) => designOf(schemeSchema.parse(scheme), paramsSchema.parse(params), []).map;

/** Each map written out as a formula: its row, column and adjusting term. */
function formula(map, R, C, d) {
  const g = gcd(R, C);
  const [t, s, e, f, i] = [C / g, R / g, floor(d / g), floor(d / g / g), floor((d * g) / (R * C))];
  return {
    crm: [d % R, d % C, d % C],
    'c-scm': [e % R, (e % t) * g + (d % g), e % t],
    'c-srm': [(e % s) * g + (d % g), e % C],
    'c-sgm': [(f % s) * g + (e % g), (f % t) * g + (d % g)],
    's-srm': [(d + i) % R, d % C, d % C],
    's-scm': [d % R, (d + i) % C],
    's-srm-c-scm': [(e + floor((e * gcd(R, t)) / (R * t))) % R, (e % t) * g + (d % g)],
  }[map];
}

test.each([
  ['crm', 7, 8, {}, 1, '8 1 50 43 36 29 22 15'],
  ['c-scm', 8, 6, {}, 1, '18 19 2 3 34 35'],
  ['c-scm', 8, 6, { break: true }, 1, '18 1 14 45 10 41'],
  ['c-scm', 8, 6, { adjust: true }, 1, '18 19 20 21 22 23'],
  ['c-scm', 8, 6, { adjust: true, break: true }, 1, '18 1 32 15 46 29'],
  ['c-srm', 6, 8, {}, 2, '32 2 20 38 8 26 44 14'],
  ['c-sgm', 6, 8, {}, 2, '16 17 4 5 40 41 28 29'],
  ['s-srm', 6, 8, {}, 1, '24 1 42 19 36 13 30 7'],
  ['s-srm', 6, 8, { adjust: true }, 1, '24 25 26 27 28 29 30 31'],
  ['s-srm-c-scm', 6, 8, {}, 1, '24 25 2 3 36 37 14 15'],
])("%s on %i x %i with %j gives the row of Chen's table", (map, rows, columns, flags, row, addresses) => {
  const built = grid(map, rows, columns, flags);
  expect(
    range(columns)
      .map((column) => built.address(row, column))
      .join(' '),
  ).toBe(addresses);
});

test.each([
  ['crm', 8, 7, {}, 11, [3, 4]],
  ['crm', 8, 7, { adjust: true }, 11, [7, 4]],
  ['c-scm', 24576, 112, { adjust: true }, 1e6, [13344, 64]],
  ['s-srm', 24576, 112, {}, 1e6, [16965, 64]],
])('%s on %i x %i with %j places %i', (map, rows, columns, flags, address, place) => {
  const built = grid(map, rows, columns, flags);
  expect([built.row(address), built.column(address)]).toEqual(place);
});

test('a map is accepted exactly when its formula is one-to-one, and then follows it and inverts it', () => {
  const size = fc.integer({ min: 1, max: 36 });
  fc.assert(
    fc.property(
      fc.constantFrom(...GRID_NAMES),
      size,
      size,
      fc.boolean(),
      fc.boolean(),
      (map, R, C, adjusts, breaks) => {
        const adjust = adjusts && formula(map, R, C, 0).length === 3;
        const addresses = range(R * C);
        const cells = addresses.map((d) => {
          const [row, column, term] = formula(map, R, C, d);
          return ((row + R * C - (adjust ? term : 0) + (breaks ? column : 0)) % R) * C + column;
        });
        const build = () => grid(map, R, C, { adjust, break: breaks });
        if (new Set(cells).size < R * C) return void expect(build).toThrow(/two addresses to one place/);
        const built = build();
        expect(addresses.map((d) => built.row(d) * C + built.column(d))).toEqual(cells);
        expect(cells.map((cell) => built.address(floor(cell / C), cell % C))).toEqual(addresses);
        if (adjust && !breaks) expect(addresses.every((d) => built.row(d) === built.row(d - (d % C)))).toBe(true);
      },
    ),
    { seed: 1, numRuns: 500 },
  );
});

const interleaving = {
  addressOrder: fc.shuffledSubarray([...FIELDS], { minLength: 5 }),
  xorBank: fc.boolean(),
};
const anyScheme = fc.oneof(
  fc.record({ kind: fc.constant('none'), map: fc.constantFrom('page', 'cacheline'), ...interleaving }),
  fc.record({
    kind: fc.constant('e3cc'),
    map: fc.constantFrom('bcrm', 'crm', 'division', 'cacheline'),
    rankWidth: fc.constantFrom(64, 32, 16, 8),
    ...interleaving,
  }),
  fc.record({
    kind: fc.constant('selective'),
    protectedRows: fc.integer({ min: 0, max: 8 }),
    map: fc.constantFrom('c-sgm', 's-srm', 's-scm', 's-srm-c-scm'),
    break: fc.boolean(),
  }),
);

test.each([
  ['every block of a small system', { channels: 2, dimms: 1, ranks: 1, banks: 4, rows: 8 }, 8000],
  ['blocks past 2^32', { channels: 16, dimms: 8, ranks: 8, banks: 64, rows: 2 ** 20 }, 200],
])('%s has a place of its own', (_, params, most) => {
  fc.assert(
    fc.property(anyScheme, (scheme) => {
      const { map, regions } = designOf(schemeSchema.parse(scheme), paramsSchema.parse(params), []);
      const place = { bank: 0, row: 0, slot: 0, region: 0 };
      const step = map.blocks > 10 * most ? floor(map.blocks / most) + 1 : 1;
      for (let block = map.blocks - 1; block >= 0; block -= step) {
        map.locate(block, place);
        const isInside =
          place.bank < map.banks && place.row < params.rows && place.slot < regions[place.region].blocksPerRow;
        if (!isInside || map.blockAt(place) !== block) return false;
      }
      return true;
    }),
    { seed: 2, numRuns: 80 },
  );
});

test('BCRM fills a row with consecutive blocks, where CRM takes seven rows', () => {
  const rowsOf = (name) => {
    const [map, place] = [mapOf({ kind: 'e3cc', map: name }, {}), {} as any];
    return new Set(range(112).map((slot) => (map.locate(112 * 999 + slot, place), `${place.bank} ${place.row}`))).size;
  };
  expect(['bcrm', 'division', 'crm', 'cacheline'].map(rowsOf)).toEqual([1, 1, 7, 14]);
});

test.each([64, 32, 16, 8])('at %i bits, data and check columns share a row and never overlap', (width) => {
  const blocks = range((112 * width) / 64).map((slot) => columnsOf(slot, width));
  const checks = blocks.map(({ check }) => check);
  expect([...blocks.flatMap(({ data }) => data), ...new Set(checks)].sort((a, b) => a - b)).toEqual(range(126));
  expect(checks).toEqual(blocks.map((_, slot) => 9 * floor(slot / (width / 8)) + 8));
});
