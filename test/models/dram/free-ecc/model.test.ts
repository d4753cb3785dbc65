import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { usageOf } from '../../../../dist/models/dram/free-ecc/metrics.js';
import cases from '../../../../validation/cases/free-ecc.js';
import { run } from '../../../support/in-process.js';
import { expectAgreement, expectNear, testReferenceCases } from '../../../support/reference.js';

const point = async (params, kinds, metrics, trials = 50, options = {}) => {
  const schemes = kinds.map((kind) => ({ name: kind, kind }));
  return (await run({ model: 'free-ecc', params, schemes, metrics, stop: { trials } }, options)).points[0];
};
const SHORT = { kind: 'per-set', accesses: 300, warmup: 200 };

describe('reference values', () => testReferenceCases(cases));

test('raw blocks cost Free ECC its last way, whose flips are then masked', async () => {
  const costs = { accessNanojoules: 1, eccArrayNanojoules: 0.25, memoryNanojoules: 0 };
  const params = { workload: { ...SHORT, writeShare: 1 }, mix: { raw: 1 }, fault: { flips: 1 }, costs };
  const metrics = ['blocksPerWay', 'spilledShare', 'extraEccWrites', 'energyPerAccess', 'masked', 'sdc'];
  const { free, fixed } = (await point(params, ['free', 'fixed'], metrics)).schemes;
  expect(metrics.slice(0, 4).map((metric) => free[metric].value)).toEqual([7 / 8, 1, 1, 2]);
  expect(metrics.map((metric) => fixed[metric].value)).toEqual([1, 0, 0, 1.25, 0, 0]);
  expectNear(free.masked, 1 / 8);
  expect(free.sdc.high).toBe(0);
});

test.each([
  [3.0, 9.0],
  [3.6, 8.2],
  [4.4, 7.6],
  [3.6, 8.3],
  [3.0, 8.9],
  [1.7, 10.5],
])("holding %f percent fewer blocks gives Chen's gain of %f percent", (loss, gain) => {
  const utilization = (kind, residentSum) => usageOf({ accesses: 1, residentSum }, 8, { kind }).utilization;
  const ratio = utilization('free', 100 - loss) / utilization('convergent', 100);
  expect(Math.abs(100 * (ratio - 1) - gain)).toBeLessThan(0.4);
});

test('neighbouring flips nearly always slip past parity', async () => {
  const params = { workload: SHORT, mix: { raw: 1 }, fault: { target: 'block', adjacent: true } };
  const { sdc, wrongBytes } = (await point(params, ['free'], ['sdc', 'wrongBytes'], 100)).schemes.free;
  expect(sdc.exact).toBe(504 / 511);
  expectNear(sdc, 504 / 511);
  expectNear(wrongBytes, 1 + 7 / 63);
});

test('a whole cache under a uniform workload behaves as its sets do', async () => {
  const kinds = ['convergent', 'free-clean'];
  const workload = { kind: 'uniform', lines: 64 * 256, accesses: 256 * 600, warmup: 256 * 300 };
  const whole = await point({ sets: 256, workload }, kinds, ['blocksPerWay', 'hitRate']);
  const perSet = { kind: 'per-set', accesses: 600, warmup: 300 };
  const sets = await point({ workload: perSet }, kinds, ['blocksPerWay', 'hitRate'], 256);
  for (const kind of kinds) {
    for (const metric of ['blocksPerWay', 'hitRate']) {
      const sampled = sets.schemes[kind][metric];
      expectAgreement({ ...sampled, value: whole.schemes[kind][metric].value }, sampled);
    }
  }
});

test("a trace's own data are compressed, and a wrong base spoils the whole line", async () => {
  const folder = mkdtempSync(join(tmpdir(), 'faultline-free-ecc-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const lines = [0, 1, 2, 3, 0, 1, 2, 3].map(
    (line, at) => `${at} R ${(64 * line).toString(16)} ${'0123456789abcdef'.repeat(8)} 0`,
  );
  writeFileSync(join(folder, 'app.nvt'), lines.join('\n'));
  const workload = { kind: 'trace', file: 'app.nvt', format: 'nvmain', warmup: 4 };
  const params = { sets: 1, ways: 2, workload, fault: { target: 'block' } };
  const metrics = ['hitRate', 'sdc', 'wrongBytes'];
  const { schemes, details } = await point(params, ['uncompressed', 'free-clean'], metrics, 100, { folder });
  expect(details.mix.repeat).toBe(1);
  expect([schemes.uncompressed.hitRate.value, schemes['free-clean'].hitRate.value]).toEqual([0, 1]);
  expect(schemes['free-clean'].sdc.value).toBe(1);
  expectNear(schemes['free-clean'].wrongBytes, 8 * (2 - 7 / 63));
  await expect(point({ ...params, mix: { raw: 1 } }, ['free'], metrics, 1, { folder })).rejects.toThrow(/own data/);
});

test.each([
  [{ ways: 16 }, /needs 2 to 8 ways/],
  [{ ways: 1 }, /needs 2 to 8 ways/],
  [{ mix: { raw: 0.5 } }, /add up to 0.5/],
  [{ code: 'dected-533' }, /sized for \(72,64\)/],
  [{ workload: { kind: 'per-set', accesses: 10 } }, /warm-up takes every access/],
])('refuses %j', async (params, reason) => {
  await expect(point(params, ['free'], ['hitRate'])).rejects.toThrow(reason);
});
