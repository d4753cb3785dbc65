import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Allocation } from '../../../dist/models/yield/repairable-matrix/allocation.js';
import { NOTHING_TO_REPAIR, Packing } from '../../../dist/models/yield/repairable-matrix/choices.js';
import { exactYields, setCounts } from '../../../dist/models/yield/repairable-matrix/exact.js';
import { FailureMix, setsTouched } from '../../../dist/models/yield/repairable-matrix/failures.js';
import { paramsSchema } from '../../../dist/models/yield/repairable-matrix/schema.js';
import { range } from '../../../dist/shared/numerics/arrays.js';
import cases from '../../../validation/cases/repairable-matrix.js';
import { scratch } from '../../support/cli.js';
import { run } from '../../support/in-process.js';
import { expectNear, testReferenceCases } from '../../support/reference.js';

const kinds = (...names) => names.map((kind) => ({ name: kind, kind }));
const campaign = (params, rest = {}) => ({ model: 'repairable-matrix', params, stop: { trials: 8000 }, ...rest });
const packing = new Packing([2, 4]);
const bit = (rows, columns) =>
  packing.choicesOf([
    [rows, 0],
    [0, columns],
  ]);
const pairsOf = (choices) => choices.map((vector) => [0, 1].map((side) => packing.countAt(vector, side)));

testReferenceCases(cases);

test('a 2 x 2 failure stays within one set of 2 rows and one of 8 columns at 7 offsets in 16', () => {
  expect([setCounts(2, 2), setCounts(2, 8)]).toEqual([
    [
      [1, 1 / 2],
      [2, 1 / 2],
    ],
    [
      [1, 7 / 8],
      [2, 1 / 8],
    ],
  ]);
  expect(range(8).map((offset) => setsTouched(offset, 2, 8))).toEqual([1, 1, 1, 1, 1, 1, 1, 2]);
});

test("Fig. 3's three failures leave the minimal pairs of its matrix", () => {
  const all = [bit(1, 2), bit(2, 1), bit(1, 1)].reduce((a, b) => packing.combine(a, b));
  expect(pairsOf(all)).toEqual([
    [2, 1],
    [1, 2],
    [0, 4],
  ]);
});

test('90 counts of the four kinds of smallest failure can be repaired with 2 rows and 4 columns', () => {
  const failures = [
    bit(1, 1),
    ...[
      [1, 0],
      [0, 1],
      [1, 1],
    ].map((pair) => packing.choicesOf([pair])),
  ];
  const alive = failures.reduce(
    (matrices, failure) =>
      matrices.flatMap((matrix) => {
        const grown = [];
        for (; matrix.length > 0; matrix = packing.combine(matrix, failure)) grown.push(matrix);
        return grown;
      }),
    [NOTHING_TO_REPAIR],
  );
  expect(alive).toHaveLength(90);
});

test('combining matrices is commutative and associative', () => {
  const matrix = fc.array(fc.tuple(fc.nat(2), fc.nat(3)), { maxLength: 4 }).map((pairs) => packing.choicesOf(pairs));
  fc.assert(
    fc.property(matrix, matrix, matrix, (a, b, c) => {
      expect(packing.combine(a, b)).toEqual(packing.combine(b, a));
      expect(packing.combine(packing.combine(a, b), c)).toEqual(packing.combine(a, packing.combine(b, c)));
    }),
    { seed: 7 },
  );
});

test('conv4 <= rm <= conv3, more spares never hurt, and width 1 makes conv1 and conv2 right', () => {
  const strips = fc.integer({ min: 1, max: 3 });
  const width = fc.constantFrom(1, 2, 4);
  const designs = fc.record({
    rowStrips: strips,
    columnStrips: strips,
    spareRows: fc.nat(1),
    spareColumns: fc.nat(2),
    spareRowWidth: width,
    spareColumnWidth: width,
  });
  fc.assert(
    fc.property(designs, (design) => {
      const params = paramsSchema.parse({ ...design, scale: 0.5 });
      const yieldOf = (kind, change = {}) =>
        exactYields(params, new FailureMix(params), { ...design, kind, ...change }).chip;
      const rm = yieldOf('rm');
      expect(yieldOf('conv4')).toBeLessThan(rm + 1e-12);
      expect(yieldOf('conv3')).toBeGreaterThan(rm - 1e-12);
      expect(yieldOf('rm', { spareRows: design.spareRows + 1 })).toBeGreaterThan(rm);
      const narrow = { spareRowWidth: 1, spareColumnWidth: 1 };
      for (const kind of ['conv1', 'conv2']) expect(yieldOf(kind, narrow)).toBeCloseTo(yieldOf('rm', narrow), 12);
    }),
    { seed: 7, numRuns: 25 },
  );
});

