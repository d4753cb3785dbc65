import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DefectModel } from '../../../dist/models/yield/interconnect-yield/defect-model.js';
import { fitRegression, predict, RANDOM_FIT } from '../../../dist/models/yield/interconnect-yield/pivot.js';
import { paramsSchema } from '../../../dist/models/yield/interconnect-yield/schema.js';
import cases, { DEFECT_MODELS } from '../../../validation/cases/interconnect-yield.js';
import { scratch } from '../../support/cli.js';
import { run } from '../../support/in-process.js';
import { expectNear, expectRelative, testReferenceCases } from '../../support/reference.js';

const levels = (...names) => names.map((level) => ({ name: level, level }));
const campaign = (params, rest = {}) => ({ model: 'interconnect-yield', params, stop: { trials: 10_000 }, ...rest });
const areas = { cellArea: 0.24, bundleArea: 0.12 };
const withModel = (name, params) => ({
  ...params,
  ...DEFECT_MODELS[name],
  ...(name === 'BE-L' && { elementArea: params.bundleArea || params.cellArea }),
});

function globalYield(name, sites, spares, density, { alpha = 5, ...sizes } = {}) {
  const params = withModel(name, { ...areas, ...sizes });
  const model = new DefectModel(paramsSchema.parse({ ...params, clustering: { ...params.clustering, alpha } }));
  return model.globalYield({ sites, spares }, density).value;
}

testReferenceCases(cases);

test('the invariants of the global yield', () => {
  const densities = fc.integer({ min: 10, max: 100 }).map((steps) => steps / 100);
  fc.assert(
    fc.property(fc.integer({ min: 20, max: 60 }), fc.nat(5), densities, (sites, spares, density) => {
      const at = (name, change?) => globalYield(name, sites, spares, density, change);
      for (const name of Object.keys(DEFECT_MODELS)) {
        expect(globalYield(name, sites, spares + 1, density)).toBeGreaterThan(at(name));
        expect(globalYield(name, sites, spares, 1.1 * density)).toBeLessThan(at(name));
        expectRelative(
          globalYield(name, sites, spares, density / 2, { cellArea: 0.48, bundleArea: 0.24 }),
          at(name),
          1e-9,
        );
      }
      for (const name of ['MB-L', 'BE-L'])
        expectRelative(globalYield(name, sites, 0, density), (1 + (0.48 * sites * density) / 5) ** -5, 1e-9);
      for (const name of ['BD', 'MB-S', 'MB-L']) expectRelative(at(name, { alpha: 1e9 }), at('poisson'), 1e-5);
      for (const kind of ['MB', 'BE'])
        expectRelative(at(`${kind}-L`, { bundleArea: 0 }), at(`${kind}-S`, { bundleArea: 0 }), 1e-9);
      expect(at('MB-L')).toBeGreaterThan(at('MB-S'));
    }),
    { seed: 7, numRuns: 12 },
  );
});

test.each(Object.keys(DEFECT_MODELS))('trials match the closed forms under %s, with fallible logic', async (name) => {
  const shape = {
    columns: 5,
    rows: 4,
    logicalColumns: 4,
    logicalRows: 4,
    density: 0.7,
    logicArea: 0.004,
    scanArea: 0.002,
  };
  const rest = { schemes: levels('global', 'patterns'), metrics: ['yield', 'pattern1Loss'] };
  const { global, patterns } = (await run(campaign(withModel(name, { ...shape, ...areas }), rest))).points[0].schemes;
  expectNear(global.yield, global.yield.exact);
  if (name.startsWith('BE')) return expect(patterns.yield.value).toBeLessThan(patterns.yield.closedForm.value);
  expectNear(patterns.pattern1Loss, patterns.pattern1Loss.exact);
  expectNear(patterns.yield, patterns.yield.closedForm.value, patterns.yield.closedForm.error);
});

test('trials match the loss to pattern 2 where it is common enough', async () => {
  const params = { columns: 6, rows: 5, logicalColumns: 5, logicalRows: 5, density: 0.4, bundleArea: 0.11 };
  const rest = { schemes: levels('patterns'), metrics: ['pattern2Loss'], stop: { trials: 200_000 } };
  const { pattern2Loss } = (await run(campaign(params, rest))).points[0].schemes.patterns;
  expect(pattern2Loss.events).toBeGreaterThan(25);
  expectNear(pattern2Loss, pattern2Loss.closedForm.value);
});

