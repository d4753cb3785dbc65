import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { designOf } from '../../../../dist/models/dram/embedded-ecc/design.js';
import { LifeLaw } from '../../../../dist/models/dram/embedded-ecc/life/law.js';
import { paramsSchema, schemeSchema } from '../../../../dist/models/dram/embedded-ecc/schema.js';
import { Controller } from '../../../../dist/models/dram/embedded-ecc/traffic.js';
import { createBatch } from '../../../../dist/models/parts/traces/batch.js';
import { range } from '../../../../dist/shared/numerics/arrays.js';
import cases from '../../../../validation/cases/embedded-ecc.js';
import { run } from '../../../support/in-process.js';
import { expectNear, expectRelative, testReferenceCases } from '../../../support/reference.js';

const point = async (params, schemes, metrics, rest = {}) =>
  (await run({ model: 'embedded-ecc', params, schemes, metrics, ...rest })).points[0];
const TINY = { channels: 1, dimms: 1, ranks: 1, banks: 1, rows: 4 };

describe('reference values', () => testReferenceCases(cases));

test('MTTF scales as 1 / rate, and scrubbing never lowers it', () => {
  const population = fc.record({
    words: fc.integer({ min: 0, max: 34 }).map((bits) => 2 ** bits),
    bits: fc.constantFrom(72, 522, 542),
    corrects: fc.integer({ min: 0, max: 6 }),
  });
  fc.assert(
    fc.property(
      fc.array(population, { minLength: 1, maxLength: 3 }),
      fc.integer({ min: -6, max: 2 }),
      (words, power) => {
        const plain = new LifeLaw(words, 1e-11, Infinity).mttfHours();
        expectRelative(new LifeLaw(words, 7e-11, Infinity).mttfHours(), plain / 7, 1e-8);
        expect(new LifeLaw(words, 1e-11, plain * 10 ** power).mttfHours()).toBeGreaterThan(plain * (1 - 1e-8));
      },
    ),
    { seed: 3, numRuns: 60 },
  );
});

test('one word lasts as long as its first t + 1 upsets take', () => {
  const law = new LifeLaw([{ words: 1, bits: 72, corrects: 2 }], 0.5, Infinity);
  expectRelative(law.mttfHours(), (1 / 72 + 1 / 71 + 1 / 70) / 0.5, 1e-9);
});

describe.each(['never', '2000h'])('scrubbed %s', (scrub) => {
  test.each(['inversion', 'events'])('%s agrees with the closed forms', async (method) => {
    const regions = [
      { code: 'none', rows: 1, criticalShare: 0.02 },
      { code: 'secded-72', rows: 2 },
      { code: { kind: 'bch', dataBits: 512, t: 1 } },
    ];
    const metrics = ['mttfHours', 'ueProbability', 'due', 'sdc', 'upsets'];
    const { schemes } = await point(
      { ...TINY, fitPerMibit: 3e7, years: 0.4, scrub, method },
      [
        { name: 'e3cc', kind: 'e3cc' },
        { name: 'mixed', kind: 'selective', regions },
      ],
      metrics,
      { estimator: 'plain', stop: { trials: 2500 } },
    );
    for (const scheme of Object.values<any>(schemes)) {
      for (const metric of metrics) expectNear(scheme[metric], scheme[metric].exact, 1e-12);
    }
  });
});

test('dead pins, dead devices and stuck rows', async () => {
  const metrics = ['deadPinDue', 'deadPinSdc', 'deadChipDue', 'deadChipSdc', 'stuckRowSdc'];
  const { schemes, schemeDetails } = await point(
    {},
    [
      { name: 'none', kind: 'none' },
      { name: 'dimm', kind: 'ecc-dimm' },
      { name: 'e3cc', kind: 'e3cc' },
      { name: 'one-bit', kind: 'e3cc', checkMask: 1 },
    ],
    metrics,
    { estimator: 'plain', stop: { trials: 3000 } },
  );
  const exact = (scheme, metric) => schemes[scheme][metric].exact;
  expect([exact('none', 'deadPinSdc'), exact('none', 'deadChipSdc')]).toEqual([1 / 2, 255 / 256]);
  expect([exact('dimm', 'deadPinDue'), exact('dimm', 'deadPinSdc')]).toEqual([0, 0]);
  // Of the 512 patterns on nine bits, one is no error and nine are corrected.
  expectRelative(exact('e3cc', 'deadPinDue') + exact('e3cc', 'deadPinSdc'), 502 / 512, 1e-12);
  expectRelative(exact('e3cc', 'deadChipSdc'), 73 / 256, 1e-12);
  for (const scheme of Object.values<any>(schemes)) {
    for (const metric of metrics.slice(0, 4)) expectNear(scheme[metric], scheme[metric].exact);
  }
  expect(schemeDetails.e3cc.checkMask).toBe(0x03);
  expect(schemes.e3cc.stuckRowSdc.value).toBe(0);
  expect(schemes['one-bit'].stuckRowSdc.value).toBeGreaterThanOrEqual(0.5);
});

