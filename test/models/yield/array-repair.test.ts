import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { densityOf } from '../../../dist/models/parts/defects/density.js';
import { inductionYields, onlineYield } from '../../../dist/models/yield/array-repair/induction-yield.js';
import { RandomFaults } from '../../../dist/models/parts/fail-maps/random-faults.js';
import cases from '../../../validation/cases/array-repair.js';
import { scratch } from '../../support/cli.js';
import { run } from '../../support/in-process.js';
import { expectNear, testReferenceCases } from '../../support/reference.js';
import { csvOf, TEST_MAP } from './fault-maps.js';

const solvers = (...names) => names.map((solver) => ({ name: solver, solver }));
const campaign = (params, rest = {}) => ({ model: 'array-repair', params, stop: { trials: 20_000 }, ...rest });
const small = { rows: 12, columns: 9, spareRows: 3, spareColumns: 2 };

testReferenceCases(cases);

test('the induction is 1 until a side can run out, symmetric, and rises with the spares', () => {
  const side = fc.integer({ min: 5, max: 40 });
  const survival = (cells, rows, columns, spareRows, spareColumns) =>
    onlineYield(new RandomFaults({ cells }, { rows, columns }, densityOf()), { spareRows, spareColumns }).value;
  fc.assert(
    fc.property(fc.nat(16), side, side, fc.nat(6), fc.nat(6), (cells, rows, columns, spareRows, spareColumns) => {
      const value = survival(cells, rows, columns, spareRows, spareColumns);
      if (cells <= spareRows + spareColumns && cells <= 2 * Math.min(spareRows, spareColumns) + 1)
        expect(value).toBeCloseTo(1, 12);
      expect(survival(cells, columns, rows, spareColumns, spareRows)).toBeCloseTo(value, 12);
      expect(survival(cells, rows, columns, spareRows + 1, spareColumns)).toBeGreaterThan(value - 1e-12);
      const faults = new RandomFaults({ cells }, { rows, columns }, densityOf());
      const budgets = [
        { spareRows, spareColumns },
        { spareRows: 7, spareColumns: 8 },
      ];
      expect(inductionYields(faults, budgets)[0].value).toBeCloseTo(value, 12);
    }),
    { seed: 7 },
  );
});

test('with no spare column, two faults in one column need two rows but defeat the online scheme', async () => {
  const params = { rows: 2, columns: 1, spareRows: 2, spareColumns: 0, faults: { cells: 2 } };
  const { schemes } = (await run(campaign(params, { schemes: solvers('optimal', 'online'), stop: { trials: 10 } })))
    .points[0];
  expect([schemes.optimal.yield.value, schemes.online.yield.value, schemes.online.yield.exact]).toEqual([1, 0, 0]);
});

test.each([
  ['fixed counts', { faults: { cells: 6, rows: 1 } }],
  ['clustered means', { faults: { meanCells: 3, meanRows: 1, meanColumns: 0.5 }, clustering: { alpha: 0.8 } }],
  ['a table beside means', { faults: { cellTable: [0.1, 0, 0.3, 0.2, 0.4], meanColumns: 1, rowTable: [0.5, 0, 0.5] } }],
  ["Murphy's law in a window", { faults: { meanCells: 6, window: 4 }, clustering: { kind: 'triangular' } }],
  ['more faults than lines', { rows: 2, faults: { meanCells: 3, meanRows: 2, meanColumns: 1 } }],
])("the online scheme's trials match the induction, below the optimum: %s", async (_, params) => {
  const { schemes } = (await run(campaign({ ...small, ...params }, { schemes: solvers('online', 'optimal') })))
    .points[0];
  expectNear(schemes.online.yield, schemes.online.yield.exact);
  expect(schemes.optimal.yield.value).toBeGreaterThan(schemes.online.yield.value);
});

test('one frontier gives the same yields as a scheme for each count of spares', async () => {
  const params = {
    ...small,
    faults: { cells: 6, meanRows: 0.5 },
    candidates: { spareRows: [4, 2], spareColumns: [1, 3] },
  };
  const schemes = [2, 4].map((spareRows) => ({ name: `${spareRows}`, spareRows, spareColumns: 3 }));
  const [point] = (await run(campaign(params, { schemes, stop: { trials: 3000 } }))).points;
  const curve = point.curves.find(({ name, scheme }) => name === 'yieldWith3SpareColumns' && scheme === '2');
  expect(curve.points.map(({ value }) => value)).toEqual(
    schemes.map(({ name }) => expect.closeTo(point.schemes[name].yield.value, 12)),
  );
});

test('adding a scheme changes no other', async () => {
  const results = [solvers('online'), solvers('repair-most', 'online')].map((schemes) =>
    run(campaign({ ...small, faults: { cells: 6 } }, { schemes, stop: { trials: 2000 } })),
  );
  const [alone, beside] = (await Promise.all(results)).map(({ points }) => points[0].schemes.online);
  expect(beside).toEqual(alone);
});