test('the global yield of one spare column does not stand alone', async () => {
  const { assumptions } = await run(campaign({}, { schemes: levels('global'), estimator: 'exact' }));
  expect(assumptions.join()).toMatch(/cuts 0.5574 to at most 0.1698/);
});

test('the design query passes over arrays that the wiring would ruin', async () => {
  const rest = { schemes: levels('global', 'structural'), metrics: ['neededColumns', 'neededRows'] };
  const sizes = async (params) =>
    Object.values<any>((await run(campaign(params, rest))).points[0].schemes).map((found) => [
      found.neededColumns.value,
      found.neededRows.value,
    ]);
  // Every row of 21 x 20 has its bundles with chance 0.31, and of 22 x 20 with chance 0.86.
  expect(await sizes({ yieldTarget: 0.55 })).toEqual([
    [21, 20],
    [22, 20],
  ]);
  expect(await sizes({ yieldTarget: 0.9 })).toEqual([
    [22, 20],
    [21, 21],
  ]);
  expect(await sizes({ density: 50 })).toEqual([
    [null, null],
    [null, null],
  ]);
});

test('a refit recovers known constants, and suits a design that the thesis does not', async () => {
  const samples = [100, 400].flatMap((sites) => [0.05, 0.1, 0.15].map((share) => ({ sites, spares: share * sites })));
  const fit = fitRegression(samples.map((sample) => ({ ...sample, ...predict(RANDOM_FIT, sample) })));
  expect(Object.values(fit).flat()).toEqual(
    Object.values<any>(RANDOM_FIT)
      .flat()
      .map((value) => expect.closeTo(value, 8)),
  );
  const estimate = async (params) => {
    const result = await run(
      campaign({ rows: 21, cellArea: 1, ...params }, { metrics: ['regressionPivot', 'pivotDensity'] }),
    );
    const { regressionPivot, pivotDensity } = result.points[0].schemes.default;
    return { ratio: regressionPivot.value / pivotDensity.value, warns: result.assumptions.join().includes('Warning') };
  };
  expect(await estimate({})).toEqual({ ratio: expect.closeTo(4, 0), warns: true });
  expect(await estimate({ refit: {} })).toEqual({ ratio: expect.closeTo(1, 1), warns: false });
});

describe('tables of bad modules', () => {
  const diagnose = async (text, level = 'patterns') => {
    const folder = scratch({ 'bad.csv': text });
    return (await run(campaign({ failMaps: 'bad.csv' }, { schemes: levels(level) }), { folder })).points[0];
  };

  test('each array gets its cause and witnesses', async () => {
    const point = await diagnose('Wafer,Type,Row,Col\nA,VB,5,18\nA,vb,5,2\nA,vb,5,2\nB,none,,\n');
    expect(point.schemes.patterns.yield.value).toBe(0.5);
    expect(point.schemeDetails.patterns.diagnoses).toEqual([
      { die: 'A', verdict: 'pattern-1', witnesses: [2, 18].map((column) => ({ module: 'vb', column, row: 5 })) },
      { die: 'B', verdict: 'ok', witnesses: [] },
    ]);
  });

  test.each([
    ['module,column,row\ncell,20,19\ncell,21,0\n', /bad.csv:3: column 21 is outside the array/],
    ['module,column,row\nwire,1,1\n', /bad.csv:2: module must be cell, vb or hb/],
  ])('%j is refused', (text, message) => expect(diagnose(text)).rejects.toThrow(message));
});

test.each([
  [{ columns: 19 }, {}, /19 columns cannot give 20/],
  [{ rows: 21 }, { schemes: levels('patterns') }, /only for an \(N\+1\) x N array/],
  [{ statistics: 'bose-einstein' }, {}, /set clustering.scope to type or array/],
  [DEFECT_MODELS['BE-L'], {}, /yield under bose-einstein depends on it/],
  [{ ...DEFECT_MODELS['BE-L'], elementArea: 0.1 }, {}, /whole number of elements/],
  [{ density: 9000 }, {}, /is it per cm²/],
  [{}, { metrics: ['pattern1Loss'] }, /needs a scheme with level: patterns/],
])('%j with %j is refused', (params, rest, message) => expect(run(campaign(params, rest))).rejects.toThrow(message));