test('the most critical objects are protected first', async () => {
  const objects = [
    { size: '16 KiB', criticalShare: 0.1 },
    { size: '4 KiB', criticalShare: 1 },
  ];
  const { schemes } = await point(
    { ...TINY, objects },
    [{ name: 's', kind: 'selective', protectedRows: 1 }],
    ['coverage', 'capacity'],
  );
  expectRelative(schemes.s.coverage.value, (4 + 0.3) / (4 + 1.6), 1e-12);
  expect(schemes.s.capacity.value).toBe(31 / 32);
});

test('a sweep of writes opens each row once, and writes check bits without reading them', async () => {
  const workload = { kind: 'stream', lines: 496, accesses: 992, warmup: 496, writeShare: 1 };
  const costs = { activationNanojoules: 100, readNanojoules: 7, writeNanojoules: 2 };
  const scheme = { name: 's', kind: 'selective', protectedRows: 1, adjust: true };
  const metrics = ['activations', 'columnAccesses', 'protectedAccessShare', 'energyNanojoules'];
  const open = await point({ ...TINY, workload, costs, listRow: 3 }, [scheme], metrics);
  expect(metrics.map((metric) => open.schemes.s[metric].value)).toEqual([
    4,
    608,
    112 / 496,
    8 * (400 + 2 * (496 + 56)),
  ]);
  expect(open.schemeDetails.s.row[8]).toEqual({ block: 392, columns: { data: [9], check: 17 } });
  const closed = await point({ ...TINY, workload, pagePolicy: 'closed' }, [scheme], ['activations']);
  expect(closed.schemes.s.activations.value).toBe(496);
});

test.each([
  [64, 0.625, 29.0],
  [64, 0.872, 9.8],
  [32, 0.464, 17.1],
  [32, 0.781, 7.3],
  [16, 0.403, 6.5],
  [16, 0.625, 4.1],
])("at %i bits, a hit rate of %f gives Chen's extra traffic of %f percent", (rankWidth, hitRate, published) => {
  const params = paramsSchema.parse({});
  const design = designOf(schemeSchema.parse({ kind: 'e3cc', rankWidth }), params, []);
  const controller = new Controller(design, design.map, params);
  const batch = { ...createBatch(1000, false), count: 1000 };
  batch.line.set(range(1000).map((at) => 8 * Math.max(0, at - Math.round(1000 * hitRate))));
  controller.play(batch);
  const { eccCacheHitRate, extraReadTraffic } = controller.metrics();
  expect(eccCacheHitRate).toBe(hitRate);
  expect(Math.abs(100 * extraReadTraffic - published)).toBeLessThan(1);
});

test.each([
  [{ rows: 1000 }, { kind: 'none' }, /power of two/],
  [{ dataBytes: '15 GiB' }, { kind: 'e3cc' }, /but the data take/],
  [{ dataBytes: 0 }, { kind: 'e3cc' }, /nothing can fail/],
  [{ method: 'events', scrub: '1h' }, { kind: 'e3cc' }, /use inversion/],
  [{}, { kind: 'e3cc', code: 'chipkill-18' }, /works on symbols/],
  [{}, { kind: 'e3cc', eccCacheEntries: 4 }, /at least that many/],
  [{}, { kind: 'e3cc', addressOrder: ['row', 'row', 'rank', 'bank', 'dimm'] }, /lacks channel/],
  [{}, { kind: 'e3cc', code: 'dected-533' }, /layout within the row/],
  [{}, { kind: 'ecc-dimm', code: 'dected-533' }, /ninth device/],
  [{}, { kind: 'selective' }, /either protectedRows or regions/],
  [{}, { kind: 'selective', protectedRows: 40000 }, /a bank has 32768/],
  [{}, { kind: 'selective', protectedRows: 8192, map: 'crm' }, /share the factor/],
  [{}, { kind: 'selective', protectedRows: 8192, map: 'c-sgm', adjust: true }, /no adjusting term/],
])('refuses %j with %j', async (params, scheme, reason) => {
  await expect(point(params, [{ name: 's', ...scheme }], ['rowHitRate'])).rejects.toThrow(reason);
});
