import { expect, test } from 'vitest';
import { run } from '../../../support/in-process.js';
import { expectNear } from '../../../support/reference.js';

const campaign = {
  model: 'sram-voltage',
  schemes: [{ name: 'it', code: 'secded-72', disable: { kind: 'block' } }],
  metrics: ['capacityPerArea', 'capacity'],
};

test('a short run finds the capacity that only the dies with a large shift lose', async () => {
  const params = { sets: 4096, ways: 8, voltageMv: 600, dieSigmaMv: 40 };
  const { capacity, capacityPerArea } = (await run({ ...campaign, params, seed: 125 })).points[0].schemes.it;
  expect(capacity.stderr).toBeGreaterThan(0);
  expectNear(capacity, 0.99687, 5e-6);
  expectNear(capacityPerArea, 0.99687 / 1.125, 5e-6);
});

test('with a shift between dies, intervals of capacity cover the exact value', async () => {
  const params = { sets: 128, ways: 8, voltageMv: 600, dieSigmaMv: 40 };
  const covered = { capacity: 0, capacityPerArea: 0 };
  for (let seed = 1; seed <= 60; seed++) {
    const { points } = await run({ ...campaign, params, seed, estimator: 'plain', stop: { trials: 12 } });
    for (const [metric, { low, high, exact }] of Object.entries<any>(points[0].schemes.it)) {
      covered[metric] += Number(low <= exact && exact <= high);
    }
  }
  // 95% coverage gives fewer than this once in a thousand.
  expect(Math.min(...Object.values(covered))).toBeGreaterThanOrEqual(51);
});

test('where a die loses hardly an entry, auto gives the exact capacity', async () => {
  const { points } = await run({ ...campaign, params: { sets: 64, voltageMv: 620 } });
  expect(points[0].schemes.it.capacityPerArea.method).toBe('exact');
});

test.each<any>([
  [{}, {}, /taken at 500 mV/],
  [{ entriesPerRow: 2 }, {}, /Warning: entriesPerRow has no effect/],
  [{}, { minCapacity: 0.5 }, /Warning: minCapacity of "it" has no effect/],
])('%j with %j is remarked on', async (params, scheme, note) => {
  const { assumptions } = await run({ ...campaign, params, schemes: [{ name: 'it', ...scheme }], estimator: 'exact' });
  expect(assumptions.join('\n')).toMatch(note);
});
