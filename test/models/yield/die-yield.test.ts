import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LAWS } from '../../../dist/models/yield/die-yield/laws.js';
import cases from '../../../validation/cases/die-yield.js';
import { run } from '../../support/in-process.js';
import { testReferenceCases } from '../../support/reference.js';

const yieldOf = (kind, defects, alpha = 5) => LAWS[kind]({ alpha, layers: 1 }).yieldAt(defects);

testReferenceCases(cases);

test('yields start at 1, fall, and clustering never does worse than Poisson', () => {
  fc.assert(
    fc.property(fc.double({ min: 1e-9, max: 50, noNaN: true }), (defects) => {
      for (const kind of Object.keys(LAWS)) {
        expect(yieldOf(kind, 0)).toBe(1);
        expect(yieldOf(kind, 1.1 * defects)).toBeLessThan(yieldOf(kind, defects));
        if (kind !== 'moore') expect(yieldOf(kind, defects)).toBeGreaterThan(Math.exp(-defects) - 1e-15);
      }
      expect(yieldOf('negative-binomial', defects, 1)).toBeCloseTo(1 / (1 + defects), 12);
      expect(yieldOf('negative-binomial', defects, 1e9)).toBeCloseTo(Math.exp(-defects), 8);
    }),
    { seed: 7 },
  );
});

test("under Seeds's law with one defect per die, a wafer's count of good dies is uniform", async () => {
  const params = { area: 1, density: 1, diesPerWafer: 50, scope: 'wafer' };
  const campaign = {
    model: 'die-yield',
    params,
    schemes: [{ name: 'seeds', kind: 'seeds' }],
    stop: { trials: 10_000 },
  };
  const [curve] = (await run(campaign)).points[0].curves;
  for (const good of [0, 10, 25, 49])
    expect(Math.abs(curve.points[good].value - (good + 1) / 51)).toBeLessThan(4 * 0.005);
});
