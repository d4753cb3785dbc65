import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lockingLoadOf, evenLockingLoad, pricingOf } from '../../../dist/models/dram/repair-cost/costs.js';
import { profileOf } from '../../../dist/models/dram/repair-cost/profile.js';
import { Cache } from '../../../dist/models/parts/cache/cache.js';
import cases from '../../../validation/cases/repair-cost.js';
import { run } from '../../support/in-process.js';
import { expectAgreement, testReferenceCases } from '../../support/reference.js';
import { accessesOf, workloadOf } from '../../support/workload.js';

testReferenceCases(cases);

const ENERGY = { dramAccess: 1, llcAccess: 0, tagLookup: 0 };

test('the profile equals a replay with the locked frames disabled', async () => {
  const locks = fc.array(fc.nat(5), { minLength: 1, maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(locks, fc.integer({ min: 1, max: 40 }), fc.nat(200), async (locked, lines, warmup) => {
      const geometry = { sets: locked.length, ways: 5 };
      const workload = await workloadOf({ kind: 'zipf', lines, accesses: 500, warmup }, { seed: warmup });
      const cache = new Cache(geometry.sets, geometry.ways);
      locked.forEach((ways, set) => Array.from({ length: ways }, (_, way) => cache.disable(5 * set + way)));
      for (const { line, op, warmup } of (await accessesOf(workload)).accesses) {
        cache.access(line, op === 'W');
        if (warmup) cache.clearCounts();
      }
      const profile = await profileOf(workload, geometry);
      const costs = pricingOf(profile, ENERGY)(lockingLoadOf(profile, Uint16Array.from(locked)));
      expect(costs).toMatchObject({ misses: cache.misses, writebacks: cache.writebacks });
    }),
    { seed: 1, numRuns: 60 },
  );
});

test('a capacity costs the mean over the sets that could hold the remainder', async () => {
  const profile = await profileOf(await workloadOf({ kind: 'zipf', lines: 20, accesses: 2000 }), { sets: 3, ways: 4 });
  const choices = [0, 1, 2].map((set) => lockingLoadOf(profile, Uint16Array.of(1, 1, 1).fill(2, set, set + 1)).misses);
  expect(new Set(choices).size).toBeGreaterThan(1);
  expect(evenLockingLoad(profile, 4).misses).toBeCloseTo((choices[0] + choices[1] + choices[2]) / 3, 9);
});

const workload = { kind: 'uniform', accesses: 100 };

test.each([undefined, { cv: 0.5, acceleration: 10, nodeFraction: 0.01 }])(
  'locks what dram-field locks, with variation %j',
  async (variation) => {
    const campaign = {
      params: { extents: 'subarray', scale: 4, variation },
      schemes: [{ name: 'relax', repair: { kind: 'relaxfault', maxWays: 2 } }],
      metrics: ['lockedKiB', 'coverage'],
    };
    const field = await run({ ...campaign, model: 'dram-field', stop: { trials: 30_000 } });
    const params = { ...campaign.params, workload };
    const cost = await run({ ...campaign, model: 'repair-cost', params, stop: { trials: 15_000 } });
    for (const metric of campaign.metrics) {
      expectAgreement(cost.points[0].schemes.relax[metric], field.points[0].schemes.relax[metric]);
    }
  },
);

test.each([
  [{}, { kind: 'ways', ways: 17 }, 'only 16 ways'],
  [{}, { kind: 'capacity', lockedKiB: 9000 }, 'only 8192 KiB'],
  [{ scale: 0 }, { kind: 'freefault' }, 'no permanent fault can occur'],
  [{ llc: { sets: 100 } }, { kind: 'relaxfault' }, 'power of two'],
])('refuses %j with %j', async (params, repair, message) => {
  await expect(run({ model: 'repair-cost', params, schemes: [{ name: 'a', repair }] })).rejects.toThrow(message);
});
