import fc from 'fast-check';
import { expect, test } from 'vitest';
import cases from '../../../validation/cases/bitlet.js';
import { run } from '../../support/in-process.js';
import { expectRelative, testReferenceCases } from '../../support/reference.js';

testReferenceCases(cases);

async function solve(params) {
  const metrics = ['peakGops', 'operationPicojoules', 'crossoverCycles', 'lifetimeYears'];
  return (await run({ ...cases[0].campaign, sweep: {}, params, metrics })).points[0].schemes;
}

test('neither side passes the power budget, and the faster one changes at the crossover', async () => {
  const upTo = (max) => fc.integer({ min: 1, max });
  await fc.assert(
    fc.asyncProperty(fc.record({ operation: upTo(5000), powerWatts: upTo(100), bits: upTo(64) }), async (params) => {
      const { pim, cpu } = await solve(params);
      for (const side of [pim, cpu])
        expect((side.peakGops.value * side.operationPicojoules.value) / 1000).toBeLessThan(params.powerWatts + 1e-9);
      expectRelative(pim.peakGops.value / cpu.peakGops.value, pim.crossoverCycles.value / params.operation, 1e-12);
    }),
    { seed: 1, numRuns: 30 },
  );
});

test('scratch cells last endurance x cells x cycle, and longer when the budget rests the arrays', async () => {
  const params = { endurance: 1e12, scratchCells: 100 };
  const years = (1e12 * 100 * 10e-9) / 86400 / 365;
  expectRelative((await solve(params)).pim.lifetimeYears.value, years, 1e-12);
  const halfPower = (1024 * 1024 * 0.1e-12) / 10e-9 / 2;
  expectRelative((await solve({ ...params, powerWatts: halfPower })).pim.lifetimeYears.value, 2 * years, 1e-12);
});

test('named operations take their cycles from the width, where those are known', async () => {
  expectRelative((await solve({ operation: 'and', bits: 8 })).pim.operationPicojoules.value, 2.4, 1e-12);
  expectRelative((await solve({ operation: 'add-nor4', bits: 8 })).pim.operationPicojoules.value, 5.6, 1e-12);
  await expect(solve({ operation: 'multiply-low', bits: 8 })).rejects.toThrow('not known for 8 bits');
  await expect(solve({ operation: 'multiply', bits: 1 })).rejects.toThrow('not known for 1 bits');
});
