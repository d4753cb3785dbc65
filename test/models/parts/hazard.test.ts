import { expect, test } from 'vitest';
import { FaultSource } from '../../../dist/models/dram/fault-alignment/faults.js';
import { paramsSchema } from '../../../dist/models/dram/fault-alignment/schema.js';
import { steppedHazard, weibullHazard } from '../../../dist/models/parts/hazard.js';
import { ageingLawOf } from '../../../dist/models/yield/soc-yield/ageing.js';

/** Each pair is an age and its cumulative hazard, worked out on paper. */
function expectThrough(law, pairs) {
  for (const [age, hazard] of pairs) {
    expect(law.hazardAt(age) / hazard).toBeCloseTo(1, 12);
    expect(law.ageAt(hazard) / age).toBeCloseTo(1, 12);
  }
}

const stepsOf = (...pairs) => pairs.map(([from, rate]) => ({ from, rate }));

test('a stepped hazard is the area under its rates, on either side of every step', () => {
  const bathtub = steppedHazard(stepsOf([0, 3], [2, 0], [10, 0.5], [14, 2], [15, 4]));
  const ages = [1, 2, 11, 13.9, 14.5, 15, 20];
  const hazards = [3, 6, 6.5, 7.95, 9, 10, 30];
  expectThrough(
    bathtub,
    ages.map((age, at) => [age, hazards[at]]),
  );
  expect(bathtub.hazardAt(7)).toBe(6);
});

test('a rate that falls to 0 for good leaves some parts alive for ever', () => {
  const early = steppedHazard(stepsOf([0, 1], [5, 0]));
  expect([early.hazardAt(Infinity), early.ageAt(5), early.ageAt(5.01)]).toEqual([5, 5, Infinity]);
});

test('a Weibull hazard is a power of the age over its scale', () => {
  expectThrough(weibullHazard(3, 10), [[20, 8]]);
  expectThrough(weibullHazard(0.5), [[9, 3]]);
});

test('a measured survival curve has a constant rate between its points, and keeps the last', () => {
  const points = [
    { hours: 100, survival: 0.5 },
    { hours: 300, survival: 0.25 },
  ];
  const halvings = { 50: 0.5, 200: 1.5, 300: 2, 700: 4 };
  expectThrough(
    ageingLawOf({ kind: 'table', points }),
    Object.entries(halvings).map(([hours, count]) => [Number(hours), count * Math.LN2]),
  );
});

test('steps in FIT hold for each part, and must ascend', () => {
  const cardsWith = (...ages) =>
    new FaultSource(
      paramsSchema.parse({ cards: 10, cardFit: ages.map((fromHours, at) => ({ fromHours, fit: 100 * (at + 1) })) }),
    ).logic;
  expectThrough(cardsWith(0, 1000), [[3000, 1e-8 * (100 * 1000 + 200 * 2000)]]);
  expect(() => cardsWith(0, 1000, 1000)).toThrow(/ascend/);
});
