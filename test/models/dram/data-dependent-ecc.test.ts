import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { intervalFailure } from '../../../dist/models/dram/data-dependent-ecc/interval.js';
import { layoutOf } from '../../../dist/models/dram/data-dependent-ecc/layout.js';
import { paramsSchema, schemeSchema } from '../../../dist/models/dram/data-dependent-ecc/schema.js';
import { technologyOf } from '../../../dist/models/dram/data-dependent-ecc/technology.js';
import { range } from '../../../dist/shared/numerics/arrays.js';
import cases from '../../../validation/cases/data-dependent-ecc.js';
import { run } from '../../support/in-process.js';
import { expectNear, expectRelative, testReferenceCases } from '../../support/reference.js';

const STT = { technology: { kind: 'stt-ram' } };
const perClass = { kind: 'per-class' };
const resultOf = async (params, scheme, metrics, rest = {}) =>
  (await run({ model: 'data-dependent-ecc', params, schemes: [{ name: 'it', ...scheme }], metrics, ...rest })).points[0]
    .schemes.it;

async function laidOut(given, scheme) {
  const params = paramsSchema.parse(given);
  const technology = await technologyOf(params, undefined);
  return { ...layoutOf(schemeSchema.parse(scheme), params, technology, []), technology };
}

describe('reference values', () => {
  testReferenceCases(cases);

  test.each([
    [4096, [4, 2, 6]],
    [512, [3, 1, 4]],
  ])('codes and currents of the STT-RAM classes with %i data bits', async (dataBits, corrects) => {
    const { classes } = await laidOut(STT, { ...perClass, dataBits });
    expect(classes.map((region) => region.corrects)).toEqual(corrects);
    [0.568, 0.397, 0.397].forEach((best, at) => expect(Math.abs(classes[at].readCurrent - best)).toBeLessThan(0.0031));
    expectRelative(classes[0].bitError, 2.709e-7, 0.01);
    expectRelative(classes[2].bitError, 2.978e-6, 0.01);
  });

  test.each([
    [64, 0, 1e-7, 1e-9, 1e-6, 1e4, 6.262e-2],
    [72, 1, 1e-7, 1e-9, 1e-6, 1e4, 2.463e-3],
    [78, 2, 1e-7, 1e-9, 1e-6, 1e4, 7.261e-5],
    [72, 1, 6e-4, 3e-4, 5e-3, 30, 0.5185],
  ])(
    'an interval of a word of %i bits that corrects %i',
    (length, corrects, disturb, misread, write, reads, expected) => {
      const errors = { written: write / 2, disturbHazard: -Math.log1p(-disturb), misread };
      expectRelative(intervalFailure({ length, corrects }, errors, reads), expected, 1e-3);
    },
  );
});

test('a class fails as often as the model stt-ram says', async () => {
  const { readCurrent, corrects, failure } = (await laidOut(STT, perClass)).classes[2];
  const { points } = await run({
    model: 'stt-ram',
    estimator: 'exact',
    params: { readCurrent, retention: false, workload: [{ readsPerWrite: 1e6 }] },
    schemes: [{ name: 'it', code: { kind: 'bch', dataBits: 4096, t: corrects } }],
    metrics: ['intervalFailure'],
  });
  expectRelative(failure, points[0].schemes.it.intervalFailure.value, 1e-6);
});

test('sizing by the last read misses the target over an interval, and sizing by the interval meets it', async () => {
  expect((await resultOf(STT, perClass, ['wordFailure'])).wordFailure.value).toBeGreaterThan(1e-12);
  expect((await resultOf(STT, { ...perClass, sizing: 'interval' }, ['wordFailure'])).wordFailure.value).toBeLessThan(
    1e-15,
  );
});

test('a sized code meets its target, no weaker one does, and everything fits', async () => {
  const technologies = fc.constantFrom(
    STT.technology,
    ...[1e-7, 1e-5, 1e-3].map((weakRate) => ({ kind: 'dram', weakRate })),
  );
  const between = (min, max) => fc.integer({ min, max });
  const property = fc.asyncProperty(
    technologies,
    between(3, 20),
    between(8, 8192),
    async (technology, digits, dataBits) => {
      const params = { technology, target: 10 ** -digits, classes: [{ name: 'data', readsPerWrite: 1000 }] };
      const layout = await laidOut(params, { ...perClass, dataBits, sizing: 'interval' });
      const [{ corrects, failure, words, length }] = layout.classes;
      expect(failure).toBeLessThanOrEqual(params.target);
      for (const weaker of range(corrects).slice(-2)) {
        const bits = range(20).find((field) => dataBits + field * weaker < 2 ** field);
        const code = { corrects: weaker, length: dataBits + bits * weaker };
        expect(layout.technology.reading(1000, 1000).failure(code)).toBeGreaterThan(params.target);
      }
      const spare = 2 ** 33 - layout.table.words * layout.table.length - words * length;
      expect(spare >= 0 && spare < length).toBe(true);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

test('each lever can be turned off', async () => {
  const { table, classes } = await laidOut(STT, { ...perClass, ownCurrent: false, ownTarget: false });
  expect(classes.map(({ readCurrent }) => readCurrent)).toEqual(classes.map(() => table.readCurrent));
  expect(classes[1].corrects).toBe(classes[2].corrects);
});

test('sampled dies meet the closed forms, and clean words cost no yield', async () => {
  const classes = [{ name: 'dirty' }, { name: 'clean', isClean: true, target: 1e-2 }];
  const params = { technology: { kind: 'dram', weakRate: 1e-4 }, target: 3e-8, classes };
  const metrics = ['yield', 'failingWords', 'misses', 'sdc'];
  const forms = await resultOf(params, perClass, metrics);
  const drawn = await resultOf(params, perClass, metrics, { estimator: 'plain', stop: { trials: 5000 } });
  for (const metric of metrics) expectNear(drawn[metric], forms[metric].value);
  expect(drawn.misses.low).toBeGreaterThan(100);
  expect(drawn.yield.low).toBeGreaterThan(0.1);
});

test.each([
  [{ capacityBytes: '260 MiB' }, 'pages', /mapping table and its checks/],
  [{ technology: { kind: 'dram', scaling: { capacitanceScale: 0.4 } } }, 'pages', /no code that corrects/],
  [{}, 'effectiveDensity', /densityGain/],
])('refuses %j', async (params, metric, reason) => {
  await expect(resultOf(params, perClass, [metric])).rejects.toThrow(reason);
});
