import fc from 'fast-check';
import { expect, test } from 'vitest';
import { binomialEnds, criticalValue, twoSidedP } from '../../dist/shared/stats/intervals.js';
import { Tally } from '../../dist/shared/stats/tally.js';
import { coins } from '../support/coins.js';
import { run } from '../support/in-process.js';
import { expectRelative } from '../support/reference.js';

const one = (value) => ({ trials: 1, layers: [Float64Array.of(value)], failures: [] });

test('a tally is the exact sum, rounded once, however it is grouped', () => {
  const term = fc
    .tuple(fc.integer({ min: -(2 ** 30), max: 2 ** 30 }), fc.nat(150))
    .map(([digits, shift]) => digits * 2 ** shift);
  const property = fc.property(fc.array(term, { maxLength: 40 }), fc.nat(40), (values, cut) => {
    const sumOf = (part) => part.reduce((tally, value) => tally.add(one(value)), new Tally(1));
    const regrouped = sumOf(values.slice(cut).reverse()).add(sumOf(values.slice(0, cut)));
    const exact = Number(values.reduce((total, value) => total + BigInt(value), 0n));
    expect([sumOf(values).rounded()[0], regrouped.rounded()[0]]).toEqual([exact, exact]);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('a tie in the last place is broken by the smallest term', () => {
  const tally = [2 ** 53, 1, 2 ** -60].reduce((total, value) => total.add(one(value)), new Tally(1));
  expect(tally.rounded()[0]).toBe(2 ** 53 + 2);
});

test('intervals match the textbook tables', () => {
  // Wilson for 81 of 263, and Clopper-Pearson for 1 of 29 and 0 of 20.
  const rounded = ({ low, high }) => [low.toFixed(4), high.toFixed(4)];
  expect(rounded(binomialEnds(81, 263, 0.05))).toEqual(['0.2553', '0.3662']);
  expect(rounded(binomialEnds(1, 29, 0.05))).toEqual(['0.0009', '0.1776']);
  expect(rounded(binomialEnds(0, 20, 0.05))).toEqual(['0.0000', '0.1684']);
  expect(rounded(binomialEnds(20, 20, 0.05))).toEqual(['0.8316', '1.0000']);
  // Garwood's Poisson interval for 3 events.
  expectRelative(binomialEnds(3, 1e15, 0.05).low, 0.6187e-15, 1e-4);
  expectRelative(binomialEnds(3, 1e15, 0.05).high, 8.7673e-15, 1e-4);
  expect([4, 30, Infinity].map((degrees) => criticalValue(0.05, degrees).toFixed(3))).toEqual([
    '2.776',
    '2.042',
    '1.960',
  ]);
  expectRelative(twoSidedP(2.776445, 4), 0.05, 1e-5);
});

test('a metric that stays 0 ends at the default cap with an upper bound', async () => {
  const { points } = await run(
    { model: 'coins', schemes: [{ name: 'a', chance: 0 }], stop: { relativeError: 0.01 } },
    { model: coins },
  );
  expect(points[0].targetMet).toBe(false);
  expect(points[0].schemes.a.heads).toMatchObject({ value: 0, low: 0, bound: 'upper', events: 0 });
  expectRelative(points[0].schemes.a.heads.high, 1 - 0.025 ** (1 / points[0].trials), 1e-9);
});

test('identical outcomes are undecided, and a ratio to 0 is null', async () => {
  const schemes = [0, 0, 0.5].map((chance, index) => ({ name: `${index}`, chance }));
  const { points } = await run({ model: 'coins', schemes, stop: { trials: 500 } }, { model: coins });
  expect(points[0].comparisons).toMatchObject([
    { verdict: 'undecided', ratio: null, pValue: 1 },
    { verdict: 'worse', ratio: null },
  ]);
});

test('a yield whose solver gave up has an interval that still holds the true yield', async () => {
  const schemes = [{ name: 'patient' }, { name: 'hasty', maxNodes: 1 }];
  const params = { rows: 20, columns: 20, spareRows: 6, spareColumns: 6, faults: { cells: 22 } };
  const { points } = await run({
    model: 'array-repair',
    params,
    schemes,
    metrics: ['yield', 'yieldLoss'],
    stop: { trials: 20_000 },
  });
  const { patient, hasty } = points[0].schemes;
  expect(hasty.yield.value).toBeLessThan(patient.yield.low);
  expect(hasty.yield).toMatchObject({ note: expect.stringMatching(/allows for \d+ undecided/) });
  expect(hasty.yield.high).toBeGreaterThan(patient.yield.value);
  expect(hasty.yieldLoss.low).toBeLessThan(patient.yieldLoss.value);
});