test('a search that reaches its budget is reported as undecided, and not as repaired', async () => {
  const params = { rows: 24, columns: 24, spareRows: 11, spareColumns: 12, faults: { cells: 75 } };
  const schemes = [{ name: 'hurried', maxNodes: 1 }, { name: 'patient' }];
  const [point] = (await run(campaign(params, { schemes, stop: { trials: 200 } }))).points;
  const { hurried, patient } = point.schemes;
  expect(patient.undecided.value).toBe(0);
  expect(hurried.yield.value).toBeLessThan(patient.yield.value);
  expect(hurried.yield.value + hurried.undecided.value).toBeGreaterThanOrEqual(patient.yield.value);
  expect(point.breakdowns[0].causes.find(({ cause }) => cause === 'undecided').value).toBe(hurried.undecided.value);
});

describe('fail maps', () => {
  const repair = async (text, params = {}, rest = {}) => {
    const given = { rows: 16, columns: 16, spareRows: 3, spareColumns: 3, failMaps: 'maps.csv', ...params };
    return (await run(campaign(given, rest), { folder: scratch({ 'maps.csv': text }) })).points[0];
  };

  test('the repair and the frontier are listed', async () => {
    const point = await repair(csvOf(TEST_MAP));
    const [{ rows, columns, ...rest }] = point.schemeDetails.default.repairs;
    expect(rest).toEqual({ die: '1', verdict: 'repaired', frontier: [8, 6, 4, 3, 2, 1, 1, 0] });
    expect([rows.length, columns.length]).toEqual([3, 3]);
    expect(TEST_MAP.filter(([row, column]) => !rows.includes(row) && !columns.includes(column))).toEqual([]);
  });

  test('dies, whole lines, repeats and wide spares', async () => {
    const text =
      'Wafer;Die;Col;Row\nW1;a;;None\nW1;b;*;0x9\nW1;b;3;8\nW2;a;5;*\nW2;a;4;ALL\nW2;b;0;*\nW2;b;12;*\nW1;b;3;8\n';
    const point = await repair(text, { spareRows: 1, spareColumns: 1, spareRowWidth: 2, spareColumnWidth: 4 });
    expect(point.schemes.default.yield).toMatchObject({ value: 0.75, method: 'exact' });
    expect(point.schemeDetails.default.repairs).toMatchObject([
      { die: 'W1/a', rows: [], columns: [] },
      { die: 'W1/b', rows: [8], columns: [], frontier: [null, 0] },
      { die: 'W2/a', rows: [], columns: [4] },
      { die: 'W2/b', verdict: 'unrepaired' },
    ]);
  });

  test('an undecided die makes the yield a bound', async () => {
    const schemes = [{ name: 'quick', solver: 'leading-elements', selection: 'first-met', handOver: false }];
    const point = await repair(csvOf(TEST_MAP), {}, { schemes });
    expect(point.schemes.quick).toMatchObject({ yield: { bound: 'lower' }, undecided: { value: 1 } });
  });

  test.each([
    ['row,column\n1,2\n16,3\n', /maps.csv:3: row 16 is outside the array, whose rows run from 0 to 15/],
    ['row,column\n1,-2\n', /maps.csv:2: column -2 is outside/],
    ['row,column\n1.5,2\n', /maps.csv:2: row must be a whole number/],
    ['row,column\n1,\n', /maps.csv:2: column is empty/],
    ['row,column\n*,*\n', /maps.csv:2: row and column are both/],
    ['die,row,column\na,1,2\n,3,4\n', /maps.csv:3: die is empty/],
    ['die,row,column\na,1,2\nEnd of report\n', /maps.csv:3: no fault is given/],
    ['row,column\n', /no rows under its header/],
    ['x,y\n1,2\n', /needs the columns row, column/],
  ])('%j is refused', (text, message) => expect(repair(text)).rejects.toThrow(message));
});

test.each([
  [{ faults: { cells: 3, meanCells: 3 } }, {}, /cells and meanCells set the same count/],
  [{ rows: 4, columns: 4 }, {}, /room for only 16 faulty cells/],
  [{ faults: { cells: 3, window: 101 } }, {}, /window must fit/],
  [{ spareRowWidth: 3 }, {}, /3 does not divide the 100 rows/],
  [{ clustering: { alpha: 1 } }, {}, /clustering scales mean counts/],
  [{ rows: 9999, columns: 9999, faults: { meanCells: 1e4 }, clustering: { alpha: 1 } }, {}, /more than 100000 faults/],
  [{}, { metrics: ['bestProfit'] }, /needs params.candidates/],
  [{}, { metrics: ['leadingElements'] }, /needs a scheme with solver: leading-elements/],
  [{}, { estimator: 'exact' }, /only a bound/],
])('%j with %j is refused', (params, rest, message) => expect(run(campaign(params, rest))).rejects.toThrow(message));