test('the search for an allocation agrees with folding every choice', () => {
  const strips = { rowStrips: 4, columnStrips: 3, maxNodes: 1e6 };
  const whole = new Packing([2, 2, 2, 2, 4, 4, 4]);
  const sets = fc.noBias(fc.integer({ min: 1, max: 2 }));
  const unit = fc.tuple(sets, sets).map(([rows, columns]) => bit(rows, columns));
  const verdicts = new Set();
  fc.assert(
    fc.property(fc.array(unit, { minLength: 12, maxLength: 12 }), (units) => {
      const placed = units.map((choices, at) =>
        pairsOf(choices).map(
          ([rows, columns]) => whole.withCount(Math.floor(at / 3), rows) | whole.withCount(4 + (at % 3), columns),
        ),
      );
      const verdict = new Allocation({ spareRows: 2, spareColumns: 4 }, packing, strips).solve(units);
      expect(verdict).toBe(placed.reduce((a, b) => whole.combine(a, b)).length > 0 ? 'repaired' : 'unrepaired');
      verdicts.add(verdict);
    }),
    { seed: 7, numRuns: 300 },
  );
  expect(verdicts.size).toBe(2);
});

const tabulated = [
  { kind: 'bit', table: [0.5, 0.3, 0.2], sizes: [{ weight: 3 }, { rows: 2, columns: 5, weight: 1 }] },
  { kind: 'cross', mean: 0.1, rows: 2 },
];

test.each([
  ['tables, with the row strips kept open', { rowStrips: 2, columnStrips: 3, spareColumns: 2, failures: tabulated }],
  ...['chip', 'analysis-unit', 'minimum-unit'].map((scope) => [
    `clustering by ${scope}`,
    { analysisUnits: 2, columnStrips: 1, spareColumns: 1, clustering: { alpha: 0.7, scope } },
  ]),
])('trials match the exact yield: %s', async (_, params) => {
  const rest = { schemes: kinds('rm', 'conv1', 'conv2', 'conv3', 'conv4'), metrics: ['yield', 'unitYield'] };
  const { schemes } = (await run(campaign(params, rest))).points[0];
  for (const estimate of Object.values<any>(schemes).flatMap(Object.values)) expectNear(estimate, estimate.exact);
});

test('in a unit of 2 x 2 cells with one spare row, geometric also repairs failures that share a row', async () => {
  const unit = { rows: 2, columns: 2, rowStrips: 1, columnStrips: 1, spareRowWidth: 1, spareColumnWidth: 1 };
  const params = { ...unit, spareRows: 1, spareColumns: 0, failures: [{ kind: 'bit', mean: 2 }] };
  const { schemes } = (await run(campaign(params, { schemes: kinds('rm', 'geometric') }))).points[0];
  expectNear(schemes.rm.yield, 3 * Math.exp(-2));
  expectNear(schemes.geometric.yield, 2 * Math.exp(-1) - Math.exp(-2));
});

test('past its budget the exact method gives way to trials, and says so', async () => {
  const result = await run(campaign({ scale: 2, maxWork: 100 }));
  expect(result.points[0].schemes.default.yield.exact).toBeUndefined();
  expectNear(result.points[0].schemes.default.yield, 0.807445);
  expect(result.assumptions.join()).toMatch(/only sampled/);
  const hurried = await run(
    campaign({ scale: 2, maxWork: 1, maxNodes: 1 }, { metrics: ['undecided'], stop: { trials: 100 } }),
  );
  expect(hurried.points[0].schemes.default.undecided.value).toBeGreaterThan(0.2);
});

test('measured faults: the units of a strip compete for its spares', async () => {
  const text = 'die,row,column\na,3,1\na,3,9\na,13,40\na,20,2\na,20,12\nb,3,*\n';
  const params = { rows: 16, columns: 32, spareRows: 1, spareColumns: 1, failMaps: 'maps.csv' };
  const folder = scratch({ 'maps.csv': text });
  const [point] = (await run(campaign(params, { schemes: kinds('geometric') }), { folder })).points;
  expect(point.schemeDetails.geometric.repairs).toEqual([
    {
      die: 'a',
      verdict: 'repaired',
      units: [
        { rowStrip: 0, columnStrip: 0, rows: [2], columns: [] },
        { rowStrip: 0, columnStrip: 1, rows: [], columns: [40] },
        { rowStrip: 1, columnStrip: 0, rows: [20], columns: [] },
      ],
    },
    { die: 'b', verdict: 'unrepaired' },
  ]);
  await expect(run(campaign(params), { folder })).rejects.toThrow(/need kind: geometric/);
});

test.each([
  [{ failures: [{ kind: 'bit' }] }, /either mean or table/],
  [{ rows: 2, failures: [{ kind: 'bit', rows: 3, mean: 1 }] }, /larger than a minimum unit/],
  [{ spareColumnWidth: 5 }, /5 does not divide the 512 columns/],
  [{ rowStrips: 64, columnStrips: 64 }, /at most 1024 minimum units/],
])('%j is refused', (params, message) => expect(run(campaign(params))).rejects.toThrow(message));
